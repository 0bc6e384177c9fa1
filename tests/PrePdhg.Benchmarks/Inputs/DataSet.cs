namespace PrePdhg.Benchmarks.Inputs;

/// <summary>A matrix with a value and a label for each row.</summary>
/// <param name="Name">For the report.</param>
/// <param name="Sparse">The matrix.</param>
/// <param name="Dense">The same in row-major order, if solvers are to be given that.</param>
/// <param name="Values">What a regression fits.</param>
internal sealed record DataSet(string Name, SparseMatrix Sparse, double[]? Dense, double[] Values)
{
    /// <summary>Whether no rule of the library was tuned on it.</summary>
    public bool IsHeldOut { get; init; }

    public int Rows => Sparse.Rows;

    public int Columns => Sparse.Columns;

    /// <summary>±1, by whether a value is above the mean.</summary>
    public double[] Labels => Values.Average() is var mean ? Array.ConvertAll(Values, value => value > mean ? 1.0 : -1) : [];

    public static DataSet OfDense(string name, double[] entries, double[] values)
    {
        int columns = entries.Length / values.Length;
        int[] starts = [.. Enumerable.Range(0, values.Length + 1).Select(row => row * columns)];
        int[] indices = [.. Enumerable.Range(0, entries.Length).Select(entry => entry % columns)];
        return new DataSet(name, SparseMatrix.FromRows(columns, starts, indices, entries), entries, values);
    }

    /// <summary>With columns of mean 0 and variance 1, and centred values.</summary>
    public DataSet Standardised()
    {
        double[] means = Arrays.Tabulate(Columns, j => Plain.Sum(Rows, i => Dense![(i * Columns) + j]) / Rows);
        double[] centred = Arrays.Tabulate(Dense!.Length, entry => Dense[entry] - means[entry % Columns]);
        double[] spreads = Arrays.Tabulate(Columns, j => Math.Sqrt(Plain.Sum(Rows, i => Math.Pow(centred[(i * Columns) + j], 2)) / Rows));
        double[] scaled = Arrays.Tabulate(centred.Length, entry => centred[entry] == 0 ? 0 : centred[entry] / spreads[entry % Columns]);
        double mean = Values.Average();
        return OfDense($"{Name}, standardised", scaled, Array.ConvertAll(Values, value => value - mean)) with { IsHeldOut = IsHeldOut };
    }

    /// <summary>‖Aᵀv‖∞.</summary>
    public double LargestPull(double[] v) => Plain.Product(Sparse.Transpose(), v).Max(Math.Abs);
}
