using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>Eliminates the longer of x and z, and factors the dense matrix that is left on the shorter.</summary>
/// <param name="matrix">A.</param>
/// <param name="cones">Its <see cref="SaddleSystem.Cones"/>.</param>
/// <param name="rigidRows">Rows whose Q is all but zero, and that are to be kept apart if they are few.</param>
internal sealed class DenseSaddle(WrittenDense matrix, int[][] cones, int[] rigidRows) : SaddleSystem(matrix, cones)
{
    private readonly bool keepsColumns = matrix.Columns <= matrix.Rows;
    private readonly int order = Math.Min(matrix.Rows, matrix.Columns);
    private readonly int length = Math.Max(matrix.Rows, matrix.Columns);
    private readonly DenseEquations? equations =
        matrix.Columns <= matrix.Rows && rigidRows.Length > 0 && 2 * rigidRows.Length <= matrix.Columns ? new(matrix, rigidRows) : null;

    private double[] inverses = [];
    private double[] eliminated = [];
    private double[] kept = [];
    private double[] boosts = [];
    private double[] metric = [];
    private WrittenMatrix? scaled;

    // What the eliminated side adds to the metric. Quadratic rows keep their weights, and then this stays as it is.
    private double[]? gram;
    private Cholesky? factor;

    public override double FactorCost => ((double)order * length * (1 + (Costs.Blocked * order / 2))) + Costs.OfCholesky(order);

    public override double SolveCost => (2 * Matrix.PassCost) + (Costs.DenseEntry * order * order);

    public override double Bytes => sizeof(double) * (order + 2.0) * (length + (3.0 * order));

    private int KeptStart => keepsColumns ? 0 : Matrix.Columns;

    private int EliminatedStart => keepsColumns ? Matrix.Columns : 0;

    public override SaddleSystem Twin() => new DenseSaddle((WrittenDense)Matrix, Cones, rigidRows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Team team)
    {
        Span<double> shortSide = values.AsSpan(KeptStart, order);
        Span<double> longSide = values.AsSpan(EliminatedStart, length);
        double sign = keepsColumns ? 1 : -1;
        Use inward = keepsColumns ? Use.Transposed : Use.Forward;

        for (int k = 0; k < length; k++) eliminated[k] = longSide[k] * inverses[k];
        Unboost(eliminated);
        equations?.Weigh(longSide, eliminated);
        Matrix.Apply(eliminated, kept, inward, team);
        DenseRows<double>.Add(shortSide, sign, kept);
        factor!.Solve(kept);
        equations?.Correct(longSide, kept);
        kept.CopyTo(shortSide);

        Matrix.Apply(kept, eliminated, inward ^ Use.Transposed, team);
        for (int k = 0; k < length; k++) longSide[k] = sign * (eliminated[k] - longSide[k]) * inverses[k];
        Unboost(longSide);
        equations?.WriteDuals(longSide);
    }

    protected override void Refactor(double[] diagonal, double[] boosts, Team team)
    {
        this.boosts = boosts;
        Array.Resize(ref inverses, length);
        Array.Resize(ref eliminated, length);
        Array.Resize(ref kept, order);
        Array.Resize(ref metric, order * order);
        ReadOnlySpan<double> longSide = diagonal.AsSpan(EliminatedStart, length);
        TensorPrimitives.Reciprocal(longSide, eliminated);
        foreach (int row in equations?.Rows ?? []) eliminated[row] = 0;
        if (gram is null || !eliminated.SequenceEqual(inverses) || (keepsColumns && Cones.Length > 0)) FormGram(team);

        gram!.CopyTo(metric, 0);
        foreach (int[] cone in keepsColumns ? [] : Cones) AddBoost(cone, diagonal[KeptStart + cone[0]]);
        for (int k = 0; k < order; k++) metric[k * (order + 1)] += diagonal[KeptStart + k];
        equations?.AddTo(metric, longSide);
        if (factor is null) factor = new Cholesky(metric, order, scale: 1, shift: 0);
        else factor.Factor(scale: 1, shift: 0);
        equations?.Factor(factor, longSide);
    }

    private void FormGram(Team team)
    {
        // The last one must not stay alive beside the next.
        gram = null;
        eliminated.CopyTo(inverses, 0);
        TensorPrimitives.Sqrt<double>(inverses, eliminated);
        int[] all = Each.Of(order, k => k);
        scaled = keepsColumns ? Matrix.PickColumns(all, eliminated, scaled, team) : Matrix.PickRows(all, eliminated, scaled);
        for (int k = 0; k < order && keepsColumns; k++)
        {
            foreach (int[] cone in Cones) Lorentz.Boost(cone, boosts, sign: -1, ((WrittenDense)scaled).PickedRow(k));
        }

        gram = scaled.Gram(team);
    }

    private void Unboost(Span<double> ofEliminated)
    {
        foreach (int[] cone in keepsColumns ? Cones : []) Lorentz.BoostTwice(cone, boosts, sign: -1, ofEliminated);
    }

    // W² − I is 2wwᵀ, less 2 at the head.
    private void AddBoost(int[] cone, double scale)
    {
        foreach (int i in cone)
        {
            foreach (int j in cone) metric[(i * order) + j] += 2 * scale * boosts[i] * boosts[j];
        }

        metric[cone[0] * (order + 1)] -= 2 * scale;
    }
}
