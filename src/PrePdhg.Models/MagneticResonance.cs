using System.Numerics;
using PrePdhg.Engines.Probing;

namespace PrePdhg.Models;

public static partial class Problems
{
    private const int WaveletLevels = 4;

    /// <summary>
    /// Parallel MRI: ½‖MFSu − kspace‖² + λ · TV(u) over a complex image, by the automatic method. F is the centred unitary DFT, and M keeps
    /// the frequencies that are not zero in some coil. The TV is isotropic over both directions and both parts. Read
    /// <see cref="Solution{T}.ComplexX"/>.
    /// </summary>
    /// <param name="kspace">[coils, rows, columns], with zeros where nothing was measured.</param>
    /// <param name="maps">The coils' sensitivities S, in the same shape.</param>
    /// <param name="lambda">The weight of the total variation.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "MriSolverSingle")]
    public static Problem Mri(Tensor<Complex> kspace, Tensor<Complex> maps, double lambda)
    {
        Tensor<double> measured = Measured(RequireCoilsOfAPlane(kspace, maps));
        return Problem.OverComplex(measured.Lengths)
            .Smooth(Coils(maps) >> Fourier(centered: true) >> Mask(measured) >> SquaredL2.Around(kspace))
            .G(Gradient2D >> lambda * L21);
    }

    /// <summary>The same for a plane or a volume, with either prior. With several sets of maps, u has an image for each.</summary>
    /// <param name="kspace">[coils, rows, columns] or [coils, slices, rows, columns], with zeros where nothing was measured.</param>
    /// <param name="maps">In the same shape, or with an axis of sets after the coils.</param>
    /// <param name="lambda">The weight of the prior.</param>
    /// <param name="prior">The prior.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "SenseSolverSingle")]
    public static Problem Sense(Tensor<Complex> kspace, Tensor<Complex> maps, double lambda, MriPrior prior = MriPrior.TotalVariation)
    {
        int axes = AxesOfScan(kspace, maps);
        return SenseBy(Fourier(axes, centered: true), kspace, maps, axes).G(PriorOf(prior, axes, lambda));
    }

    /// <summary>The same for samples off the grid, such as radial or spiral ones.</summary>
    /// <param name="samples">The coils, and then the trajectory's other axes. Those that are zero in all coils are left out.</param>
    /// <param name="trajectory">As for <see cref="NonUniformFourier"/>, with two or three entries on its first axis.</param>
    /// <param name="maps">The coils, any axis of sets, and the image's axes.</param>
    /// <param name="lambda">The weight of the prior.</param>
    /// <param name="prior">The prior.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "SenseOffGridSolverSingle")]
    public static Problem SenseOffGrid(
        Tensor<Complex> samples, Tensor<double> trajectory, Tensor<Complex> maps, double lambda, MriPrior prior = MriPrior.TotalVariation)
    {
        int axes = AxesOfScan(samples, trajectory, maps);
        return SenseBy(NonUniformFourier(trajectory, maps.Lengths[^axes..]), samples, maps, axes).G(PriorOf(prior, axes, lambda));
    }

    /// <summary>Shows the samples that an image would give, as all real parts and then all imaginary ones, a coil at a time.</summary>
    internal static void Simulate(LinearOperator transform, Tensor<Complex> maps, int axes, double[] image, Action<int, Span<double>> visit)
    {
        var probe = new OperatorProbe(Problem.OverComplex(maps.Lengths[1..]), SeenByCoils(maps, axes) >> transform, isForOneProduct: true);
        probe.Stream(image, visit);
    }

    /// <summary>1 for each frequency that is not zero in some coil, and otherwise 0.</summary>
    internal static Tensor<double> Measured(Tensor<Complex> kspace)
    {
        ReadOnlySpan<Complex> samples = Entries.Of(kspace);
        var mask = new double[samples.Length / kspace.Lengths[0]];
        for (int start = 0; start < samples.Length; start += mask.Length)
        {
            for (int k = 0; k < mask.Length; k++)
            {
                if (samples[start + k] != Complex.Zero) mask[k] = 1;
            }
        }

        return Tensor.Create(mask, kspace.Lengths[1..]);
    }

    private static LinearOperator SeenByCoils(Tensor<Complex> maps, int axes) =>
        maps.Rank > axes + 1 ? Coils(maps) >> SumAlong(1) : Coils(maps);

    private static Problem SenseBy(LinearOperator transform, Tensor<Complex> samples, Tensor<Complex> maps, int axes) =>
        Problem.OverComplex(maps.Lengths[1..])
            .Smooth(SeenByCoils(maps, axes) >> transform >> Mask(Measured(samples)) >> SquaredL2.Around(samples));

    private static Term PriorOf(MriPrior prior, int axes, double lambda) => prior switch
    {
        MriPrior.TotalVariation => (axes == 3 ? Gradient3D : Gradient2D) >> lambda * L21,
        MriPrior.Wavelet => Wavelet(WaveletLevels, vanishingMoments: 2, axes) >> lambda * L1,
        _ => throw new ArgumentOutOfRangeException(nameof(prior)),
    };

    private static Tensor<Complex> RequireCoilsOfAPlane(Tensor<Complex> kspace, Tensor<Complex> maps)
    {
        ArgumentNullException.ThrowIfNull(kspace);
        ArgumentNullException.ThrowIfNull(maps);
        return kspace.Rank == 3 && kspace.Lengths.SequenceEqual(maps.Lengths)
            ? kspace
            : throw Misfit(kspace, maps, "both must be coils × rows × columns");
    }

    private static int AxesOfScan(Tensor<Complex> kspace, Tensor<Complex> maps)
    {
        ArgumentNullException.ThrowIfNull(kspace);
        ArgumentNullException.ThrowIfNull(maps);
        int axes = kspace.Rank - 1;
        return FitsCoils(kspace, maps, axes) && maps.Lengths.EndsWith(kspace.Lengths[1..])
            ? axes
            : throw Misfit(kspace, maps, "both must have the coils first, and the same two or three axes last");
    }

    private static int AxesOfScan(Tensor<Complex> samples, Tensor<double> trajectory, Tensor<Complex> maps)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(maps);
        int axes = (int)ShapeOf(trajectory)[0];
        return FitsCoils(samples, maps, axes) && samples.Lengths[1..].SequenceEqual(trajectory.Lengths[1..])
            ? axes
            : throw Misfit(samples, maps, $"both must have the coils first, and fit a trajectory of {Describe(trajectory.Lengths)}");
    }

    private static bool FitsCoils(Tensor<Complex> kspace, Tensor<Complex> maps, int axes) =>
        axes is 2 or 3 && maps.Rank - axes is 1 or 2 && maps.Lengths[0] == kspace.Lengths[0];

    private static ArgumentException Misfit(Tensor<Complex> kspace, Tensor<Complex> maps, string rule) =>
        new($"The k-space is {Describe(kspace.Lengths)} and the maps are {Describe(maps.Lengths)}; {rule}.", nameof(maps));
}
