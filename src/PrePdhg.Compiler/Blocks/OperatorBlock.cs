using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>A member that returns a linear operator.</summary>
internal abstract class OperatorBlock(string name) : Definition("LinearOperator", name)
{
    /// <summary>The expression for it, or for its adjoint, applied to the site's input.</summary>
    public abstract Linear Read(OperatorSite site);
}

/// <summary>An operator that is made of taps or of other operators, and so needs nothing from the library.</summary>
internal abstract class FusedOperatorBlock(string name) : OperatorBlock(name);

/// <summary>What is known of an operator's AᵀA without its data.</summary>
internal enum Spectrum
{
    Unknown,

    /// <summary>AᵀA = AAᵀ = I.</summary>
    Orthogonal,

    /// <summary>The FFT diagonalises the operator.</summary>
    Fourier,

    /// <summary>AᵀA is close to a filter that damps high frequencies, as for a blur or a projection.</summary>
    Smoothing,
}

/// <summary>An operator without taps. The library has a half that gives its shape and applies it between loops.</summary>
internal abstract class WholeOperatorBlock(string name) : OperatorBlock(name)
{
    /// <summary>How many trailing axes it mixes, whatever its data.</summary>
    public virtual int LeastRank => 1;

    public abstract Spectrum SpectrumOf(Node node);

    /// <summary>Whether it is an operator on complex numbers. Any other acts on their real and imaginary parts alike.</summary>
    public virtual bool IsComplex => false;

    /// <summary>Whether it takes its input as a whole, and not as items along trailing axes.</summary>
    public virtual bool IsFlat => false;

    public override Linear Read(OperatorSite site)
    {
        Linear input = IsComplex ? site.Argument.AsComplex() : site.Argument;
        return new Opaque(site.Node, site.Transposed, input, Space.Of(input.Space.IsComplex));
    }
}
