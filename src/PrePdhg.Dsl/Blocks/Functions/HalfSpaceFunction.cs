using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Functions;

/// <summary>A single half-space has formulas in the loops. These serve the audit, and a run-time number of them.</summary>
internal sealed class HalfSpaceFunction<T> : ResidualFunction<T>, IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] normal;
    private readonly double offset;
    private readonly double squaredLength;
    private readonly double count;

    public HalfSpaceFunction(WholeAtom atom, OperatorSet<T> operators)
        : this(atom, operators, NormalOf(atom, operators.Bound))
    {
    }

    private HalfSpaceFunction(WholeAtom atom, OperatorSet<T> operators, double[] row)
        : base(
            operators, new(RowOperator<T>(row), RowOperator<double>(row)), new Argument(atom.Node[1], "offset of HalfSpace", Rule.Finite))
    {
        normal = Array.ConvertAll(row, T.CreateTruncating);
        offset = TargetData[0];
        squaredLength = operators.Bound.Decomposition.SquaredNorm(row, operators.Bound.ShapeOf(atom.Space));
        count = operators.Bound.CountOf(atom.Space);
    }

    public override Typical Typical => new(Math.Abs(offset) / Math.Sqrt(squaredLength * count), 0, 0);

    protected override IConjugate<T> Conjugate => this;

    public void ProjectOnSlopes(T[] u, T[] result, double weight) =>
        TensorPrimitives.Multiply(normal, T.CreateTruncating(Beyond(u, 0)), result);

    public double ConjugateValue(T[] u, double weight) => offset * Beyond(u, 0);

    // The slopes form a ray, so no scaling brings an outside one in.
    public double Gauge(T[] u, T[] work, double weight)
    {
        TensorPrimitives.MultiplyAdd(normal, T.CreateTruncating(-Beyond(u, 0)), u, work);
        return IsRounding(Sums.Norm<T>(work), Sums.Norm<T>(u)) ? 0 : double.PositiveInfinity;
    }

    public override T[] Multiplier(T[] y, T[] slope, double weight, double step) => [T.CreateTruncating(Beyond(slope, 0))];

    protected override double Value(T[] y) => 0;

    protected override void Prox(T[] y, T[] result, double step) => ProjectOnDomain(y, result);

    protected override void ProjectOnDomain(T[] y, T[] result) =>
        TensorPrimitives.MultiplyAdd(normal, T.CreateTruncating(-Beyond(y, offset)), y, result);

    // The multiple of the normal by which y passes a level.
    private double Beyond(T[] y, double level) => Math.Max(Sums.Dot<T>(normal, y) - level, 0) / squaredLength;

    private static double[] NormalOf(WholeAtom atom, BoundModel bound)
    {
        var argument = new Argument(atom.Node[0], "normal of HalfSpace", Rule.Finite) { IsOnComplex = atom.Space.IsComplex };
        bound.Arguments.Keep(argument);
        double[] normal = bound.Arguments.Array(argument, bound.ShapeOf(atom.Space)).ToArray<double>(bound.SizeOf(atom.Space));
        bool isZero = Array.TrueForAll(normal, entry => T.IsZero(T.CreateTruncating(entry)));
        return bound.AllReduce.All(isZero) ? throw bound.Arguments.Error(argument, "is zero") : normal;
    }

    private static MatrixOperator<TEntry> RowOperator<TEntry>(double[] row)
        where TEntry : unmanaged, IFloatingPointIeee754<TEntry> => new(new DenseKernel<TEntry>(row, 1, row.Length));
}

internal sealed class HalfSpaceHalf : HalfSpaceBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new HalfSpaceFunction<T>(data.Atom, data.Operators);
}
