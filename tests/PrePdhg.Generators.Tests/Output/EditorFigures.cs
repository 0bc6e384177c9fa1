using System.Diagnostics;
using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Tests;

/// <summary>Measures what the generator costs an editor. These are timings, so no test asserts them.</summary>
internal static class EditorFigures
{
    private const int Interruptions = 20;

    public static int Print()
    {
        Build readme = Samples.ImagingBuild;
        Console.WriteLine(
            $"README problem: {readme.Lines("Imaging.DenoiseSolver.g")} lines in the main file, {readme.Lines("Imaging.DenoiseSolver.")} in all");
        foreach (int width in (int[])[3, 5, 7]) Print($"{width} × {width} stencil under sweeps", Samples.Swept(width));
        Print("5 × 5 stencil under any method", Samples.Swept(5, "method"));
        return 0;
    }

    private static void Print(string title, string source)
    {
        int lines = Consumer.Strict.Generate(source).Lines("");
        Compilation input = Consumer.Strict.Compile(Consumer.Usings + source);
        long start = Stopwatch.GetTimestamp();
        Consumer.Strict.Driver().RunGenerators(input);
        TimeSpan whole = Stopwatch.GetElapsedTime(start);
        double longest = Enumerable.Range(0, Interruptions).Max(k => Wait(input, whole * k / Interruptions).TotalMilliseconds);
        Console.WriteLine(
            $"{title}: {lines} lines in {whole.TotalMilliseconds:F0} ms; the longest of {Interruptions} waits after cancelling is {longest:F1} ms");
    }

    private static TimeSpan Wait(Compilation input, TimeSpan delay)
    {
        using var source = new CancellationTokenSource();
        long stopped = 0;
        var generator = new Thread(() =>
        {
            _ = Record.Exception(() => Consumer.Strict.Driver().RunGenerators(input, source.Token));
            stopped = Stopwatch.GetTimestamp();
        });
        generator.Start();
        Thread.Sleep(delay);
        long cancelled = Stopwatch.GetTimestamp();
        source.Cancel();
        generator.Join();
        return Stopwatch.GetElapsedTime(cancelled, Math.Max(stopped, cancelled));
    }
}
