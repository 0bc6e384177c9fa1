namespace PrePdhg.Examples;

// Finds a picture with three times the resolution of a camera whose pixels average 3 × 3 points.
internal static partial class SuperResolution
{
    private static LinearOperator Camera => Convolution(Tensor.Create([.. Enumerable.Repeat(1.0 / 9, 9)], [3, 3]), EdgeRule.Unknown) >> Downsample(3);

    [GenerateSolver]
    private static Problem Enlarge(Tensor<double> small, double lambda) =>
        Problem.Over(3 * small.Lengths[0], 3 * small.Lengths[1])
            .G(Camera >> lambda * SquaredL2.Around(small))
            .G(Gradient2D >> L21);

    public static bool Run()
    {
        const int n = 129;
        Tensor<double> truth = Scenes.Shapes(n, [0.1, 0.9, 0.5, 0.7, 0.3]);
        Tensor<double> small = Pictures.WithGaussianNoise(Camera.Apply(truth), 0.005);

        Solution<double> s = EnlargeSolver(small, lambda: 2000).Solve(new SolveOptions { Tolerance = 1e-4 });
        Tensor<double> blocks = Tensor.Create([.. Enumerable.Range(0, n * n).Select(i => small[i / n / 3, i % n / 3])], [n, n]);
        double before = Pictures.Psnr(blocks, truth, 1), after = Pictures.Psnr(s.X, truth, 1);
        Console.WriteLine($"{s}\nThe PSNR rose from {before:F1} to {after:F1} dB.");
        Gallery.Show("super-resolution", n, blocks, s.X);
        return s.Status == SolveStatus.Solved && after > before + 2;
    }
}
