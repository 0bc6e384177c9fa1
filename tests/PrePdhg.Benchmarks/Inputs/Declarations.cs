using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>Problems whose metrics or steps the ready-made models do not offer.</summary>
internal static partial class Declarations
{
    [GenerateSolver]
    public static Problem FixedVolume(Tensor<double> noisy) =>
        Problem.Over(noisy.Lengths)
            .F(L1.Around(noisy))
            .G(Gradient3D >> L1)
            .By(Method.IPrePdhg(0.01, 1));

    [GenerateSolver]
    public static Problem Tgv(Tensor<double> noisy, double alpha)
    {
        Variable u = Variable.Over(noisy.Lengths), slope = Variable.Over(2, noisy.Lengths[0], noisy.Lengths[1]);
        return Problem.Over(u, slope)
            .F(u >> SquaredL2.Around(noisy))
            .G((u >> Gradient2D) - slope >> alpha * L21)
            .G(slope >> SymmetrizedGradient2D >> 2 * alpha * L21);
    }

    /// <summary>CT with the metrics (4.6) of Liu, Xu and Yin.</summary>
    [GenerateSolver]
    public static Problem DiagonalCt(SparseMatrix projector, Tensor<double> sinogram) =>
        Problem.Over(256, 256)
            .G(Matrix(projector) >> SquaredL2.Around(sinogram), Metric.Diagonal)
            .G(Gradient2D >> L1)
            .By(Method.IPrePdhg(0.01, 2));

    /// <summary>PrePDHG as in their Table 1, with each dual step solved by FISTA.</summary>
    [GenerateSolver]
    public static Problem ExactTvL1(Tensor<double> noisy) =>
        Problem.Over(noisy.Lengths)
            .F(L1.Around(noisy))
            .G(Gradient2D >> L1, Metric.Gram(Inner.Fista(10_000).Until(1e-5)))
            .By(Method.IPrePdhg(0.1));

    /// <summary>The same for their Table 2.</summary>
    [GenerateSolver]
    public static Problem ExactCut(Tensor<double> unary, Tensor<double> edges) =>
        Problem.Over(unary.Lengths)
            .F(Linear(unary) + Box(0, 1))
            .G(Gradient2D >> Weights(edges) >> L1, Metric.Gram(Inner.Fista(10_000).Until(1e-5)))
            .By(Method.IPrePdhg(10));
}
