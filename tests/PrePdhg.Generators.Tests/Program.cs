using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Runtime.Intrinsics;

namespace PrePdhg.Generators.Tests;

/// <summary>
/// Runs random trials outside the test runner: <c>FIRST COUNT</c> compiles and runs those seeds on all grids, for a long campaign,
/// and <c>FIRST COUNT ASSEMBLY</c> runs ones already compiled on the small grids, for a process with other vector widths.
/// <c>FIRST COUNT slabs</c> is a campaign on slabs, and <c>FIRST COUNT functional</c> one of readings.
/// <c>editor</c> prints the size of generated code, and how soon the generator gives way.
/// </summary>
internal static class Program
{
    public static int Main(string[] arguments)
    {
        if (arguments is ["editor"]) return EditorFigures.Print();
        int[] seeds = [.. Enumerable.Range(
            int.Parse(arguments[0], CultureInfo.InvariantCulture), int.Parse(arguments[1], CultureInfo.InvariantCulture))];
        if (arguments is [_, _, "functional"]) return ReadPrograms(seeds);
        if (arguments is [_, _, "slabs"]) return CompareSlabs(seeds);

        (bool isCampaign, int compared, int failed) = (arguments.Length == 2, 0, 0);
        var clock = Stopwatch.StartNew();
        foreach (int[] batch in seeds.Chunk(isCampaign ? 5 : seeds.Length))
        {
            Assembly assembly = Build.Load(isCampaign ? Trial.Compile(batch) : File.ReadAllBytes(arguments[2]));
            foreach (int seed in batch)
            {
                var trial = new Trial(assembly, seed);
                if (Record.Exception(
                    () => compared += trial.Run(large: false)
                        + (isCampaign && seed % 3 == 0 && new RandomProblem(seed).IsQuick ? trial.Run(large: true) : 0)) is not { } error)
                {
                    continue;
                }

                Console.WriteLine($"{new RandomProblem(seed).Source}\n{(error is Xunit.Sdk.XunitException ? error.Message : error)}\n");
                failed++;
            }

            Console.WriteLine(
                $"To seed {batch[^1]}, in {clock.Elapsed.TotalSeconds:F0} s: {compared} grids compared, {failed} problems failed; {Vector<double>.Count} lanes, accelerated: {Vector.IsHardwareAccelerated}");
        }

        Console.WriteLine($"wide loops: {(Vector512.IsHardwareAccelerated ? "native" : "emulated")}");
        return failed == 0 && compared > 0 ? 0 : 1;
    }

    private static int ReadPrograms(int[] seeds)
    {
        (int read, int refused, int misread) = (0, 0, 0);
        foreach (int[] batch in seeds.Chunk(100))
        {
            Dictionary<string, string> programs = RandomProgram.Cases(batch[0], batch.Length);
            var readings = new Readings(programs, RandomProgram.Helpers);
            foreach (string program in programs.Keys)
            {
                bool isRead = false;
                Exception error = Record.Exception(() => isRead = readings.AssertNoMisreading(program));
                if (!isRead) Console.WriteLine($"{program}\n{error?.Message ?? readings.DiagnosticsOf(program)[0]}\n");
                _ = isRead ? read++ : error is null ? refused++ : misread++;
            }
        }

        Console.WriteLine($"{read} read rightly, {refused} refused, {misread} misread");
        return misread == 0 ? 0 : 1;
    }

    private static int CompareSlabs(int[] seeds)
    {
        var counts = new int[Enum.GetValues<SlabTrial.Agreement>().Length];
        int failed = 0;
        foreach (int[] batch in seeds.Chunk(5))
        {
            Assembly assembly = Build.Load(Trial.Compile(batch, isForSlabs: true));
            foreach (int seed in batch)
            {
                if (Record.Exception(() => counts[(int)new SlabTrial(assembly, seed).Run()]++) is not { } error) continue;
                Console.WriteLine(
                    $"{new RandomProblem(seed, isForSlabs: true).Source}\n{(error is Xunit.Sdk.XunitException ? error.Message : error)}\n");
                failed++;
            }

            Console.WriteLine(
                $"To seed {batch[^1]}: {string.Join(", ", counts.Select((count, kind) => $"{(SlabTrial.Agreement)kind} {count}"))}, failed {failed}");
        }

        return failed == 0 ? 0 : 1;
    }
}
