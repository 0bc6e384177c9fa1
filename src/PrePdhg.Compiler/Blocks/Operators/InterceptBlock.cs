using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>
/// One free number, added to every entry of another operator's output. The sum reads it, since it has no shape of its own.
/// </summary>
internal class InterceptBlock() : WholeOperatorBlock("Intercept", InputKind.Lines)
{
    /// <summary>It, in the shape of the operator that it is added to.</summary>
    public static Linear Beside(Linear other, OperatorSite site)
    {
        if (other.Space.IsComplex) throw new PlanException("Intercept is real, and cannot be added to complex values.", site.Node);
        if (site.Transposed || site.Intercept is null)
        {
            throw new PlanException(
                "Intercept has no adjoint, and no place inside LeastSquares or AffineSet. Write a term, as in Matrix(a) + Intercept >> SquaredL2.Around(b).",
                site.Node);
        }

        return new Opaque(site.Node, transposed: false, site.Intercept, new Space()) { Like = other };
    }

    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;

    public override Linear Read(OperatorSite site) =>
        throw new PlanException("Intercept must be added to another operator, as in Matrix(a) + Intercept >> Logistic(labels).", site.Node);
}
