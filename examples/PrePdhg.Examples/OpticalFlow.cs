namespace PrePdhg.Examples;

// TV-L1 optical flow for a motion of under a pixel: the brightness is constant along (down, right), to first order.
internal static partial class OpticalFlow
{
    [GenerateSolver]
    private static Problem Track(int n, double[] dy, double[] dx, double[] fall, double lambda)
    {
        Variable down = Variable.Over(n, n), right = Variable.Over(n, n);
        return Problem.Over(down, right)
            .G((down >> Weights(dy)) + (right >> Weights(dx)) >> lambda * L1.Around(fall))
            .G((down >> Gradient2D >> L21) + (right >> Gradient2D >> L21));
    }

    public static bool Run()
    {
        const int n = 128;
        double[] Draw(Func<int, int, double> pixel) => [.. Enumerable.Range(0, n * n).Select(i => pixel(i / n, i % n))];

        // A disc moves down and to the left, over a background that moves to the right.
        static (double Y, double X) Motion(int y, int x) => double.Hypot(y - 64, x - 64) < 36 ? (0.3, -0.2) : (0, 0.2);
        double[] dy = Draw((y, x) => Scenes.Texture(y + 0.5, x) - Scenes.Texture(y - 0.5, x));
        double[] dx = Draw((y, x) => Scenes.Texture(y, x + 0.5) - Scenes.Texture(y, x - 0.5));
        double[] fall = Draw((y, x) => Scenes.Texture(y, x) - Scenes.Texture(y - Motion(y, x).Y, x - Motion(y, x).X));

        Solution<double> s = TrackSolver(n, dy, dx, fall, lambda: 30).Solve(new SolveOptions { Tolerance = 1e-3 });
        double error = Draw((y, x) => double.Hypot(s.X[y, x] - Motion(y, x).Y, s.Variables[1][y, x] - Motion(y, x).X)).Average();
        Console.WriteLine($"{s}\nThe mean error of the flow is {error:F3} pixels.");
        Gallery.Show("flow", n, Draw((y, x) => Scenes.Texture(y, x)), s.X.Select(v => 0.5 + v), s.Variables[1].Select(v => 0.5 + v));
        return s.Status == SolveStatus.Solved && error < 0.02;
    }
}
