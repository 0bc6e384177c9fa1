using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Convolution, which is periodic unless a second argument names another rule for the edges.</summary>
internal class ConvolutionBlock() : WholeOperatorBlock("Convolution", InputKind.Lines)
{
    private const int Periodic = 0;

    public override Spectrum SpectrumOf(Node node) => EdgesOf(node) == Periodic ? Spectrum.Fourier : Spectrum.Smoothing;

    /// <summary>The number of its <c>EdgeRule</c>.</summary>
    protected static int EdgesOf(Node node) => node.Arguments.Length > 1 ? node[1].Integer : Periodic;
}
