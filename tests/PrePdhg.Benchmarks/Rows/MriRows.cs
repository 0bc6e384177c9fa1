using System.Globalization;
using System.Numerics;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Parallel MRI against BART, on a phantom and coil maps that BART draws.</summary>
internal static class MriRows
{
    private const int Coils = 8;
    private const int PeerIterations = 300;

    public static IEnumerable<Outcome> Run(Settings settings)
    {
        Debian.Require(new Command("bart", "version"), "bart");
        using var scratch = new Scratch();
        foreach (double lambda in new[] { 0.002, 0.02 }) yield return Race(settings, scratch.Folder, settings.Pick(256, 64), lambda);
    }

    private static Outcome Race(Settings settings, string folder, int side, double lambda)
    {
        string At(string name) => Path.Join(folder, name);
        (Tensor<Complex> kspace, Tensor<Complex> maps) = Scan(At, side);
        string regulariser = string.Create(CultureInfo.InvariantCulture, $"T:3:0:{lambda}");
        var pics =
            new Command("bart", "pics", "-w", "1", "-i", $"{PeerIterations}", "-R", regulariser, At("kspace"), At("maps"), At("image"));
        pics.Output();

        Solver<double> judge = Problems.MriSolver(kspace, maps, lambda);
        double goal = judge.Solve(Trial.Exactly(0) with { Start = Start.At(Read(At("image"))) }).Objective;
        int iterations = FirstBelow(judge, goal);
        Solution<double> best = judge.Solve(Trial.Until(1e-5));

        double Ours() =>
            Timing.Seconds(() =>
                Check.That(
                    Problems.MriSolver(kspace, maps, lambda).Solve(Trial.Exactly(iterations)).Objective <= goal, "The goal was missed."));
        string note = $"{iterations} iterations; BART's objective is {(goal / best.Objective) - 1:0.0e0} above ours at 1e-5";
        Pair times = Timing.Compare(settings, Ours, () => Timing.Seconds(() => pics.Output()));
        return new(
            $"{side}², {Coils} coils, λ = {lambda}, to the peer's objective",
            $"BART pics, {PeerIterations} iterations",
            times,
            Target.AtMost(0.5),
            note);
    }

    private static int FirstBelow(Solver<double> solver, double goal)
    {
        using var reached = new CancellationTokenSource();
        var listener = new Listener(progress =>
        {
            if (progress.Objective <= goal) reached.Cancel();
        });

        return solver.Solve(Trial.Exactly(20_000) with { MeasureEvery = 1, Progress = listener }, reached.Token).Iterations;
    }

    // A quarter of the lines at random and those in the middle, with a little noise.
    private static (Tensor<Complex> KSpace, Tensor<Complex> Maps) Scan(Func<string, string> at, int side)
    {
        new Command("bart", "phantom", "-x", $"{side}", at("truth")).Output();
        new Command("bart", "phantom", "-x", $"{side}", "-S", $"{Coils}", at("raw")).Output();
        new Command("bart", "normalize", "8", at("raw"), at("maps")).Output();
        Tensor<Complex> maps = Read(at("maps"));

        var random = new Random(1);
        bool[] isKept =
            [.. Enumerable.Range(0, side).Select(line => Math.Abs(line - (side / 2)) < side / 20 || random.NextDouble() < 0.25)];
        Complex Measure(Complex exact, int index) => isKept[index % side]
            ? exact + (0.01 * new Complex(Synthetic.Gaussian(random), Synthetic.Gaussian(random)))
            : 0;
        Complex[] samples =
            [.. (Operators.Coils(maps) >> Operators.Fourier(centered: true)).ApplyComplex(Read(at("truth"))).Select(Measure)];
        var stored = new NumericArray(
            Array.ConvertAll(samples, sample => sample.Real), [Coils, side, side], SampleFormat.Single, IsColour: false)
        {
            Imaginary = Array.ConvertAll(samples, sample => sample.Imaginary),
            Axes = [AxisKind.Channel, AxisKind.Row, AxisKind.Column],
        };

        Cfl.Write(at("kspace.cfl"), stored);
        return (Read(at("kspace")), maps);
    }

    public static Tensor<Complex> Read(string stem)
    {
        NumericArray array = Cfl.Read(stem);
        return Tensor.Create(
            [.. array.Values.Zip(array.Imaginary!, (real, imaginary) => new Complex(real, imaginary))],
            Array.ConvertAll(array.Lengths, length => (nint)length));
    }
}
