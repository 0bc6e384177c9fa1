namespace PrePdhg.Automatic.Tests;

/// <summary>Bare declarations, with no metric, method or step.</summary>
internal static partial class Declarations
{
    [GenerateSolver, GenerateSolver<float>(Name = "DenoiseSingle")]
    public static Problem Denoise(Tensor<double> noisy, double lambda, bool squared = false, bool isotropic = false) =>
        Problem.Over(noisy.Lengths).F(lambda * (squared ? SquaredL2 : L1).Around(noisy)).G(Gradient2D >> (isotropic ? L21 : L1));

    [GenerateSolver]
    public static Problem Cut(Tensor<double> unary, Tensor<double> edges) =>
        Problem.Over(unary.Lengths).F(Linear(unary) + Box(0, 1)).G(Gradient2D >> Weights(edges) >> L1);

    [GenerateSolver]
    public static Problem Transport(Tensor<double> surplus) =>
        Problem.Over(2, surplus.Lengths[0], surplus.Lengths[1]).F(L21).Constraint(Divergence2D, surplus);

    [GenerateSolver]
    public static Problem Lasso(Tensor<double> a, Tensor<double> b, double lambda) =>
        Problem.Over(a.Lengths[1]).F(lambda * L1).G(Matrix(a) >> SquaredL2.Around(b));

    [GenerateSolver]
    public static Problem Reconstruct(SparseMatrix r, Tensor<double> b, int size, double lambda) =>
        Problem.Over(size, size).G(Matrix(r) >> SquaredL2.Around(b)).G(Gradient2D >> lambda * L1);
}
