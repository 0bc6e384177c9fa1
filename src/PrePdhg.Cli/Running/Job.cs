namespace PrePdhg.Cli.Running;

/// <summary>What a verb asks for, once its files are read and checked.</summary>
/// <param name="SetUp">Builds what the model needs. It counts towards the reported time.</param>
/// <param name="Save">Writes the answer, given in row-major order.</param>
internal sealed record Job(Func<Model> SetUp, Action<double[]> Save)
{
    /// <summary>Gives the answer by a formula, in place of any solve.</summary>
    public Func<double[]>? Direct { get; init; }

    /// <summary>An input of the answer's size that may be overwritten with it, which saves an array.</summary>
    public double[]? Spare { get; init; }

    /// <summary>Makes a start that is better than the library's own, for when the user asks for none.</summary>
    public Func<Start>? Start { get; init; }

    /// <summary>
    /// Gives further models of the same declaration until it gives none. Each starts from the last solution, and the last is reported
    /// and saved.
    /// </summary>
    public Func<Model?>? Next { get; init; }

    /// <summary>Gives a job on other data, whose objective adds to this one's. It is not asked for after a cancellation.</summary>
    public Func<Job>? Beside { get; init; }

    /// <summary>Gives the least tolerance of the next solve, if that is only a trial.</summary>
    public Func<double?>? Roughness { get; init; }

    /// <summary>Is shown the result of each solve, before anything is saved.</summary>
    public Action<Result>? Hear { get; init; }

    /// <summary>Puts a warning of the library in the terms of the user's file.</summary>
    public Func<string, string> Reword { get; init; } = warning => warning;

    /// <summary>Whether setting up its operators and judging its answer take memory that is worth giving back.</summary>
    public bool HasLargeOperators { get; init; }

    /// <summary>Whether the user's objective is minus the model's.</summary>
    public bool Maximises { get; init; }
}

/// <summary>A solution in either precision.</summary>
/// <param name="Report">Its evidence.</param>
/// <param name="Variable">Copies one of its variables.</param>
/// <param name="Dual">Copies one of its duals.</param>
internal sealed record Result(Report Report, Func<int, double[]> Variable, Func<int, double[]> Dual);

/// <summary>One problem for each engine and precision. The generated solvers are null where the method has none.</summary>
internal sealed record Model(Func<Problem> Declare, Func<Solver<double>>? InDouble = null, Func<Solver<float>>? InSingle = null)
{
    /// <summary>A model that is generated for the automatic method alone, with any method.</summary>
    public Model By(Method method) => method == Method.Auto ? this : new Model(() => Declare().By(method));
}
