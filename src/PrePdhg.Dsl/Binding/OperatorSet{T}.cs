using System.Numerics;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Binding;

/// <summary>A bound model's whole-array operators, also in the working precision.</summary>
internal sealed class OperatorSet<T> : OperatorSet
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public OperatorSet(BoundModel bound, Func<Team> team)
        : this(bound, new OperatorBinder<double>(bound, team))
    {
    }

    private OperatorSet(BoundModel bound, OperatorBinder<double> exact)
        : base(bound, exact) => Working = exact as OperatorBinder<T> ?? new OperatorBinder<T>(bound, () => exact.Team);

    public OperatorBinder<T> Working { get; }

    public override double Bytes => base.Bytes + (ReferenceEquals(Working, Exact) ? 0 : Working.Bytes);

    /// <summary>The same operators in double precision throughout. They share what is set up already.</summary>
    public OperatorSet<double> InDouble() => this as OperatorSet<double> ?? new OperatorSet<double>(Bound, Exact);

    public Operand<T> Operand(LinearMap map, int[] variables) => new(Working.Of(map, variables), Exact.Of(map, variables));

    public Operand<T> Operand(Linear linear, int[] shape) => new(Working.Of(linear, shape), Exact.Of(linear, shape));

    public override void Drop(LinearMap map)
    {
        base.Drop(map);
        Working.Drop(map);
    }
}
