namespace PrePdhg.Benchmarks.Rows;

/// <summary>What a solver costs when it is given one frame after another.</summary>
internal static class ReuseRows
{
    private const double Noise = 0.1;

    public static IEnumerable<Outcome> Video(Settings settings)
    {
        int side = settings.Pick(512, 64);
        double[] scene = Synthetic.Picture(side);
        yield return Frames(
            settings,
            "ROF",
            Fidelity.L2,
            TotalVariation.Isotropic,
            1 / Noise,
            seed => Synthetic.WithGaussianNoise(scene, Noise, seed));
        yield return Frames(
            settings,
            "TV-L1",
            Fidelity.L1,
            TotalVariation.Anisotropic,
            1,
            seed => Synthetic.WithImpulses(Synthetic.WithGaussianNoise(scene, 0.01, seed)));
    }

    // All but the iterations is what a frame takes when it is allowed none.
    private static Outcome Frames(
        Settings settings, string name, Fidelity fidelity, TotalVariation tv, double lambda, Func<int, double[]> draw)
    {
        int side = (int)Math.Sqrt(draw(0).Length);
        Tensor<double>[] frames = [.. Enumerable.Range(0, 8).Select(seed => Arrays.Shaped(draw(seed), side, side))];
        Tensor<double>[] result = [Arrays.Shaped(new double[side * side], side, side)];
        Solver<double> solver = Problems.DenoiseSolver(frames[0], lambda, fidelity, tv);
        long allocated = 0;
        double Play(SolveOptions options) => Timing.Seconds(() =>
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            foreach (Tensor<double> frame in frames)
            {
                Problems.UpdateDenoiseSolver(solver, frame, lambda, fidelity, tv);
                Solution<double> solution = solver.SolveInto(result, options);
                if (options.Tolerance > 0) Check.Certified(name, solution);
            }

            allocated = (GC.GetTotalAllocatedBytes(precise: true) - before) / frames.Length;
        }) / frames.Length;

        Pair times = Timing.Compare(settings, () => Play(Trial.Exactly(0)), () => Play(Trial.Until(1e-6)));
        return new(
            $"{name}, {side}², 1e-6: a frame outside its iterations",
            "the whole frame",
            times,
            Target.AtMost(0.05),
            $"a frame allocates {allocated >> 10} KiB");
    }
}
