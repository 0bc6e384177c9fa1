namespace PrePdhg.Examples;

// Splits a video into a background of low rank, whose light changes, and what moves in front of it.
internal static partial class RobustPca
{
    [GenerateSolver]
    private static Problem Background(Tensor<double> video, double lambda) =>
        Problem.Over(video.Lengths)
            .F(NuclearNorm)
            .G(lambda * L1.Around(video));

    public static bool Run()
    {
        const int frames = 30, n = 64;
        double[] room = [.. Scenes.Shapes(n, [0.3, 0.4, 0.5, 0.6, 0.7])];
        double[] empty = [.. Enumerable.Range(0, frames).SelectMany(t => room.Select((pixel, i) => pixel + (0.2 * Math.Sin(t) * (i % n) / n)))];
        static bool HasBall(int t, int i) => double.Hypot((i / n) - 32 - (20 * Math.Sin(t / 2.0)), (i % n) - 3 - (2 * t)) < 5;
        double[] video = [.. empty.Select((pixel, i) => HasBall(i / (n * n), i % (n * n)) ? 1 : pixel)];

        Solution<double> s = BackgroundSolver(Tensor.Create(video, [frames, n, n]), lambda: 1.0 / n).Solve();
        double[] found = [.. s.X];
        double error = TensorPrimitives.Distance(found, empty) / TensorPrimitives.Norm(empty);
        Console.WriteLine($"{s}\nThe background's relative error is {error:0.0e0}.");

        Range middle = (frames / 2 * n * n)..(((frames / 2) + 1) * n * n);
        Gallery.Show("robust-pca", n, video[middle], found[middle], video[middle].Zip(found[middle], (seen, behind) => seen - behind));

        // So few outliers leave the true background as the exact solution.
        return s.Status == SolveStatus.Solved && error < 1e-4;
    }
}
