using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>One use of an operator block.</summary>
/// <param name="Storage">Takes its data.</param>
/// <param name="Variables">Those that the problem lists; none if it was declared by its shape.</param>
/// <param name="Node">The use.</param>
/// <param name="Input">What it is applied to; none where there are several variables and it must name one.</param>
/// <param name="Transposed">Whether the adjoint is wanted.</param>
internal sealed record OperatorSite(Storage Storage, Unknown[] Variables, Node Node, Linear? Input, bool Transposed = false)
{
    /// <summary>The problem's intercept, where the operator may use it.</summary>
    public Unknown? Intercept { get; init; }

    /// <summary>The input, for a block that needs one.</summary>
    public Linear Argument =>
        Input ?? throw new PlanException("With several variables, a term must say which it acts on, as in x >> Gradient2D.", Node);

    public Linear Read() => ((OperatorBlock)Node.Definition).Read(this);

    /// <summary>The same site, for an argument that is an operator.</summary>
    public OperatorSite Operand(int argument) => this with { Node = Node[argument] };

    /// <summary>The stencil applied to the input, or its adjoint if that is wanted.</summary>
    public Linear Apply(Stencil stencil)
    {
        Stencil oriented = Transposed ? stencil.Transposed() : stencil;
        bool isComplex = Argument.Space.IsComplex;
        return new Stenciled(isComplex ? oriented.OnBothParts() : oriented, Argument, Space.Of(isComplex));
    }
}
