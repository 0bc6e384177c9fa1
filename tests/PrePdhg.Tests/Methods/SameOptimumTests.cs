using System.Numerics;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>Every method, with its steps left out, on one problem of each kind.</summary>
public sealed class SameOptimumTests
{
    private const int Side = 8, Points = Side * Side;

    private static readonly Dictionary<string, Method> Methods = new Dictionary<string, Method>
    {
        ["Auto"] = Method.Auto,
        ["Pdhg"] = Method.Pdhg(),
        ["DiagonalPdhg"] = Method.DiagonalPdhg,
        ["IPrePdhg"] = Method.IPrePdhg(),
        ["IPreAdmm"] = Method.IPreAdmm(),
        ["ProvenIPrePdhg"] = Method.ProvenIPrePdhg,
        ["ChambollePock"] = Method.ChambollePock(theta: 0.6),
        ["ArrowHurwicz"] = Method.ArrowHurwicz(),
        ["Ipdha1"] = Method.Ipdha1(),
        ["Ipdha2"] = Method.Ipdha2(),
        ["Rpdha1"] = Method.Rpdha1(),
        ["Rpdha2"] = Method.Rpdha2(),
        ["PeacemanRachford"] = Method.PeacemanRachford(),
        ["PeacemanRachford on the dual"] = Method.PeacemanRachford(dual: true),
        ["DouglasRachford"] = Method.DouglasRachford(),
        ["Pdfp"] = Method.Pdfp(),
    }.Concat(Enum.GetValues<AdmmForm>().Select(form => KeyValuePair.Create($"Admm {form}", Method.Admm(form: form)))).ToDictionary();

    private static readonly Dictionary<string, Lazy<(Problem Problem, double Optimum)>> Problems = new()
    {
        ["ROF"] = new(Rof),
        ["lasso"] = new(Regression),
        ["CT"] = new(Tomography),
    };

    private static readonly double[,] D = Differences(Side, Side);
    private static readonly double[] Phantom = Vector(Points, point =>
        double.Hypot((point / Side) - 3.5, (point % Side) - 3) < 2.6 ? 1 : 0.2);

