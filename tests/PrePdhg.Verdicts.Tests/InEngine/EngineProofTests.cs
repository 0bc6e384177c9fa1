using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Compiler.Methods.Proofs;
using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Holds the proofs that run in the engine to the audit, which shares no arithmetic with them.</summary>
public partial class EngineProofTests
{
    private const double Tolerance = 1e-4;

    private static readonly SolveOptions Options = new() { Tolerance = Tolerance, MaxIterations = 20_000, Threads = 1 };

    public static TheoryData<string> Unconstrained => [.. Compositions.Unconstrained.Keys];

    public static TheoryData<string> Constrained => [.. Compositions.Constrained.Keys];

    [Theory]
    [MemberData(nameof(Unconstrained))]
    public void ARepairedDualIsFeasibleAndWorthItsBound(string name)
    {
        Solver<double> solver = Compositions.Unconstrained[name]().Interpret();
        Solution<double> solution = ProvenWithoutAudit(solver);

        RepairRoutines repair = solver.Problem.Plan.Repair;
        double[] z = solver.Problem.Engine.ReadDoubles([.. repair.OfTerms.Select(multiplier => multiplier.Ahead)]);
        double[] x = [.. solution.Variables.SelectMany(variable => variable)];
        (double imbalance, double bound) = Audited(solver, x, z);
        Assert.InRange(imbalance, 0, 1e-10);
        Assert.InRange(solution.Bound, bound - (1e-7 * Math.Abs(bound)), bound + (1e-11 * Math.Abs(bound)));
    }

    [Theory]
    [MemberData(nameof(Constrained))]
    public void RowsThatPassInTheEnginePassTheAudit(string name)
    {
        Solver<double> solver = Compositions.Constrained[name]().Interpret();
        Solution<double> solution = ProvenWithoutAudit(solver);

        Audit audit = new CertificateSetup(solver.Problem).Audit;
        double[] x = [.. solution.Variables.SelectMany(variable => variable)];
        Findings findings = audit.Inspect(x, audit.MultipliersOf(x, [.. solution.Duals.SelectMany(dual => dual)]), Tolerance);
        Assert.InRange(findings.Infeasibility, 0, 1.5 * Tolerance);
        Assert.Equal(findings.Objective, solution.Objective, 1e-12 * findings.Objective);
    }

    [Fact]
    public void GeneratedRoutinesProveWhatTheInterpreterDoes()
    {
        Tensor<double> data = Tensor.Create(Noisy(Picture(33), 0.2), [33, 33]);
        Tensor<double> weights = Tensor.Create(Noisy(new double[33 * 33], 1), [33, 33]);
        Solution<double> generated = ProvenWithoutAudit(MixedSolver(data, weights));
        Solution<double> interpreted = ProvenWithoutAudit(Mixed(data, weights).Interpret());

        Assert.Equal(interpreted.Iterations, generated.Iterations);
        Assert.Equal(interpreted.Bound, generated.Bound, 1e-7 * interpreted.Bound);
        Assert.Equal(generated.Bound, MixedSolver(data, weights).Solve(Options with { Threads = 2 }).Bound);
        Assert.InRange(ProvenWithoutAudit(MixedSolverSingle(data, weights)).Bound, 0, generated.Objective);
    }

    // The constant image of 2^p times the data's mean has no variation, and misses the data by its spread alone.
    [Theory]
    [InlineData(false, new[] { 4, 20, 30, 38, 44, 50 })]
    [InlineData(true, new[] { 4, 8, 11, 14, 18, 23 })]
    public void AKernelThatNearlyHidesConstantsGivesNoFalseBound(bool isSingle, int[] powers)
    {
        double[] b = [.. Enumerable.Range(0, 24 * 27).Select(i => 0.5 + (0.1 * Math.Sin((double)i * i)))];
        double mean = b.Average();
        double ofConstant = b.Sum(entry => (entry - mean) * (entry - mean)) / 2;
        var options = new SolveOptions { MaxIterations = 300, Threads = 1 };
        foreach (int p in powers)
        {
            Tensor<double> kernel = Tensor.Create(Numbers(1, -1 + Math.ScaleB(1, -p)), [1, 2]);
            double bound = isSingle ? DeblurSolverSingle(b, kernel).Solve(options).Bound : DeblurSolver(b, kernel).Solve(options).Bound;
            Assert.True(bound <= ofConstant, $"At p = {p} the bound {bound} is above {ofConstant}.");
        }
    }

    [GenerateSolver, GenerateSolver<float>(Name = "DeblurSolverSingle")]
    private static Problem Deblur(double[] blurred, Tensor<double> kernel) =>
        Problem.Over(24, 27).F(LeastSquares(Convolution(kernel), blurred)).G(Gradient2D >> L21);

    [GenerateSolver, GenerateSolver<float>(Name = "MixedSolverSingle")]
    private static Problem Mixed(Tensor<double> data, Tensor<double> weights)
    {
        Variable u = Variable.Over(data.Lengths), v = Variable.Over(data.Lengths);
        return Problem.Over(u, v).F(v >> 0.7 * L1).G(u >> Gradient2D >> 0.3 * L21).Constraint((u >> Weights(weights)) + v, data);
    }

    private static Solution<T> ProvenWithoutAudit<T>(Solver<T> solver)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        Solution<T> solution = solver.Solve(Options);
        Assert.True(solution is { Status: SolveStatus.Solved, IsProven: true }, $"{solution} {string.Join(" ", solution.Warnings)}");
        Assert.False(solver.Setup.Certificates.HasAudit, $"It was audited: {solution}");
        return solution;
    }

    // How far −Aᵀz lies from the slopes of f, and the audit's own bound from z.
    private static (double Imbalance, double Bound) Audited(Solver<double> solver, double[] x, double[] z)
    {
        // With K written out, the audit would give way by as much as the tolerance can afford.
        var rows = new RowProblem(solver.Problem.Exact, new FactorLimits(Columns: 0, Entries: 0, Cost: 0));
        var audit = new Audit(rows, solver.Problem.Scales.Levels, factor: null);
        double[] w = audit.MultipliersOf(x, z);
        audit.Problem.Complete(w);
        double[] slopes = [.. w];
        foreach (BalancedVariable variable in solver.Problem.Plan.Repair.Balanced)
        {
            Span<double> own = audit.Problem.Variables[variable.Index].In(slopes);
            if (solver.Problem.Plan.Repair.OfVariables[variable.Index] is { } ofF) solver.Problem.Engine.ReadDoubles(ofF.Ahead).CopyTo(own);
            else own.Clear();
        }

        double imbalance = TensorPrimitives.MaxMagnitude<double>([.. w.Zip(slopes, (exact, used) => exact - used)]);
        return (Math.Abs(imbalance / TensorPrimitives.MaxMagnitude<double>(z)), BoundFrom(audit, x, slopes));
    }

    private static double BoundFrom(Audit audit, double[] x, double[] slopes)
    {
        var inspection = new Inspection(audit.Problem, audit.Scales, RoundingBudget.Epsilon);
        inspection.Inspect(x, slopes, audit.Scales.Penalties, Tolerance);
        return new Tangents(inspection, factor: null).Prove(slopes, inspection.Touch with { KeepsAllBounds = true });
    }
}
