using System.Numerics;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Textbook;

/// <summary>Variational imaging models, each declared as a textbook states it, with no method or metric.</summary>
internal static partial class Formulations
{
    private static LinearOperator Hessian => Gradient2D >> SymmetrizedGradient2D;

    [GenerateSolver]
    public static Problem Rof(Tensor<double> noisy, double alpha) =>
        Problem.Over(noisy.Lengths)
            .F(SquaredL2.Around(noisy))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem VolumeRof(Tensor<double> noisy, double alpha) =>
        Problem.Over(noisy.Lengths)
            .F(SquaredL2.Around(noisy))
            .G(Gradient3D >> alpha * L21);

    [GenerateSolver]
    public static Problem PoissonDenoising(Tensor<double> counts, double alpha) =>
        Problem.Over(counts.Lengths)
            .F(Poisson(counts))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem KnownNoise(Tensor<double> noisy, double radius) =>
        Problem.Over(noisy.Lengths)
            .F(L2Ball(radius).Around(noisy))
            .G(Gradient2D >> L21);

    [GenerateSolver]
    public static Problem LipschitzFit(Tensor<double> noisy, double steepest) =>
        Problem.Over(noisy.Lengths)
            .F(SquaredL2.Around(noisy))
            .G(Gradient2D >> GroupBall(steepest));

    [GenerateSolver]
    public static Problem Inpainting(Tensor<double> picture, Tensor<double> known) =>
        Problem.Over(picture.Lengths)
            .F(known * EqualTo(picture))
            .G(Gradient2D >> L21);

    [GenerateSolver]
    public static Problem WaveletInpainting(Tensor<double> picture, Tensor<double> known, double alpha) =>
        Problem.Over(picture.Lengths)
            .F(known * SquaredL2.Around(picture))
            .G(Wavelet(3, 2) >> alpha * L1);

    [GenerateSolver]
    public static Problem TvDepth(Tensor<double> depth, Tensor<double> known, double alpha) =>
        Problem.Over(depth.Lengths)
            .F(known * SquaredL2.Around(depth))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem ThinPlate(Tensor<double> depth, Tensor<double> known, double alpha) =>
        Problem.Over(depth.Lengths)
            .F(known * SquaredL2.Around(depth))
            .G(Hessian >> alpha * SquaredL2);

    [GenerateSolver]
    public static Problem TgvDepth(Tensor<double> depth, Tensor<double> known, double alpha)
    {
        Variable u = Variable.Over(depth.Lengths), w = Variable.Over([2, .. depth.Lengths]);
        return WithTgv(Problem.Over(u, w).F(u >> known * SquaredL2.Around(depth)), u, w, alpha);
    }

    [GenerateSolver, GenerateSolver<float>(Name = "TgvSolverSingle")]
    public static Problem Tgv(Tensor<double> noisy, double alpha)
    {
        Variable u = Variable.Over(noisy.Lengths), w = Variable.Over([2, .. noisy.Lengths]);
        return WithTgv(Problem.Over(u, w).F(u >> SquaredL2.Around(noisy)), u, w, alpha);
    }

    [GenerateSolver]
    public static Problem TgvL1(Tensor<double> noisy, double alpha)
    {
        Variable u = Variable.Over(noisy.Lengths), w = Variable.Over([2, .. noisy.Lengths]);
        return WithTgv(Problem.Over(u, w).F(u >> L1.Around(noisy)), u, w, alpha);
    }

    [GenerateSolver]
    public static Problem TgvDeblurring(Tensor<double> blurred, Tensor<double> kernel, double alpha)
    {
        Variable u = Variable.Over(blurred.Lengths), w = Variable.Over([2, .. blurred.Lengths]);
        return WithTgv(Problem.Over(u, w).G(u >> Convolution(kernel) >> SquaredL2.Around(blurred)), u, w, alpha);
    }

    [GenerateSolver]
    public static Problem InfimalConvolution(Tensor<double> noisy, double alpha, double beta)
    {
        Variable steps = Variable.Over(noisy.Lengths), ramps = Variable.Over(noisy.Lengths);
        return Problem.Over(steps, ramps)
            .G(steps + ramps >> SquaredL2.Around(noisy))
            .G(steps >> Gradient2D >> alpha * L21)
            .G(ramps >> Hessian >> beta * L21);
    }

