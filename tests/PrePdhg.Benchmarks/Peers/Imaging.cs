using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>
/// The imaging problems as a <see cref="Peer"/>. This file is compiled twice, with this library and with release 1.0.0, so it uses
/// nothing else of the benchmark. Its inputs are the data, the kernel, and the numbers: side, weight, tolerance and goal.
/// </summary>
internal static partial class Imaging
{
    /// <summary>
    /// For each line, it prints the seconds of a whole solve. The result is the time to the goal, the objective, the iterations and
    /// the peak memory.
    /// </summary>
    public static int Serve(string problem, string folder)
    {
        double[] Read(string name) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Join(folder, name))).ToArray();
        (double[] data, double[] kernel, double[] numbers) = (Read("0"), Read("1"), Read("2"));
        Console.WriteLine($"release {typeof(Problem).Assembly.GetName().Version!.ToString(3)}");
        while (Console.ReadLine() is not null)
        {
            GC.Collect();
            var watch = new GoalWatch(goal: numbers[3], tolerance: numbers[2]);
            Solution<double> solution = Create(problem, data, kernel, (int)numbers[0], numbers[1]).Solve(new()
            {
                Tolerance = numbers[2],
                Threads = 2,
                Progress = watch,
            });
            double seconds = watch.Seconds;
            if (solution.Status != SolveStatus.Solved) throw new InvalidOperationException($"{problem}: {solution.Status}");

            using Process self = Process.GetCurrentProcess();
            double[] result = [watch.Reached, solution.Objective, solution.Iterations, self.PeakWorkingSet64];
            File.WriteAllBytes(Path.Join(folder, "result"), MemoryMarshal.AsBytes<double>(result));
            Console.WriteLine(seconds);
        }

        return 0;
    }

    public static Solver<double> Create(string problem, double[] data, double[] taps, int side, double weight)
    {
        int width = (int)Math.Sqrt(taps.Length);
        Tensor<double> kernel = Tensor.Create(taps, [width, width]);
        return problem switch
        {
            "TV deblurring" => DeblurSolver(data, kernel, side, weight),
            "Poisson deblurring" => CountsSolver(data, kernel, side, weight),
            "wavelet deblurring" => WaveletsSolver(data, kernel, side, weight),
            "super-resolution" => ZoomSolver(data, kernel, side, weight),
            "TV under a ball" => BallSolver(data, side, weight),
            "CT" => ScanSolver(data, side, weight),
            "TV-L1" => ImpulsesSolver(data, side, weight),
            "transport" => TransportSolver(data, side),
            "1-D TV" => SignalSolver(data, weight),
            _ => throw new ArgumentException($"{problem} is no problem.", nameof(problem)),
        };
    }

    public static int[] EverySecond(int side) =>
        [.. Enumerable.Range(0, side * side).Where(index => index / side % 2 == 0 && index % 2 == 0)];

    public static int RaysOf(int side) => (int)Math.Ceiling(Math.Sqrt(2) * side);

    public static SparseMatrix Projector(int side, int views) =>
        Projectors.ParallelBeam(side, [.. Enumerable.Range(0, views).Select(view => 180.0 * view / views)], RaysOf(side));

    [GenerateSolver]
    private static Problem Deblur(double[] blurred, Tensor<double> kernel, int side, double weight) =>
        Problem.Over(side, side).F(weight * LeastSquares(Convolution(kernel), blurred)).G(Gradient2D >> L21);

    [GenerateSolver]
    private static Problem Counts(double[] counts, Tensor<double> kernel, int side, double weight) =>
        Problem.Over(side, side).F(NonNegative).G(Convolution(kernel) >> Poisson(counts)).G(Gradient2D >> weight * L21);

    [GenerateSolver]
    private static Problem Wavelets(double[] blurred, Tensor<double> kernel, int side, double weight) =>
        Problem.Over(side, side).F(L1).G(Wavelet(4, 2).Adjoint >> Convolution(kernel) >> weight * SquaredL2.Around(blurred));

    [GenerateSolver]
    private static Problem Zoom(double[] small, Tensor<double> kernel, int side, double weight) =>
        Problem.Over(side, side)
            .G(Convolution(kernel) >> Sample(EverySecond(side), side * side) >> weight * SquaredL2.Around(small))
            .G(Gradient2D >> L21);

    [GenerateSolver]
    private static Problem Ball(double[] noisy, int side, double radius) =>
        Problem.Over(side, side).F(L2Ball(radius).Around(noisy)).G(Gradient2D >> L21);

    [GenerateSolver]
    private static Problem Scan(double[] sinogram, int side, double weight) =>
        Problem.Over(side, side)
            .G(Matrix(Projector(side, sinogram.Length / RaysOf(side))) >> SquaredL2.Around(sinogram))
            .G(Gradient2D >> weight * L1);

    [GenerateSolver]
    private static Problem Impulses(double[] noisy, int side, double weight) =>
        Problem.Over(side, side).F(weight * L1.Around(noisy)).G(Gradient2D >> L1);

    [GenerateSolver]
    private static Problem Transport(double[] surplus, int side) => Problem.Over(2, side, side).F(L21).Constraint(Divergence2D, surplus);

    [GenerateSolver]
    private static Problem Signal(double[] noisy, double weight) =>
        Problem.Over(noisy.Length).F(SquaredL2.Around(noisy)).G(Gradient1D >> weight * L1);

    /// <summary>Notes when a measurement first finds the objective at the goal.</summary>
    private sealed class GoalWatch(double goal, double tolerance) : IProgress<SolveProgress>
    {
        private readonly long started = Stopwatch.GetTimestamp();

        public double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

        public double Reached { get; private set; } = double.PositiveInfinity;

        public void Report(SolveProgress value)
        {
            if (value.Objective <= goal && value.Infeasibility <= tolerance) Reached = Math.Min(Reached, Seconds);
        }
    }
}
