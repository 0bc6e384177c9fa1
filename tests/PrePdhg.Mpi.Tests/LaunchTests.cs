using System.Diagnostics;
using System.Text.Json;
using PrePdhg.IO;

namespace PrePdhg.Mpi.Tests;

/// <summary>Under real launchers.</summary>
public sealed class LaunchTests : IDisposable
{
    private static readonly string OwnProgram = typeof(Program).Assembly.Location;
    private static readonly string Tool = Path.Join(AppContext.BaseDirectory, "PrePdhg.Cli.dll");

    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [MpiTheory]
    [InlineData("openmpi", 1)]
    [InlineData("mpich", 2)]
    [InlineData("openmpi", 3)]
    [InlineData("mpich", 5)]
    public void AProgramGetsTheBitsOfOneProcess(string kind, int ranks)
    {
        (int code, string output, string error) = Launch(kind, ranks, OwnProgram, "TV-L1 volume", "thin slabs", "colour", "slope limits");

        Assert.True(code == 0, error);
        Assert.EndsWith($"{ranks} ranks agree\n", output, StringComparison.Ordinal);
    }

    [MpiTheory]
    [InlineData("openmpi", 2, "--precision single")]
    [InlineData("mpich", 3, "--axes slices")]
    [InlineData("openmpi", 3, "--noise 0.2")]
    public void TheToolWritesTheFileOfOneProcess(string kind, int ranks, string options)
    {
        Put("in.npy", [23, 30, 31]);
        Run("dotnet", [Tool, .. Words($"denoise in.npy --tol 1e-4 -o one.npy {options}")]);
        (int code, string output, _) = Launch(
            kind, ranks, Tool, Words($"denoise in.npy --tol 1e-4 -o all.npy --json --distributed {options}"));

        Assert.Equal((0, "certified_gap"), (code, JsonElement.Parse(output).GetProperty("rule").GetString()));
        Assert.Equal(File.ReadAllBytes(Path.Join(folder, "one.npy")), File.ReadAllBytes(Path.Join(folder, "all.npy")));
    }

    [MpiTheory]
    [InlineData("openmpi")]
    public void TheToolReconstructsAStack(string kind)
    {
        const string Line = "ct in.npy --size 10 --geometry parallel --layout projections --lambda 0.3 --json";
        Put("in.npy", [8, 5, 14]);
        double ObjectiveOf((int, string Output, string) run) => JsonElement.Parse(run.Output).GetProperty("objective").GetDouble();

        double expected = ObjectiveOf(Run("dotnet", [Tool, .. Words($"{Line} --tol 1e-6")]));
        Assert.Equal(1, ObjectiveOf(Launch(kind, 2, Tool, Words($"{Line} -o out.npy --distributed"))) / expected, 1e-4);
        Assert.Equal([5, 10, 10], ArrayFile.Load(Path.Join(folder, "out.npy")).Values.Lengths.ToArray());
    }

    [MpiTheory]
    [InlineData("openmpi", 3, true, "[5, 3, 3], counting from 0, is NaN")]
    [InlineData("mpich", 2, true, "is NaN")]
    [InlineData("mpich", 3, false, "3 ranks for 2 slices")]
    public void BadInputEndsTheJobWithOneMessage(string kind, int ranks, bool hasNaN, string cause)
    {
        Put("in.npy", [hasNaN ? 6 : 2, 4, 4], last: hasNaN ? double.NaN : 0);
        File.WriteAllText(Path.Join(folder, "out.npy"), "earlier");

        AssertOneMessage(Launch(kind, ranks, Tool, Words("denoise in.npy -o out.npy --distributed")), cause);
        Assert.Equal("earlier", File.ReadAllText(Path.Join(folder, "out.npy")));
    }

    [MpiTheory]
    [InlineData("mpich")]
    public void AMissingLibraryIsOneMessage(string kind) =>
        AssertOneMessage(
            Run(
                MpiTheoryAttribute.LauncherOf(kind),
                ["-n", "2", "dotnet", Tool, .. Words("denoise in.npy --distributed")],
                library: "absent.so"),
            "No MPI library");

    [MpiTheory]
    [InlineData("openmpi")]
    [InlineData("mpich")]
    public void ARankThatDiesEndsTheJobAndLeavesItsCheckpoint(string kind)
    {
        string path = Path.Join(folder, "state.npz");
        Assert.NotEqual(0, Launch(kind, 2, OwnProgram, "dies", path).Code);

        var options = new SolveOptions { Tolerance = 0, MaxIterations = 90 };
        Case problem = Case.Named("TV-L1 volume");
        Solution<double> resumed = problem.Whole().Solve(options with { Start = Start.FromCheckpoint(path) });
        Assert.Empty(resumed.Warnings);
        Bits.AssertPartOf(problem.Whole().Solve(options), resumed, problem, new Slab(0, problem.Slices));
    }

    private static string[] Words(string line) => line.Split(' ');

    private static void AssertOneMessage((int Code, string Output, string Error) run, string cause)
    {
        Assert.Equal(2, run.Code);
        Assert.Contains(
            cause,
            Assert.Single(run.Error.Split('\n'), line => line.StartsWith("prepdhg:", StringComparison.Ordinal)),
            StringComparison.Ordinal);
    }

    private void Put(string name, nint[] shape, double last = 0)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(1, (int)(shape[0] * shape[1] * shape[2]) - 1).Select(_ => random.NextDouble()), last];
        ArrayFile.Save(Path.Join(folder, name), Tensor.Create(values, shape));
    }

    private (int Code, string Output, string Error) Launch(string kind, int ranks, string program, params string[] arguments)
    {
        string[] leave = kind == "openmpi" ? ["--allow-run-as-root", "--oversubscribe"] : [];
        return Run(MpiTheoryAttribute.LauncherOf(kind), [.. leave, "-n", $"{ranks}", "dotnet", program, .. arguments]);
    }

    private (int Code, string Output, string Error) Run(string program, string[] arguments, string library = "")
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PREPDHG_MPI"] = library;
        using Process process = Process.Start(start);
        (Task<string> output, Task<string> error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        bool hasEnded = process.WaitForExit(TimeSpan.FromMinutes(3));
        if (!hasEnded) process.Kill(entireProcessTree: true);

        Assert.True(hasEnded, "The job hangs.");
        return (process.ExitCode, output.Result, error.Result);
    }
}
