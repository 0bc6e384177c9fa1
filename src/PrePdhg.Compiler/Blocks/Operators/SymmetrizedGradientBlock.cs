using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>(∂₁w₁, ∂₂w₂, (∂₂w₁ + ∂₁w₂)/√2), whose Euclidean norm is the Frobenius norm of the symmetric part.</summary>
internal sealed class SymmetrizedGradientBlock() : FusedOperatorBlock("SymmetrizedGradient2D")
{
    public override Linear Read(OperatorSite site)
    {
        Offset down = Offset.Along(0, 2);
        Offset right = Offset.Along(1, 2);
        double half = Math.Sqrt(0.5);
        StencilTap[] taps =
        [
            .. Stencil.Difference(output: 0, input: 0, down, 1),
            .. Stencil.Difference(output: 1, input: 1, right, 1),
            .. Stencil.Difference(output: 2, input: 0, right, half),
            .. Stencil.Difference(output: 2, input: 1, down, half),
        ];
        return site.Apply(new Stencil("ℰ", 2, [2], [3], taps));
    }
}
