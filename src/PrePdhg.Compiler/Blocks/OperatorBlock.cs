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

/// <summary>How an operator without taps takes its input. All but complex ones act on real and imaginary parts alike.</summary>
internal enum InputKind
{
    /// <summary>As items along one or more trailing axes.</summary>
    Lines,

    /// <summary>As items along two or more trailing axes.</summary>
    Planes,

    /// <summary>As a whole.</summary>
    Flat,

    /// <summary>As complex numbers.</summary>
    Complex,
}

/// <summary>An operator without taps. The library has a half that gives its shape and applies it between loops.</summary>
internal abstract class WholeOperatorBlock(string name, InputKind takes) : OperatorBlock(name)
{
    /// <summary>How many trailing axes it mixes, whatever its data.</summary>
    public int LeastRank => takes == InputKind.Planes ? 2 : 1;

    public bool IsComplex => takes == InputKind.Complex;

    public bool IsFlat => takes == InputKind.Flat;

    /// <summary>Whether its output may be several times the size of its input.</summary>
    public virtual bool Expands => false;

    public abstract Spectrum SpectrumOf(Node node);

    public override Linear Read(OperatorSite site)
    {
        Linear input = IsComplex ? site.Argument.AsComplex() : site.Argument;
        return new Opaque(site.Node, site.Transposed, input, Space.Of(input.Space.IsComplex));
    }
}
