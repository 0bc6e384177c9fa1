using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>A checkpoint's state is trusted for the blocks that wrote it, and for no look-alikes.</summary>
public sealed class IdentityTests : IDisposable
{
    private static readonly double[] Data = Draw(1, 12, 5);

    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    // For A = cI the lasso is a soft threshold.
    [Fact]
    public void TenTimesAnOperatorIsAnotherOperator()
    {
        static Problem Lasso(double gain)
        {
            double[] entries = [.. Enumerable.Range(0, 144).Select(k => k % 13 == 0 ? gain : 0)];
            return Problem.Over(12).F(L1).G(MatrixFree(new UserMatrix(entries, 12)) >> SquaredL2.Around(Data));
        }

        AssertStartsAfresh(Lasso(1), Lasso(10), Data.Sum(b => Envelope(b, 0.1)));
    }

    [Fact]
    public void AWholeArrayFunctionWithAnotherWeightIsAnotherFunction()
    {
        static Problem Shrink(double weight) => Problem.Over(12).F(WholeArray(new Weighted(weight))).G(SquaredL2.Around(Data));
        AssertStartsAfresh(Shrink(1), Shrink(0.1), Data.Sum(b => Envelope(b, 0.1)));
    }

    [Fact]
    public void APointwiseFunctionOfTheSameNameIsAnotherFunction()
    {
        static Problem Shrink(ConvexFunction f) => Problem.Over(12).F(f).G(SquaredL2.Around(Data));
        AssertStartsAfresh(Shrink(Pointwise<Absolute<double>>()), Shrink(Pointwise<Absolute<float>>()), Data.Sum(b => Envelope(b, 0.1)));
    }

    // The two detectors share their middle and outermost rays. The optimum is that of the stored matrix.
    [Fact]
    public void AFlatDetectorIsNoArc()
    {
        double[] degrees = [0, 50, 100];
        double[] sinogram = Draw(2, 3 * 9, 5);
        Problem Fit(LinearOperator a) => Problem.Over(6, 6).F(SquaredL2).G(a >> SquaredL2.Around(sinogram));
        LinearOperator Scan(bool flat) => Projection(ScanGeometry.Fan(6, degrees, 9, flat: flat));

        double[][] columns = [.. Enumerable.Range(0, 36).Select(j => Scan(flat: true).Apply(Shaped(Unit(j), 6, 6)).ToArray())];
        double[] entries = [.. Enumerable.Range(0, 27 * 36).Select(k => columns[k % 36][k / 36])];
        double optimum = Fit(Matrix(Shaped(entries, 27, 36))).Interpret().Solve(new SolveOptions { Tolerance = 1e-10 }).Objective;
        AssertStartsAfresh(Fit(Scan(flat: false)), Fit(Scan(flat: true)), optimum);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static double[] Unit(int j) => [.. Enumerable.Range(0, 36).Select(k => k == j ? 1.0 : 0)];

    // The least of λ|x| + (x − b)²/2.
    private static double Envelope(double b, double lambda) => Math.Abs(b) < lambda ? b * b / 2 : lambda * (Math.Abs(b) - (lambda / 2));

    private void AssertStartsAfresh(Problem saved, Problem other, double optimum)
    {
        string path = Path.Join(folder, "state.npz");
        var resuming = new SolveOptions { Start = Start.FromCheckpoint(path) };
        Solution<double> first = saved.Interpret().Solve(new SolveOptions { Checkpoint = path });
        Assert.Equal((SolveStatus.Solved, first.IsProven ? 0 : 1), (first.Status, first.Warnings.Count));
        Assert.Equal(first.Warnings, saved.Interpret().Solve(resuming).Warnings);

        Solution<double> solution = other.Interpret().Solve(resuming);
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Close(optimum, solution.Objective, 1e-5);
        Assert.True(solution.Bound <= (1 + 1e-9) * optimum, $"The bound {solution.Bound} is above {optimum}.");
        Assert.Contains(solution.Warnings, warning => warning.Contains("variables and duals alone", StringComparison.Ordinal));
    }

    /// <summary>|y| for double, and a tenth of it for any other type.</summary>
    private readonly struct Absolute<TTag> : IPointwiseFunction
    {
        private static double Weight => typeof(TTag) == typeof(double) ? 1 : 0.1;

        public static T Value<T>(T y, T parameter)
            where T : struct, ILanes<T> => Weight * T.Abs(y);

        public static T Prox<T>(T y, T step, T parameter)
            where T : struct, ILanes<T> => y - T.Min(T.Max(y, -Weight * step), Weight * step);
    }

    private sealed class Weighted(double weight) : IWholeArrayFunction
    {
        public double Value(ReadOnlySpan<double> y) => weight * y.ToArray().Sum(Math.Abs);

        public void Prox(ReadOnlySpan<double> y, double step, Span<double> result)
        {
            for (int i = 0; i < y.Length; i++) result[i] = y[i] - Math.Clamp(y[i], -weight * step, weight * step);
        }
    }
}