    public static TheoryData<string, string> Cases
    {
        get
        {
            TheoryData<string, string> cases = [];
            foreach (string problem in Problems.Keys)
            {
                foreach (string method in Methods.Keys.Where(method => Applies(method, problem))) cases.Add(problem, method);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ReachesTheOptimumInBothPrecisions(string name, string method)
    {
        (Problem problem, double optimum) = Problems[name].Value;
        Check<double>(problem.By(Methods[method]), optimum, 1e-6);
        Check<float>(problem.By(Methods[method]), optimum, 1e-4);
    }

    [Fact]
    public void Ipdha1WarnsAndStopsShortOnTheCtProblem()
    {
        Solution<double> solution = Problems["CT"].Value.Problem
            .By(Method.Ipdha1())
            .Interpret()
            .Solve(new SolveOptions { MaxIterations = 200 });
        Assert.Equal(SolveStatus.IterationLimit, solution.Status);
        Assert.Contains("strongly convex", solution.Warnings[0]);
    }

    [Fact]
    public void AMethodThatCannotTakeAProblemNamesOneThatCan()
    {
        Problem robust = Problem.Over(Side, Side).F(L1.Around(Shaped(Phantom, Side, Side))).G(Gradient2D >> L1);
        (Variable x, Variable y, Variable z) = (Variable.Over(3), Variable.Over(3), Variable.Over(3));
        Problem three = Problem.Over(x, y, z).F(x >> L1).F(y >> SquaredL2).F(z >> NonNegative).Constraint(x + y + z, -3);
        foreach (Problem problem in new[] { robust, three })
        {
            Assert.All(
                [Method.Admm(), Method.Admm(form: AdmmForm.Dual), Method.DouglasRachford()],
                method => Assert.Contains("AdmmForm.ThreeSubproblems", problem.By(method).Refusal()));
            Assert.Matches("strongly convex.*Method.Auto", problem.By(Method.ProvenIPrePdhg).Refusal());
            Assert.Equal(
                1, problem.By(Method.Admm(form: AdmmForm.ThreeSubproblems)).Solved(1e-7).Objective / problem.Solved().Objective, 1e-5);
        }

        Assert.Matches("own metrics.*Method.IPrePdhg", robust.M1(Metric.Identity).By(Method.Pdfp()).Refusal());
        Assert.Contains("Method.Auto", Problem.Over(3).F(L1).By(Method.Admm(form: AdmmForm.ThreeSubproblems)).Refusal());
    }

    // Both need a strongly convex f. On the lasso, IPDHA1 is damped by g instead.
    private static bool Applies(string method, string problem) =>
        (method, problem) is not (("ProvenIPrePdhg", not "ROF") or ("Ipdha1", "CT"));

    private static void Check<T>(Problem problem, double optimum, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solution<T> solution = problem.Interpret<T>().Solve(new SolveOptions { Threads = 1, MaxIterations = 50_000 });
        Assert.True(
            solution.Status == SolveStatus.Solved,
            $"{solution.Status} in {typeof(T).Name} after {solution.Iterations} iterations, with an error of {solution.Error:G3}.");
        Assert.Equal(1, solution.Objective / optimum, 3 * tolerance);
        Assert.True(solution.Bound <= optimum * (1 + (tolerance / 100)), $"The bound {solution.Bound} lies above {optimum}.");
    }

    private static (Problem, double) Rof()
    {
        double[] b = Phantom + (0.2 * Noise(1, Points)), z = new double[D.Rows];
        double[,] pull = D.T;
        for (int k = 0; k < 4000; k++) z = Discs(z + (D * ((8 * b) - (pull * z)) / 4.1));
        double[] x = b - (pull * z / 8), slope = D * x;
        double optimum = (4 * Dot(x - b, x - b)) + Vector(Points, i => double.Hypot(slope[i], slope[i + Points])).Sum();
        return (Problem.Over(Side, Side).F(8 * SquaredL2.Around(Shaped(b, Side, Side))).G(Gradient2D >> L21), optimum);
    }

    private static (Problem, double) Regression()
    {
        (double[,] a, double[] b) = (NoiseMatrix(2, 12, 30), Noise(3, 12, -3, 3));
        double[] x = Lasso(a, b, 0.8), miss = (a * x) - b;
        return (Problem.Over(30).F(0.8 * L1).Smooth(Operator(a) >> SquaredL2.Around(b)), (0.8 * x.Sum(Math.Abs)) + (Dot(miss, miss) / 2));
    }

    private static (Problem, double) Tomography()
    {
        SparseMatrix rays = Projectors.ParallelBeam(Side, [0, 36, 72, 108, 144], 11);
        double[,] r =
            Table(rays.Rows, Points, (i, j) => rays.ColumnsOf(i).IndexOf(j) is >= 0 and var at ? rays.ValuesOf(i)[at] : 0), pull = D.T;
        double[,] inverse = Inverse((r.T * r) + (2 * (pull * D)));
        double[] b = (r * Phantom) + (0.1 * Noise(4, r.Rows)), pulled = r.T * b, x = [], y = new double[D.Rows], u = y;
        for (int k = 0; k < 3000; k++)
        {
            x = inverse * (pulled + (2 * (pull * (y - u))));
            double[] ahead = (D * x) + u;
            (y, u) = (Shrink(ahead, 0.15), Clip(ahead, -0.15, 0.15));
        }

        double optimum = (Math.Pow(Norm((r * x) - b), 2) / 2) + (0.3 * (D * x).Sum(Math.Abs));
        return (Problem.Over(Side, Side).Smooth(Matrix(rays) >> SquaredL2.Around(b)).G(Gradient2D >> (0.3 * L1)), optimum);
    }
}
