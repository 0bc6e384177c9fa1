using System.Numerics;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Which part of the suite a seed is drawn from. Outside the usual one, a solve need only be honest.</summary>
internal enum Variety
{
    Usual,

    /// <summary>Offsets may be too large for the precision.</summary>
    Beyond,

    /// <summary>Grids have 500 to 1,500 points.</summary>
    Large,

    /// <summary>A named method runs in the interpreter.</summary>
    Named,

    /// <summary>Those large grids are cut between two to five ranks.</summary>
    Slabs,

    /// <summary>All families have 520 to 5,000 unknowns, and up to three changes at once.</summary>
    Wide,

    /// <summary>The same with 8,000 to 40,000.</summary>
    Huge,
}

/// <summary>How one trial ended.</summary>
/// <param name="Trial">The trial.</param>
/// <param name="Status">The solve's status.</param>
/// <param name="Iterations">Its iterations.</param>
/// <param name="Fault">What was wrong with the answer, if anything.</param>
internal sealed record Outcome(Trial Trial, SolveStatus Status, int Iterations, string Fault)
{
    /// <summary>Whether it ended as solved on residuals alone.</summary>
    public bool IsUnproven { get; init; }

    public bool IsUnsolved => Status is not (SolveStatus.Solved or SolveStatus.Infeasible or SolveStatus.Unbounded);
}

/// <summary>One seeded problem with its changes, in one precision and engine.</summary>
internal sealed class Trial
{
    private static readonly Method[] Methods =
    [
        Method.Pdhg(),
        Method.DiagonalPdhg,
        Method.IPrePdhg(),
        Method.Rpdha2(),
        Method.Pdfp(),
        Method.Admm(form: AdmmForm.ThreeSubproblems),
    ];

    private readonly int seed;
    private readonly Variety variety;
    private readonly bool isGenerated;
    private readonly string description;
    private Changed changed;

    public Trial(int seed, Variety variety)
    {
        this.seed = seed;
        this.variety = variety;
        var random = new Random(seed);
        IsSingle = random.Next(2) == 0;
        bool mayBeGenerated = random.Next(2) == 0;
        var cases = new Cases(random, variety, IsSingle);
        Case drawn = variety == Variety.Wide ? cases.Wide(520, 5000) : variety == Variety.Huge ? cases.Wide(8000, 40_000) : cases.Small();
        (changed, description) = (drawn.Changed, drawn.ToString());
        (Family, Changes) = (changed.Instance.Family, Array.ConvertAll(drawn.Steps, step => step.Change));
        isGenerated = variety switch
        {
            Variety.Named => false,
            Variety.Slabs => true,
            Variety.Wide or Variety.Huge => changed.Instance.IsOnGrid && (mayBeGenerated || seed % 4 > 0),
            _ => mayBeGenerated,
        };
    }

    public Family Family { get; }

    public Change[] Changes { get; }

    public bool IsSingle { get; }

    private double Tolerance => IsSingle ? 1e-4 : 1e-6;

    private SolveOptions Options => new()
    {
        Threads = 1,
        MaxIterations = variety switch { Variety.Usual => 100_000, Variety.Wide => 10_000, Variety.Huge => 2000, _ => 5000 },
    };

    public override string ToString() =>
        $"seed {seed}: {description}, {(IsSingle ? "single" : "double")}, {(isGenerated ? "generated" : "interpreted")}";

    /// <summary>It can run once, since it then lets go of its data.</summary>
    public Outcome Run()
    {
        Outcome outcome = Solve();
        changed = null;
        return outcome;
    }

