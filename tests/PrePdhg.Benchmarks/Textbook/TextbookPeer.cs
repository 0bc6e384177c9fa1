using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PrePdhg.Benchmarks.Textbook;

/// <summary>
/// A textbook model as a peer. This folder is compiled twice, with this library and with release 1.1.0. Its inputs are the
/// photograph, and the numbers: side, tolerance and the most seconds.
/// </summary>
internal static class TextbookPeer
{
    /// <summary>For each line it prints the seconds of a solve with its set-up, and leaves the objective, count and status.</summary>
    public static int Serve(string name, string folder)
    {
        double[] Read(string file) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Join(folder, file))).ToArray();
        double[] numbers = Read("1");
        Func<Solver<double>> create = TextbookModel.All.Single(model => model.Name == name).At(Read("0"), (int)numbers[0]);
        var options = new SolveOptions { Tolerance = numbers[1], Threads = 2, TimeLimit = TimeSpan.FromSeconds(numbers[2]) };

        // A second of the same work warms the process.
        create().Solve(options with { TimeLimit = TimeSpan.FromSeconds(1) });
        Console.WriteLine($"release {typeof(Problem).Assembly.GetName().Version!.ToString(3)}");
        while (Console.ReadLine() is not null)
        {
            GC.Collect();
            long started = Stopwatch.GetTimestamp();
            Solution<double> solution = create().Solve(options);
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            double[] result = [solution.Objective, solution.Iterations, solution.Status == SolveStatus.Solved ? 1 : 0];
            File.WriteAllBytes(Path.Join(folder, "result"), MemoryMarshal.AsBytes<double>(result));
            Console.WriteLine(seconds);
        }

        return 0;
    }
}