    /// <summary>After Vese and Osher: the texture is the divergence of a small field.</summary>
    [GenerateSolver]
    public static Problem CartoonAndTexture(Tensor<double> picture, double alpha, double mu)
    {
        Variable cartoon = Variable.Over(picture.Lengths), field = Variable.Over([2, .. picture.Lengths]);
        return Problem.Over(cartoon, field)
            .F(field >> mu * L21)
            .G(cartoon + (field >> Divergence2D) >> SquaredL2.Around(picture))
            .G(cartoon >> Gradient2D >> alpha * L21);
    }

    /// <summary>One linearisation of the constancy of brightness.</summary>
    [GenerateSolver]
    public static Problem OpticalFlow(Tensor<double> down, Tensor<double> across, Tensor<double> change, double lambda)
    {
        Variable u = Variable.Over(change.Lengths), v = Variable.Over(change.Lengths);
        return Problem.Over(u, v)
            .G((u >> Weights(down)) + (v >> Weights(across)) >> lambda * L1.Around(change))
            .G(u >> Gradient2D >> L21)
            .G(v >> Gradient2D >> L21);
    }

    [GenerateSolver]
    public static Problem PhaseUnwrapping(Tensor<double> wrappedDifferences) =>
        Problem.Over(wrappedDifferences.Lengths[1..])
            .G(Gradient2D >> L1.Around(wrappedDifferences));

    [GenerateSolver]
    public static Problem UnbalancedTransport(Tensor<double> surplus, double price)
    {
        Variable flux = Variable.Over([2, .. surplus.Lengths]), source = Variable.Over(surplus.Lengths);
        return Problem.Over(flux, source)
            .F(flux >> L21)
            .F(source >> price * L1)
            .Constraint((flux >> Divergence2D) + source, surplus);
    }

    /// <summary>A loaded membrane that lies on an obstacle.</summary>
    [GenerateSolver]
    public static Problem Obstacle(Tensor<double> obstacle, double load) =>
        Problem.Over(obstacle.Lengths)
            .F(Linear(load) + NonNegative.Around(obstacle))
            .G(Gradient2D >> SquaredL2);

    [GenerateSolver]
    public static Problem Labelling(Tensor<double> costs, double alpha) =>
        Problem.Over(costs.Lengths)
            .F(Linear(costs) + GroupSimplex(4))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem Deblurring(Tensor<double> blurred, Tensor<double> kernel, double alpha) =>
        Problem.Over(blurred.Lengths)
            .G(Convolution(kernel) >> SquaredL2.Around(blurred))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem PoissonDeconvolution(Tensor<double> counts, Tensor<double> kernel) =>
        Problem.Over(counts.Lengths)
            .F(NonNegative)
            .G(Convolution(kernel) >> Poisson(counts));

    [GenerateSolver]
    public static Problem VolumeDeconvolution(Tensor<double> counts, Tensor<double> kernel, double alpha) =>
        Problem.Over(counts.Lengths)
            .F(NonNegative)
            .G(Convolution(kernel) >> Poisson(counts))
            .G(Gradient3D >> alpha * L21);

    [GenerateSolver]
    public static Problem Tomography(ScanGeometry scan, Tensor<double> sinogram, double alpha) =>
        Problem.Over(scan.ImageLengths)
            .F(NonNegative)
            .G(Projection(scan) >> SquaredL2.Around(sinogram))
            .G(Gradient2D >> alpha * L21);

    [GenerateSolver]
    public static Problem Sense(Tensor<Complex> kspace, Tensor<Complex> maps, Tensor<double> sampled, double alpha) =>
        Problem.OverComplex(sampled.Lengths)
            .G(Coils(maps) >> Fourier(centered: true) >> Mask(sampled) >> SquaredL2.Around(kspace))
            .G(Gradient2D >> alpha * L21);

    /// <summary>Adds the total generalised variation of u, whose slopes are w.</summary>
    private static Problem WithTgv(Problem problem, Variable u, Variable w, double alpha) =>
        problem
            .G((u >> Gradient2D) - w >> alpha * L21)
            .G(w >> SymmetrizedGradient2D >> 2 * alpha * L21);
}
