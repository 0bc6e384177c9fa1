using System.Numerics;

namespace PrePdhg.Models;

public static partial class Problems
{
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
        Tensor<double> measured = Measured(kspace, maps);
        return Problem.OverComplex(measured.Lengths)
            .Smooth(Coils(maps) >> Fourier(centered: true) >> Mask(measured) >> SquaredL2.Around(kspace))
            .G(Gradient2D >> lambda * L21);
    }

    private static Tensor<double> Measured(Tensor<Complex> kspace, Tensor<Complex> maps)
    {
        ArgumentNullException.ThrowIfNull(kspace);
        ArgumentNullException.ThrowIfNull(maps);
        if (kspace.Rank != 3 || !kspace.Lengths.SequenceEqual(maps.Lengths))
        {
            throw new ArgumentException(
                $"The k-space is {Describe(kspace.Lengths)} and the maps are {Describe(maps.Lengths)}; both must be coils × rows × columns.",
                nameof(maps));
        }

        var samples = new Complex[kspace.FlattenedLength];
        kspace.FlattenTo(samples);
        var mask = new double[kspace.Lengths[1] * kspace.Lengths[2]];
        for (int start = 0; start < samples.Length; start += mask.Length)
        {
            for (int k = 0; k < mask.Length; k++)
            {
                if (samples[start + k] != Complex.Zero) mask[k] = 1;
            }
        }

        return Tensor.Create(mask, kspace.Lengths[1..]);
    }
}
