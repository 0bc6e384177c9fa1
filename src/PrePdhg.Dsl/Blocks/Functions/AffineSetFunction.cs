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

internal sealed class AffineSetFunction<T> : ResidualFunction<T>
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

    public override void Validate()
    {
        double allowed = 100 * Math.Sqrt(Precision.Of<T>().Epsilon);
        Miss(nearest);
        if (Sums.Norm<T>(Residual) <= allowed * Sums.Norm<T>(Target)) return;

        // The factor of BBᵀ also loses rows that are only badly scaled.
        if (RangeTest.MayHold(Operand.Exact, TargetData.ToArray<double>(Target.Length), allowed, Team)) return;
        throw Arguments.Error(TargetArgument, "is outside the range of the operator, so the set is empty");
    }

    public override T[] Multiplier(T[] y, T[] slope, double weight, double step)
    {
        Operand.Map.Apply(slope, Residual, Use.Forward, Team);
        SolveForMultiplier();
        return [.. multiplier];
    }

    protected override void Prox(T[] y, T[] result, double step)
    {
        Miss(y);
        PullBack(result);
        TensorPrimitives.Subtract<T>(y, result, result);
    }

    protected override void ProjectOnSlopes(T[] u, T[] result, double weight)
    {
        Operand.Map.Apply(u, Residual, Use.Forward, Team);
        PullBack(result);
    }

    protected override double Conjugate(T[] u, double weight) => Sums.Dot<T>(u, nearest);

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
