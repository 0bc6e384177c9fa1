using System.Numerics;
using System.Reflection;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Generators.Tests;

/// <summary>Loops that are compiled at run time.</summary>
public sealed class JitTests
{
    private const string Source = """
        static partial class Picture
        {
            [GenerateSolver]
            public static Problem Declare(Data d) => Problem.Over(d.Grid).F(2 * L1.Around(d.Image())).G(Gradient2D >> L1);
        }

        static partial class Own
        {
            [GenerateSolver<float>]
            public static Problem Declare(Data d) =>
                Problem.Over(d.Grid).F(Pointwise<Ramp>(2).Around(d.Image())).G(MatrixFree(new RunningSum(d.Grid)) >> WholeArray(new HalfSquares())).By(Method.Pdhg());
        }

        static partial class Frames
        {
            [GenerateSolver]
            public static Problem Declare(Data d) =>
                Enumerable.Range(0, d.Choice).Aggregate(Problem.Over(d.Grid).G(Gradient1D >> L1), (p, k) => p.G(L2.Around(d.Image(k))));
        }
        """;

    private static readonly Lazy<Assembly> Generated = new(() => Consumer.Strict.Generate(Source).Load());

    [Fact]
    public void TheyGiveTheBitsOfTheGeneratedSolver()
    {
        AssertSameBits<double>("Picture", new Data(37, 45));
        AssertSameBits<float>("Own", new Data(5, 33));
        AssertSameBits<double>("Frames", new Data(21) { Choice = 40 });
    }

    [Fact]
    public void AStructureIsCompiledOnceWhateverItsDataAndShapes()
    {
        static object LoopsOf(Problem problem) => problem.Compile().Kernel.GetType();
        static Problem Fit(int size, ConvexFunction norm) => Problem.Over(size).F(norm).By(Method.Pdhg());

        Assert.Same(LoopsOf(Fit(3, L1.Around(1))), LoopsOf(Fit(50, L1.Around(2))));
        Assert.NotSame(LoopsOf(Fit(3, L1.Around(1))), LoopsOf(Fit(3, SquaredL2.Around(1))));
    }

    // Both have the short name Shrink`1, and so one structure.
    [Fact]
    public void PrivateGenericClassesServeAsFunctionsAndAreToldApart()
    {
        static double Minimiser(ConvexFunction f)
        {
            Solution<double> s = Problem.Over(20).F(f).G(SquaredL2.Around(6)).Compile().Solve(new SolveOptions { Tolerance = 1e-9 });
            Assert.Equal((SolveStatus.Solved, SolverEngine.Generated), (s.Status, s.Engine));
            return s.X[0];
        }

        Assert.Equal(3, Minimiser(Pointwise<Shrink<byte>>()), 1e-3);
        Assert.Equal(2, Minimiser(Pointwise<Shrink<short>>()), 1e-3);
    }

    [Fact]
    public void BadInputGetsTheInterpretersError() => Assert.All(
        [Problem.Over(3).F(L1 + L2), Problem.Over(3).F(L1.Around(new double[4])).By(Method.Pdhg())],
        problem => Assert.Equal(
            Assert.Throws<ArgumentException>(problem.Interpret).Message, Assert.Throws<ArgumentException>(problem.Compile).Message));

    private static void AssertSameBits<T>(string type, Data data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var declared = new Declared(Generated.Value, type);
        Solution<T> compiled = declared.Problem(data).Compile<T>().Solve(Same.Steps(40));

        Assert.Equal(SolverEngine.Generated, compiled.Engine);
        Same.Within(0, declared.Solver<T>(data).Solve(Same.Steps(40)), compiled, type);
        Same.Within(typeof(T) == typeof(float) ? 1e-3 : 1e-9, declared.Problem(data).Interpret<T>().Solve(Same.Steps(40)), compiled, type);
    }

    /// <summary>½qy², where q is the size of a type in bytes.</summary>
    private sealed class Shrink<TSize> : IPointwiseFunction
    {
        private static double Curvature => System.Runtime.CompilerServices.Unsafe.SizeOf<TSize>();

        static T IPointwiseFunction.Value<T>(T y, T parameter) => 0.5 * Curvature * y * y;

        static T IPointwiseFunction.Prox<T>(T y, T step, T parameter) => y / (1 + (Curvature * step));
    }
}
