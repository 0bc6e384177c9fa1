using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Blocks.Operators;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Functions;

/// <summary>½‖Ry‖². Its slopes are the vectors Rᵀv, and its conjugate there is the least ½‖v‖².</summary>
internal sealed class QuadraticFunction<T>(FunctionData<T> data)
    : LeastSquaresFunction<T>(data.Atom, data.Operators, target: null), IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] numbers = [0, 1];

    protected override IConjugate<T> Conjugate => this;

    private CachedSystem<T> Rows => field ??= new CachedSystem<T>([Operand.Transposed()]);

    // A root has more rows than columns only where it is that of a graph, so this may miss a full rank but never invents one.
    private bool HasFullRank => Operand.Map.Rows == Operand.Map.Columns && !RowSizes.Contains(0);

    private double[] RowSizes => field ??= Product(Array.ConvertAll(PulledTarget, _ => 1.0), Use.Absolute);

    public override Typical TypicalFor(double[] residual)
    {
        if (base.TypicalFor(residual) is { Curvature: > 0 } fitted) return fitted;

        double[] probe = Lanczos.Probe(PulledTarget.Length);
        double gain = Sums.Norm<double>(Product(probe, Use.Forward)) / Sums.Norm<double>(probe);
        return new Typical(0, 0, gain * gain);
    }

    public void ProjectOnSlopes(T[] u, T[] result, double weight)
    {
        if (weight == 0) Array.Clear(result);
        else if (HasFullRank) u.CopyTo(result, 0);
        else Operand.Map.Apply(Shortest(u), result, Use.Transposed, Team);
    }

    public double ConjugateValue(T[] u, double weight) => weight > 0 ? Math.Pow(Sums.Norm<T>(Shortest(u)), 2) / (2 * weight) : 0;

    // The slopes form a subspace, so no scaling brings an outside one in.
    public double Gauge(T[] u, T[] work, double weight)
    {
        ProjectOnSlopes(u, work, weight);
        TensorPrimitives.Subtract<T>(work, u, work);
        return IsRounding(Sums.Norm<T>(work), Sums.Norm<T>(u)) ? 0 : double.PositiveInfinity;
    }

    private double[] Product(double[] y, Use use)
    {
        var image = new double[Residual.Length];
        Operand.Exact.Apply(y, image, use, Team);
        return image;
    }

    private T[] Shortest(T[] u)
    {
        var v = new T[Residual.Length];
        Operand.Map.Apply(u, Residual, Use.Forward, Team);
        Rows.Solve(numbers, Residual, v, Team);
        return v;
    }
}

internal sealed class QuadraticHalf : QuadraticFormBlock, IFunctionHalf
{
    protected override MatrixRootBlock Root => new MatrixRootHalf();

    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new QuadraticFunction<T>(data);
}
