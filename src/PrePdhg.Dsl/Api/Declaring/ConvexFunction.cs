using System.Numerics.Tensors;
using PrePdhg.Blocks;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Probing;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>A closed convex function of an array of any shape. Start from <see cref="Functions"/>.</summary>
public sealed class ConvexFunction
{
    internal ConvexFunction(FusedFunctionBlock block, params Node[] arguments) => Node = new Node(block, arguments);

    private ConvexFunction(Node node) => Node = node;

    internal Node Node { get; }

    /// <summary>The conjugate, f*(u) = sup ⟨u, y⟩ − f(y).</summary>
    public ConvexFunction Conjugate => new(new FunctionConjugate(), Node);

    /// <summary>
    /// The sum. It must keep a closed-form prox: any one block, plus <see cref="Functions.SquaredL2"/> and
    /// <see cref="Functions.Linear"/> terms, plus boxes if the block acts entry by entry.
    /// </summary>
    public static ConvexFunction operator +(ConvexFunction left, ConvexFunction right) =>
        new(new FunctionSum(), Given(left).Node, Given(right).Node);

    /// <summary>
    /// The function times a weight that is not negative. An array weighs each entry, and where it is zero it also lifts a box.
    /// </summary>
    public static ConvexFunction operator *(Values weight, ConvexFunction function) =>
        new(new FunctionMultiple(), weight.Node, Given(function).Node);

    /// <summary>The same, with the weight on the right.</summary>
    public static ConvexFunction operator *(ConvexFunction function, Values weight) => weight * function;

    /// <summary>The function divided by a positive number.</summary>
    public static ConvexFunction operator /(ConvexFunction function, double divisor) =>
        new(new FunctionQuotient(), Given(function).Node, Node.Number(divisor));

    /// <summary>The shifted function y ↦ f(y − center).</summary>
    public ConvexFunction Around(Values center) => new(new FunctionShift(), Node, center.Node);

    /// <summary>f(y), which is +∞ if y lies outside the domain by more than rounding. It is interpreted: use it for checks.</summary>
    public double ValueAt(Tensor<double> y) => Probes.Of(this, Given(y).Lengths).Value(Probes.Flat(y));

    /// <summary>argmin over p of step · f(p) + ½‖p − y‖². It is interpreted: use it for checks.</summary>
    public Tensor<double> Prox(Tensor<double> y, double step)
    {
        Positive(step);
        return Tensor.Create(Probes.Of(this, Given(y).Lengths).Prox(Probes.Flat(y), step), y.Lengths);
    }

    /// <summary>The function of x in notation.</summary>
    public override string ToString() => Printing.Of(Operators.Identity >> this);

    /// <summary>A block that may couple all its entries, which must come with its run-time half.</summary>
    internal static ConvexFunction Whole<THalf>(params Node[] arguments)
        where THalf : WholeFunctionBlock, IFunctionHalf, new() => new(new Node(new THalf(), arguments));

    /// <summary>A block with the formulas of <typeparamref name="TFunction"/>.</summary>
    internal static ConvexFunction Pointwise<TFunction>(PointwiseBlock block, params Node[] arguments)
        where TFunction : IPointwiseFunction => new(new Node(block, arguments) { Payload = new PointwiseCode<TFunction>() });
}
