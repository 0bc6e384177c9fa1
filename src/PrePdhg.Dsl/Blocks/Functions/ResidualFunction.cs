using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>A function of By − d, whose rows the audit judges one by one.</summary>
internal abstract class ResidualFunction<T> : WholeFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly OperatorSet<T> operators;

    protected ResidualFunction(OperatorSet<T> operators, Operand<T> operand, Argument? target)
        : base(Precision.Of<T>().Epsilon)
    {
        this.operators = operators;
        Operand = operand;
        TargetArgument = target;
        Target = TargetData.ToArray<T>(operand.Map.Rows);
        if (target is not null) Arguments.Keep(target);
        Residual = new T[operand.Map.Rows];
    }

    /// <summary>B.</summary>
    public Operand<T> Operand { get; }

    /// <summary>d, as it was given.</summary>
    public DataArray TargetData =>
        TargetArgument is null ? DataArray.Of([0.0], []) : Arguments.Array(TargetArgument, Operand.Map.OutputShape);

    /// <summary>The memory of the target, the residual and one array like y.</summary>
    public double Bytes => ((2.0 * Target.Length) + Operand.Map.Columns) * Unsafe.SizeOf<T>();

    protected ArgumentValues Arguments => operators.Bound.Arguments;

    protected Team Team => operators.Team;

    /// <summary>None if d is zero.</summary>
    protected Argument? TargetArgument { get; }

    protected T[] Target { get; }

    protected T[] Residual { get; }

    /// <summary>A multiplier w of the rows whose Bᵀw is near a slope of weight times the function.</summary>
    /// <param name="y">A point with about that slope.</param>
    /// <param name="slope">The slope.</param>
    /// <param name="weight">The function's weight.</param>
    /// <param name="step">What weighs slope against point.</param>
    public abstract T[] Multiplier(T[] y, T[] slope, double weight, double step);

    protected static Operand<T> OperandOf(WholeAtom atom, OperatorSet<T> operators) =>
        operators.Operand(atom.Map!, operators.Bound.ShapeOf(atom.Space));

    protected static Argument TargetOf(WholeAtom atom) =>
        new(atom.Node[1], $"target of {atom.Node.Name}", Rule.Finite)
        {
            IsOnComplex = atom.Map!.Space.IsComplex,
            Veils = atom.Map.LastWeights,
        };

    /// <summary>Leaves By − d in <see cref="Residual"/>.</summary>
    protected void Miss(T[] y)
    {
        Operand.Map.Apply(y, Residual, Use.Forward, Team);
        TensorPrimitives.Subtract<T>(Residual, Target, Residual);
    }
}
