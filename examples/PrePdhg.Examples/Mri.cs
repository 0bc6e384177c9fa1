using System.Numerics;

namespace PrePdhg.Examples;

// Recovers a complex image from a third of its k-space, seen by four coils.
internal static partial class Mri
{
    [GenerateSolver]
    private static Problem Sense(Tensor<Complex> kspace, Tensor<Complex> maps, double[] lines, double lambda) =>
        Problem.OverComplex(maps.Lengths[1..])
            .G(Coils(maps) >> Fourier(centered: true) >> Mask(lines) >> SquaredL2.Around(kspace))
            .G(Gradient2D >> lambda * L21);

    public static bool Run()
    {
        const int n = 128;
        var random = new Random(1);
        Tensor<Complex> head = Tensor.Create([.. Pictures.Phantom(n, 1).Select(level => level * new Complex(0.6, 0.8))], [n, n]);
        Tensor<Complex> maps = Scenes.CoilMaps(4, n);
        double[] lines = [.. Enumerable.Range(0, n).Select(k => Math.Abs(k - (n / 2)) < 5 || random.NextDouble() < 0.28 ? 1.0 : 0)];
        LinearOperator scan = Coils(maps) >> Fourier(centered: true) >> Mask(lines);
        Tensor<Complex> kspace = scan.ApplyComplex(head);

        Solution<double> s = SenseSolver(kspace, maps, lines, lambda: 1e-3).Solve(new SolveOptions { Tolerance = 1e-4 });
        Tensor<Complex> zeroFilled = scan.Adjoint.ApplyComplex(kspace);
        double Error(Tensor<Complex> image) => Math.Sqrt(image.Zip(head, (a, b) => Math.Pow(Complex.Abs(a - b), 2)).Average());
        Console.WriteLine($"{s}\nThe RMS error fell from {Error(zeroFilled):F4} to {Error(s.ComplexX):F4}.");
        Gallery.Show("mri", n, zeroFilled.Select(Complex.Abs), s.ComplexX.Select(Complex.Abs));

        // Without noise, so sparse a gradient is recovered all but exactly.
        return s.Status == SolveStatus.Solved && Error(s.ComplexX) < 0.003;
    }
}
