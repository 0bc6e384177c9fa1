using System.Diagnostics;
using System.Globalization;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>
/// A process that stays alive between timed runs, so that it is as warm as we are. It reads its inputs from the files 0, 1, …
/// of the folder that is its last argument and prints its name. For each line it is sent, it works once, writes the file
/// "result" and prints its seconds.
/// </summary>
internal sealed class Peer : IDisposable
{
    public const string Interpreter = "/usr/bin/python3";

    private readonly Scratch scratch = new();
    private readonly Process process;
    private readonly Task<string> errors;

    public Peer(Command command, params double[][] inputs)
    {
        for (int index = 0; index < inputs.Length; index++) Scratch.Write(scratch.Folder, $"{index}", inputs[index]);
        process = (command with { Words = [.. command.Words, scratch.Folder] }).Launch();
        errors = process.StandardError.ReadToEndAsync();
        Name = Answer();
    }

    public string Name { get; }

    public double[] Result => Scratch.Read(scratch.Folder, "result");

    public static Peer Python(string module, string package, string job, int[] numbers, params double[][] inputs)
    {
        Debian.Require(new Command(Interpreter, "-c", $"import {module}"), package);
        return new Peer(new Command(Interpreter, [Source("peers.py"), job, .. numbers.Select(number => $"{number}")]), inputs);
    }

    /// <summary>A job of toolbox.py, whose libraries Debian lacks.</summary>
    public static Peer Toolbox(Settings settings, string job, int[] numbers, params double[][] inputs)
    {
        const string Advice = "micromamba create -p artifacts/peers -c conda-forge clarabel osqp scikit-learn pot r-gglasso rpy2";
        if (!File.Exists(settings.Python)) throw new SkippedException($"Install the peers, or name them by --python: {Advice}");
        return new Peer(new Command(settings.Python, [Source("peers.py"), job, .. numbers.Select(number => $"{number}")]), inputs);
    }

    public static Peer MaxFlow(double[] unary, double[] edges, int columns)
    {
        using var build = new Scratch();
        string driver = Path.Join(build.Folder, "maxflow");
        Debian.Require(
            new Command("g++", "-O2", "-DNDEBUG", "-I/usr/include/maxflow-3.0", Source("maxflow.cpp"), "-lmaxflow", "-o", driver),
            "g++",
            "libmaxflow-dev");
        return new Peer(new Command(driver, $"{columns}"), unary, edges);
    }

    public double Seconds()
    {
        process.StandardInput.WriteLine();
        return double.Parse(Answer(), CultureInfo.InvariantCulture);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        scratch.Dispose();
    }

    private static string Source(string name) => Path.Join(AppContext.BaseDirectory, "Peers", name);

    private string Answer() =>
        process.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"The peer ended early: {errors.Result}");
}