    private Outcome Solve()
    {
        (Family family, nint[] shape, Part f, PlainMatrix a, Part g, PlainMatrix b, Part h) = changed.Instance;
        (bool onGrid, double[] kernel) = (changed.Instance.IsOnGrid, changed.Instance.Kernel);
        Tensor<double> normal = family == Family.InHalfSpace ? b.ToDense() : null;
        Problem Bare() => onGrid
            ? Declarations.OnGrid(family, shape, f, g, h, kernel)
            : Declarations.OnOperators(family, shape, f, OperatorOf(a), g, () => OperatorOf(b), normal, h);
        Problem Declared() => variety == Variety.Named ? Bare().By(Methods[seed % Methods.Length]) : Bare();
        try
        {
            if (variety == Variety.Slabs)
            {
                return IsSingle
                    ? Check(OnSlabs(slab => Declarations.OnGridSolverSingle(family, slab.Shape, slab.F, slab.G, slab.H, kernel)))
                    : Check(OnSlabs(slab => Declarations.OnGridSolver(family, slab.Shape, slab.F, slab.G, slab.H, kernel)));
            }

            return (IsSingle, isGenerated, onGrid) switch
            {
                (false, false, _) => Check(Declared().Interpret<double>()),
                (true, false, _) => Check(Declared().Interpret<float>()),
                (false, true, true) => Check(Declarations.OnGridSolver(family, shape, f, g, h, kernel)),
                (true, true, true) => Check(Declarations.OnGridSolverSingle(family, shape, f, g, h, kernel)),
                (false, true, false) => Check(Declarations.OnMatrixSolver(family, shape, f, a.ToDense(), g, b.ToDense(), h)),
                (true, true, false) => Check(Declarations.OnMatrixSolverSingle(family, shape, f, a.ToDense(), g, b.ToDense(), h)),
            };
        }
        catch (ArgumentException refusal)
        {
            return new Outcome(this, SolveStatus.NumericalFailure, 0, "refused: " + refusal.Message);
        }
    }

    // Of the wide matrices, only some of the padded ones are stored with their zeros.
    private LinearOperator OperatorOf(PlainMatrix matrix) =>
        variety < Variety.Wide || (matrix.Height < 100 && seed % 2 == 0) ? Matrix(matrix.ToDense()) : Matrix(matrix.ToSparse());

    private (Solution<T> Solution, double[] X) OnSlabs<T>(Func<Instance, Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T> => new Slabs(changed.Instance, ranks: 2 + (seed % 4)).Solve(create, Options);

    private Outcome Check<T>(Solver<T> solver)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solution<T> solution = solver.Solve(Options);
        return Check((solution, solution.X.Select(double.CreateTruncating).ToArray()));
    }

    private Outcome Check<T>((Solution<T> Solution, double[] X) answer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var outcome = new Outcome(this, answer.Solution.Status, answer.Solution.Iterations, null);
        bool isUnproven = !outcome.IsUnsolved && !answer.Solution.IsProven;
        return outcome with { Fault = FaultOf(answer.Solution, answer.X, outcome.IsUnsolved), IsUnproven = isUnproven };
    }

    private string FaultOf<T>(Solution<T> solution, double[] x, bool isUnsolved)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SolveStatus expected = changed.Status;
        if (!isUnsolved && solution.Status != expected) return $"{solution.Status}, not {expected}";
        if (!solution.IsProven && solution.Warnings.Count == 0) return "ended without a proof, in silence";
        if (isUnsolved && solution.IsProven) return "stopped short, and yet proven";
        if (expected == SolveStatus.Unbounded && double.IsFinite(solution.Bound))
        {
            return $"a bound of {solution.Bound} on an unbounded problem";
        }

        if (expected != SolveStatus.Solved) return null;

        // The planted optimum is itself a rounded sum.
        double optimum = changed.Optimum;
        double blur = changed.Blur + (1e-13 * (1 + Math.Abs(optimum)));
        if (solution.Bound > optimum + blur) return $"the bound {solution.Bound} is above {optimum}";
        if (isUnsolved) return null;

        double allowed = (10 * Tolerance * Math.Abs(optimum)) + (optimum == 0 ? Tolerance * Math.Max(1, 1e14 * changed.Blur) : 0) + blur;
        if (!(Math.Abs(solution.Objective - optimum) <= allowed)) return $"solved at {solution.Objective}, not {optimum}";
        if (!(Math.Abs(changed.Objective(x) - optimum) <= allowed)) return $"x is worth {changed.Objective(x)}, not {optimum}";
        if (!(changed.Miss(x) <= 10 * Tolerance)) return $"a row is missed by {changed.Miss(x)}";

        double size = Math.Max(Math.Abs(solution.Objective), Math.Abs(solution.Bound));
        double gap = size == 0 ? 0 : Math.Abs(solution.Objective - solution.Bound) / size;
        return solution.Rule == StoppingRule.CertifiedGap && solution.Error != gap
            ? $"the error {solution.Error} is not the gap {gap}"
            : null;
    }
}
