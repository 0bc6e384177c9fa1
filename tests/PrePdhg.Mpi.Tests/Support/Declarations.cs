using System.Numerics;

namespace PrePdhg.Mpi.Tests;

internal static partial class Declarations
{
    [GenerateSolver]
    public static Problem Inpaint(Tensor<double> image, Tensor<double> mask) =>
        Problem.Over(image.Lengths).F(mask * EqualTo(image)).G(Gradient2D >> Weights(mask) + Identity >> L21);

    [GenerateSolver]
    public static Problem Plate(Tensor<double> heights, Tensor<double> mask) =>
        Problem.Over(heights.Lengths).F(mask * SquaredL2.Around(heights)).G(Gradient2D >> SymmetrizedGradient2D >> SquaredL2);

    [GenerateSolver]
    public static Problem Cycles(Tensor<double> image) =>
        Problem.Over(image.Lengths).F(SquaredL2.Around(image)).G(Gradient2D >> 0.1 * L21).M1(Metric.Multigrid);

    [GenerateSolver]
    public static Problem Split(Tensor<double> image)
    {
        Variable u = Variable.Over(image.Lengths), rest = Variable.Over(image.Lengths);
        return Problem.Over(u, rest).F(rest >> L1).G(u >> Gradient2D >> 0.6 * L21).Constraint(u + rest, image);
    }

    [GenerateSolver]
    public static Problem Tgv(Tensor<double> image)
    {
        Variable u = Variable.Over(image.Lengths), w = Variable.Over([2, .. image.Lengths]);
        return Problem.Over(u, w)
            .F(u >> 10 * SquaredL2.Around(image))
            .G((u >> Gradient2D) - w >> L21)
            .G(w >> SymmetrizedGradient2D >> 2 * L21);
    }

    [GenerateSolver]
    public static Problem SlopeLimits(Tensor<double> image, double limit) =>
        Problem.Over(image.Lengths).F(SquaredL2.Around(image)).G(Gradient2D >> Box(-limit, limit));

    [GenerateSolver]
    public static Problem DataAsTerm(Tensor<double> volume) =>
        Problem.Over(volume.Lengths).G(Weights(volume) >> L1.Around(0.3)).G(Gradient3D >> 0.1 * L21);

    [GenerateSolver]
    public static Problem Columns(Tensor<double> image) =>
        Problem.Over(image.Lengths).F(SquaredL2.Around(image)).G(Stencil((0, 0, -1), (1, 0, 1)) >> Box(-0.1, 0.1));

    [GenerateSolver]
    public static Problem Pinned(Tensor<double> image, double room, double limit) =>
        Problem.Over(image.Lengths).F(Box(-room, room).Around(image)).G(Gradient2D >> Box(-limit, limit));

    [GenerateSolver]
    public static Problem Sloping(Tensor<double> costs) => Problem.Over(costs.Lengths).F(Linear(costs)).G(Gradient2D >> L1);

    [GenerateSolver]
    public static Problem Phases(Tensor<Complex> image) =>
        Problem.OverComplex(image.Lengths).F(4 * SquaredL2.Around(image)).G(Gradient2D >> L21);

    [GenerateSolver]
    public static Problem Lopsided(Tensor<double> image) =>
        Problem.Over(image.Lengths).F(4 * SquaredL2.Around(image)).G(Stencil((-2, 0, 1), (0, 1, -2), (1, -1, 1)) >> L1);

    [GenerateSolver]
    public static Problem Ball(Tensor<double> image, double radius) =>
        Problem.Over(image.Lengths).F(L2Ball(radius).Around(image)).G(Gradient2D >> L21);

    [GenerateSolver]
    public static Problem Budget(Tensor<double> image, Tensor<double> prices) =>
        Problem.Over(image.Lengths).F(4 * SquaredL2.Around(image)).G(Gradient2D >> L1).G(HalfSpace(prices, 10));

    [GenerateSolver]
    public static Problem Flux(Tensor<double> excess) => Problem.Over([2, .. excess.Lengths]).F(L21).Constraint(Divergence2D, excess);

    [GenerateSolver]
    public static Problem VolumeFlux(Tensor<double> excess) =>
        Problem.Over([3, .. excess.Lengths]).F(L21).Constraint(Divergence(2, 1, 0.5), excess);

    [GenerateSolver]
    public static Problem LowRank(Tensor<double> image) => Problem.Over(image.Lengths).F(NuclearNorm).G(L1.Around(image));

    [GenerateSolver]
    public static Problem Wrapped(Tensor<double> image) =>
        Problem.Over(image.Lengths).F(L1.Around(image)).G(Gradient(1, 1, Edges.Periodic) >> 0.6 * L1);

    [GenerateSolver]
    public static Problem FarWrapped(Tensor<double> volume) =>
        Problem.Over(volume.Lengths).F(3 * SquaredL2.Around(volume))
            .G(Gradient3D >> 0.5 * L1)
            .G(Gradient(1, 2, 3, Edges.Periodic) >> Divergence(1, 1, 1, Edges.Periodic) >> 0.1 * L1);

    [GenerateSolver]
    public static Problem BlurredSlices(Tensor<double> volume) =>
        Problem.Over(volume.Lengths)
            .F(20 * LeastSquares(Convolution(Tensor.Create([0.1, 0.2, 0.4, 0.3], [2, 2])), volume))
            .G(Gradient3D >> L21);

    [GenerateSolver]
    public static Problem Spectra(Tensor<double> volume) =>
        Problem.Over(volume.Lengths).F(5 * SquaredL2.Around(volume)).G(Dct(2) >> L1).G(Gradient3D >> 0.2 * L1);

    [GenerateSolver]
    public static Problem SpectralSlopes(Tensor<double> image) =>
        Problem.Over(image.Lengths).F(L1.Around(image)).G(Gradient2D >> Dct(1) >> L1);
}
