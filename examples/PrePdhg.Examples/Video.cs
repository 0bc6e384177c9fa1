namespace PrePdhg.Examples;

// Denoises one frame after another with one solver, into one tensor.
internal static partial class Video
{
    [GenerateSolver]
    private static Problem Denoise(Tensor<double> frame, double lambda) =>
        Problem.Over(frame.Lengths).F(lambda * SquaredL2.Around(frame)).G(Gradient2D >> L21);

    public static bool Run()
    {
        const int n = 128;
        Tensor<double> result = Tensor.Create(new double[n * n], [n, n]), noisy = result;
        Solver<double> solver = DenoiseSolver(result, lambda: 10);
        double leastGain = double.PositiveInfinity;
        for (int t = 0; t < 10; t++)
        {
            Tensor<double> clean = Scenes.Shapes(n, [0.1, 0.9, 0.5, 0.7, 0.3], shift: 0.01 * t);
            noisy = Pictures.WithGaussianNoise(clean, 0.1 + (0.01 * t), seed: t);

            UpdateDenoiseSolver(solver, noisy, lambda: 1 / (0.1 + (0.01 * t)));
            Solution<double> s = solver.SolveInto([result]);

            Console.WriteLine($"Frame {t}: {s}");
            if (s.Status != SolveStatus.Solved) return false;
            leastGain = Math.Min(leastGain, Pictures.Psnr(result, clean, 1) - Pictures.Psnr(noisy, clean, 1));
        }

        Console.WriteLine($"Every frame gained at least {leastGain:F1} dB.");
        Gallery.Show("video", n, noisy, result);
        return leastGain > 10;
    }
}
