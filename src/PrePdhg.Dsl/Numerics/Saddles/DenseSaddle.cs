using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>Eliminates the longer of x and z, and factors the dense matrix that is left on the shorter.</summary>
internal sealed class DenseSaddle(WrittenMatrix matrix, int[][] cones) : SaddleSystem(matrix, cones)
{
    private readonly bool keepsColumns = matrix.Columns <= matrix.Rows;
    private readonly int order = Math.Min(matrix.Rows, matrix.Columns);
    private readonly int length = Math.Max(matrix.Rows, matrix.Columns);
    private double[] inverses = [];
    private double[] eliminated = [];
    private double[] kept = [];
    private double[] boosts = [];
    private WrittenMatrix? scaled;
    private Cholesky? factor;

    public override double FactorCost => ((double)order * length * (1 + (Costs.Blocked * order / 2))) + Costs.OfCholesky(order);

    public override double SolveCost => (2 * Matrix.PassCost) + (Costs.DenseEntry * order * order);

    public override double Bytes => sizeof(double) * (order + 2.0) * (length + (2.0 * order));

    private int KeptStart => keepsColumns ? 0 : Matrix.Columns;

    private int EliminatedStart => keepsColumns ? Matrix.Columns : 0;

    public override SaddleSystem Twin() => new DenseSaddle(Matrix, Cones);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Team team)
    {
        Span<double> shortSide = values.AsSpan(KeptStart, order);
        Span<double> longSide = values.AsSpan(EliminatedStart, length);
        double sign = keepsColumns ? 1 : -1;
        Use inward = keepsColumns ? Use.Transposed : Use.Forward;

        for (int k = 0; k < length; k++) eliminated[k] = longSide[k] * inverses[k];
        Unboost(eliminated);
        Matrix.Apply(eliminated, kept, inward, team);
        DenseRows<double>.Add(shortSide, sign, kept);
        factor!.Solve(kept);
        kept.CopyTo(shortSide);

        Matrix.Apply(kept, eliminated, inward ^ Use.Transposed, team);
        for (int k = 0; k < length; k++) longSide[k] = sign * (eliminated[k] - longSide[k]) * inverses[k];
        Unboost(longSide);
    }

    protected override void Refactor(double[] diagonal, double[] boosts, Team team)
    {
        this.boosts = boosts;
        Array.Resize(ref inverses, length);
        Array.Resize(ref eliminated, length);
        Array.Resize(ref kept, order);
        TensorPrimitives.Reciprocal(diagonal.AsSpan(EliminatedStart, length), inverses);
        TensorPrimitives.Sqrt<double>(inverses, eliminated);

        // The last factor must not stay alive beside the next.
        factor = null;
        int[] all = Each.Of(order, k => k);
        scaled = keepsColumns ? Matrix.PickColumns(all, eliminated, scaled, team) : Matrix.PickRows(all, eliminated, scaled);
        for (int k = 0; k < order && keepsColumns; k++)
        {
            foreach (int[] cone in Cones) Lorentz.Boost(cone, boosts, sign: -1, ((WrittenDense)scaled).PickedRow(k));
        }

        double[] gram = scaled.Gram(team);
        foreach (int[] cone in keepsColumns ? [] : Cones) AddBoost(cone, diagonal[KeptStart + cone[0]], gram);
        for (int k = 0; k < order; k++) gram[k * (order + 1)] += diagonal[KeptStart + k];
        factor = new Cholesky(gram, order, 1, 0);
    }

    private void Unboost(Span<double> ofEliminated)
    {
        foreach (int[] cone in keepsColumns ? Cones : []) Lorentz.BoostTwice(cone, boosts, sign: -1, ofEliminated);
    }

    // W² − I is 2wwᵀ, less 2 at the head.
    private void AddBoost(int[] cone, double scale, double[] gram)
    {
        foreach (int i in cone)
        {
            foreach (int j in cone) gram[(i * order) + j] += 2 * scale * boosts[i] * boosts[j];
        }

        gram[cone[0] * (order + 1)] -= 2 * scale;
    }
}
