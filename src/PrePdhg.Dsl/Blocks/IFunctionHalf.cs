using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Blocks;

/// <summary>
/// The run-time half of a <see cref="WholeFunctionBlock"/>. It derives from the definition, and the block's factory names it.
/// </summary>
internal interface IFunctionHalf
{
    WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>One use of such a function, with the data of a solver.</summary>
internal sealed record FunctionData<T>(WholeAtom Atom, OperatorSet<T> Operators)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int[] Shape => Operators.Bound.ShapeOf(Atom.Space);

    public int Count => Shapes.Size(Shape);

    /// <summary>The real numbers in a group along the first axis.</summary>
    public int GroupSize => Atom.Space.IsComplex ? 2 * Shape[1] : Shape[0];

    /// <summary>Its radius or total.</summary>
    public double Size => Operators.Bound.Evaluate(Atom.Parameter);

    public double Epsilon { get; } = Precision.Of<T>().Epsilon;
}
