using System.Numerics;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Which part of the suite a seed is drawn from. Outside the usual one, a solve need only be honest.</summary>
internal enum Variety
{
    Usual,

    /// <summary>Offsets may be too large for the precision.</summary>
    Beyond,

    /// <summary>Grids have too many points for a factored metric.</summary>
    Large,

    /// <summary>A named method runs in the interpreter.</summary>
    Named,

    /// <summary>Those large grids are cut between two to five ranks.</summary>
    Slabs,
}

/// <summary>How one trial ended.</summary>
/// <param name="Trial">The trial.</param>
/// <param name="Status">The solve's status.</param>
/// <param name="Iterations">Its iterations.</param>
/// <param name="Fault">What was wrong with the answer, if anything.</param>
internal sealed record Outcome(Trial Trial, SolveStatus Status, int Iterations, string Fault)
{
    public bool IsUnsolved => Status is not (SolveStatus.Solved or SolveStatus.Infeasible or SolveStatus.Unbounded);
}

/// <summary>One seeded problem with one change, in one precision and engine.</summary>
internal sealed class Trial
{
    private static readonly Family[] Families = Enum.GetValues<Family>();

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
    private readonly double magnitude;
    private readonly Changed changed;

    public Trial(int seed, Variety variety)
    {
        this.seed = seed;
        this.variety = variety;
        var random = new Random(seed);
        IsSingle = random.Next(2) == 0;
        isGenerated = (random.Next(2) == 0 && variety != Variety.Named) || variety == Variety.Slabs;
        bool isLarge = variety is Variety.Large or Variety.Slabs;
        Change[] changes = isLarge
            ? [Change.FarBounds, Change.HugeCost, Change.HiddenValues, Change.IndependentBlock, Change.Offset]
            : Enum.GetValues<Change>();
        Family[] families = isLarge ? Array.FindAll(Families, family => family >= Family.Rof) : Families;
        Change = changes[random.Next(changes.Length)];
        Instance tidy;
        do tidy = new TidyProblems(random, isLarge).Create(families[random.Next(families.Length)]);
        while (!Changes.Applies(Change, tidy));

        Family = tidy.Family;
        magnitude = Math.Pow(10, random.Next(3, 1 + LargestExponent(tidy)));
        changed = new Changes(random, tidy, magnitude).Apply(Change);
    }

    public Family Family { get; }

    public Change Change { get; }

    public bool IsSingle { get; }

    private double Tolerance => IsSingle ? 1e-4 : 1e-6;

    private SolveOptions Options => new() { Threads = 1, MaxIterations = variety == Variety.Usual ? 100_000 : 5000 };

    public override string ToString() =>
        $"seed {seed}: {Family}, {Change} by {magnitude:0e0}, {(IsSingle ? "single" : "double")}, {(isGenerated ? "generated" : "interpreted")}";

    public Outcome Run()
    {
        (Family family, nint[] shape, Part f, double[][] a, Part g, double[][] b, Part h) = changed.Instance;
        bool onGrid = changed.Instance.IsOnGrid;
        Problem Bare() => onGrid
            ? Declarations.OnGrid(family, shape, f, g, h)
            : Declarations.OnMatrix(family, shape, f, Dense(a), g, Dense(b), h);
        Problem Declared() => variety == Variety.Named ? Bare().By(Methods[seed % Methods.Length]) : Bare();
        try
        {
            if (variety == Variety.Slabs)
            {
                return IsSingle
                    ? Check(OnSlabs(slab => Declarations.OnGridSolverSingle(family, slab.Shape, slab.F, slab.G, slab.H)))
                    : Check(OnSlabs(slab => Declarations.OnGridSolver(family, slab.Shape, slab.F, slab.G, slab.H)));
            }

            return (IsSingle, isGenerated, onGrid) switch
            {
                (false, false, _) => Check(Declared().Interpret<double>()),
                (true, false, _) => Check(Declared().Interpret<float>()),
                (false, true, true) => Check(Declarations.OnGridSolver(family, shape, f, g, h)),
                (true, true, true) => Check(Declarations.OnGridSolverSingle(family, shape, f, g, h)),
                (false, true, false) => Check(Declarations.OnMatrixSolver(family, shape, f, Dense(a), g, Dense(b), h)),
                (true, true, false) => Check(Declarations.OnMatrixSolverSingle(family, shape, f, Dense(a), g, Dense(b), h)),
            };
        }
        catch (ArgumentException refusal)
        {
            return new Outcome(this, SolveStatus.NumericalFailure, 0, "refused: " + refusal.Message);
        }
    }

    private static Tensor<double> Dense(double[][] rows) =>
        rows.Length == 0 ? null : Tensor.Create([.. rows.SelectMany(row => row)], [rows.Length, rows[0].Length]);

    // An offset takes its digits from x, which must keep those that the tolerance needs. A squared scale must stay a number.
    private int LargestExponent(Instance tidy) => Change switch
    {
        Change.Offset or Change.FeatureShift => variety == Variety.Beyond ? 12 : IsSingle ? 3 : 9,
        Change.RowScale or Change.ColumnScale or Change.IndependentBlock when IsSingle => HasSquares(tidy) ? 15 : 30,
        _ => 30,
    };

    // A named method squares the weights of an operator.
    private bool HasSquares(Instance tidy) =>
        new[] { tidy.F, tidy.G, tidy.H }.Any(part => part.Core == Core.Squared) || (variety == Variety.Named && tidy.Family == Family.Cut);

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
        return outcome with { Fault = FaultOf(answer.Solution, answer.X, outcome.IsUnsolved) };
    }

    private string FaultOf<T>(Solution<T> solution, double[] x, bool isUnsolved)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SolveStatus expected = changed.Instance.Status;
        if (!isUnsolved && solution.Status != expected) return $"{solution.Status}, not {expected}";
        if (isUnsolved && solution.Warnings.Count == 0) return "stopped short in silence";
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
