namespace PrePdhg.Cli.Running;

/// <summary>What a verb asks for, once its files are read and checked.</summary>
/// <param name="SetUp">Builds what the model needs. It counts towards the reported time.</param>
/// <param name="Save">Writes the answer, given in row-major order.</param>
internal sealed record Job(Func<Model> SetUp, Action<double[]> Save)
{
    /// <summary>An input of the answer's size that may be overwritten with it, which saves an array.</summary>
    public double[]? Spare { get; init; }

    /// <summary>Makes a start that is better than the library's own, for when the user asks for none.</summary>
    public Func<Start>? Start { get; init; }
}

/// <summary>One problem for each engine and precision. The generated solvers are null where the method has none.</summary>
internal sealed record Model(Func<Problem> Declare, Func<Solver<double>>? InDouble = null, Func<Solver<float>>? InSingle = null)
{
    /// <summary>A model that is generated for the automatic method alone, with any method.</summary>
    public Model By(Method method) => method == Method.Auto ? this : new Model(() => Declare().By(method));
}
