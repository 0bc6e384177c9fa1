using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>A complex array as a real one, with its real and imaginary parts on a new first axis. Its adjoint joins them.</summary>
internal sealed class PartsBlock() : FusedOperatorBlock("Parts")
{
    public override Linear Read(OperatorSite site)
    {
        if (site.Transposed && site.Argument.Space.IsComplex)
        {
            throw new PlanException("Parts.Adjoint joins two real arrays, but gets a complex one.", site.Node);
        }

        var same = new Stencil("parts ", 0, [2], [2], [new(0, 0, default, default, 1), new(1, 1, default, default, 1)]);
        return new Stenciled(same, site.Transposed ? site.Argument : site.Argument.AsComplex(), Space.Of(isComplex: site.Transposed));
    }
}
