using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Functions;

internal class LeastSquaresFunction<T> : ResidualFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] numbers = [1, 0];

    public LeastSquaresFunction(WholeAtom atom, OperatorSet<T> operators)
        : this(atom, operators, TargetOf(atom))
    {
    }

    protected LeastSquaresFunction(WholeAtom atom, OperatorSet<T> operators, Argument? target)
        : base(operators, OperandOf(atom, operators), target)
    {
        System = new CachedSystem<T>([Operand]);
        PulledTarget = new T[Operand.Map.Columns];
        Operand.Map.Apply(Target, PulledTarget, Use.Transposed, Team);
    }

    /// <summary>Bᵀd.</summary>
    public T[] PulledTarget { get; }

    public override CachedSystem<T> System { get; }

    public override Typical Typical => TypicalFor(TargetData.ToArray<double>(Target.Length));

    protected override IConjugate<T>? Conjugate => null;

    /// <summary>The size of the best multiple of Bᵀr, and the curvature along it, for a residual r that is still to be fitted.</summary>
    public virtual Typical TypicalFor(double[] residual)
    {
        var direction = new double[PulledTarget.Length];
        var image = new double[Target.Length];
        Operand.Exact.Apply(residual, direction, Use.Transposed, Team);
        Operand.Exact.Apply(direction, image, Use.Forward, Team);
        double pulled = Sums.Dot<double>(direction, direction);
        if (pulled == 0) return new Typical(0, 0, 0);
        double curvature = Sums.Dot<double>(image, image) / pulled;
        return new Typical(Math.Sqrt(pulled / direction.Length) / curvature, 0, curvature);
    }

    public override T[] Multiplier(T[] y, T[] slope, double weight, double step)
    {
        var far = new T[y.Length];
        var contact = new T[y.Length];
        TensorPrimitives.MultiplyAdd<T>(slope, T.CreateTruncating(step), y, far);
        Prox(far, contact, weight * step);
        Miss(contact);
        return Array.ConvertAll(Residual, miss => T.CreateTruncating(weight) * miss);
    }

    protected override double Value(T[] y)
    {
        Miss(y);
        return Sums.Dot<T>(Residual, Residual) / 2;
    }

    protected override void ProjectOnDomain(T[] y, T[] result) => y.CopyTo(result, 0);

    protected override void Prox(T[] y, T[] result, double step)
    {
        TensorPrimitives.MultiplyAdd<T>(PulledTarget, T.CreateTruncating(step), y, y);
        numbers[1] = step;
        System.Solve(numbers, y, result, Team);
    }
}

internal sealed class LeastSquaresHalf : LeastSquaresBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new LeastSquaresFunction<T>(data.Atom, data.Operators);
}
