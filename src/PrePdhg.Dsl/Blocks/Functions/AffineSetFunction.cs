using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Functions;

internal sealed class AffineSetFunction<T> : ResidualFunction<T>, IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] numbers = [0, 1];
    private readonly T[] multiplier;
    private readonly T[] nearest;

    public AffineSetFunction(WholeAtom atom, OperatorSet<T> operators)
        : base(operators, OperandOf(atom, operators), TargetOf(atom))
    {
        System = new CachedSystem<T>([Operand.Transposed()]);
        multiplier = new T[Residual.Length];
        nearest = new T[Operand.Map.Columns];
        Target.CopyTo(Residual, 0);
        PullBack(nearest);
    }

    public override CachedSystem<T> System { get; }

    public override Typical Typical => new(Sums.Norm<T>(nearest) / Math.Sqrt(nearest.Length), 0, 0);

    protected override IConjugate<T> Conjugate => this;

    public override void Validate()
    {
        double allowed = 100 * Math.Sqrt(Precision.Of<T>().Epsilon);
        Miss(nearest);
        if (Sums.Norm<T>(Residual) <= allowed * Sums.Norm<T>(Target)) return;

        // The factor of BBᵀ also loses rows that are only badly scaled.
        if (RangeTest.MayHold(Operand.Exact, TargetData.ToArray<double>(Target.Length), allowed, Team)) return;
        throw Arguments.Error(TargetArgument!, "is outside the range of the operator, so the set is empty");
    }

    public override T[] Multiplier(T[] y, T[] slope, double weight, double step)
    {
        Operand.Map.Apply(slope, Residual, Use.Forward, Team);
        SolveForMultiplier();
        return [.. multiplier];
    }

    public void ProjectOnSlopes(T[] u, T[] result, double weight)
    {
        Operand.Map.Apply(u, Residual, Use.Forward, Team);
        PullBack(result);
    }

    public double ConjugateValue(T[] u, double weight) => Sums.Dot<T>(u, nearest);

    // The slopes form a subspace, so no scaling brings an outside one in.
    public double Gauge(T[] u, T[] work, double weight)
    {
        ProjectOnSlopes(u, work, weight);
        for (int i = 0; i < u.Length; i++) work[i] -= u[i];
        return IsRounding(Sums.Norm<T>(work), Sums.Norm<T>(u)) ? 0 : double.PositiveInfinity;
    }

    protected override double Value(T[] y) => 0;

    protected override void Prox(T[] y, T[] result, double step) => ProjectOnDomain(y, result);

    protected override void ProjectOnDomain(T[] y, T[] result)
    {
        Miss(y);
        PullBack(result);
        TensorPrimitives.Subtract<T>(y, result, result);
    }

    // The shortest y with By equal to the residual.
    private void PullBack(T[] result)
    {
        SolveForMultiplier();
        Operand.Map.Apply(multiplier, result, Use.Transposed, Team);
    }

    private void SolveForMultiplier()
    {
        Array.Clear(multiplier);
        System.Solve(numbers, Residual, multiplier, Team);
    }
}

internal sealed class AffineSetHalf : AffineSetBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new AffineSetFunction<T>(data.Atom, data.Operators);
}
