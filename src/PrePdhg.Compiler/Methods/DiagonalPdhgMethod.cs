using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;

namespace PrePdhg.Compiler.Methods;

/// <summary>PDHG with the diagonal metrics of Pock and Chambolle.</summary>
internal sealed class DiagonalPdhgMethod() : MethodDefinition("DiagonalPdhg")
{
    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "diagonally preconditioned PDHG", _ => new(MetricKind.Diagonal), extrapolation: 1)];

    public override StepSizes Steps(StepSite site) => new(site.Same(1), site.Same(1));
}
