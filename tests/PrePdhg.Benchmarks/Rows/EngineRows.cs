namespace PrePdhg.Benchmarks.Rows;

/// <summary>The same iterations by another engine, number of threads or precision.</summary>
internal static class EngineRows
{
    private static readonly (string Name, Method? Method)[] Methods = [("fixed steps", Published.TvL1Method), ("automatic", null)];

    public static IEnumerable<Outcome> Interpreter(Settings settings)
    {
        int side = settings.Pick(256, 128), iterations = settings.Pick(64, 24);
        double[] noisy = Synthetic.NoisyPicture(side), volume = Synthetic.NoisyVolume(side / 8);
        (double[] unary, double[] edges) = (Arrays.Tabulate(noisy.Length, i => 0.5 - noisy[i]), Arrays.Tabulate(2 * noisy.Length, i =>
            1.1 - noisy[i % noisy.Length]));
        Tensor<double> image = Arrays.Shaped(noisy, side, side);
        (Instance Instance, Method? Method, Problem Problem)[] cases =
        [
            (Instance.Denoising(noisy, side, 1)
                .With($"{side}², fixed steps"), Published.TvL1Method, Problems.Denoise(image, 1, method: Published.TvL1Method)),
            (Instance.Denoising(noisy, side, 10, Fidelity.L2, TotalVariation.Isotropic)
                .With($"{side}²"), null, Problems.Denoise(image, 10, Fidelity.L2, TotalVariation.Isotropic)),
            (Instance.Cut(unary, edges, side, side).With($"{side}²"), null, Problems.Segment(
                Arrays.Shaped(unary, side, side), Arrays.Shaped(edges, 2, side, side))),
            (Instance.Volume(volume, side / 8).With($"{side / 8}³"), null, Problems.DenoiseVolume(
                Arrays.Shaped(volume, side / 8, side / 8, side / 8), 1)),
        ];
        foreach ((Instance instance, Method? method, Problem problem) in cases)
        {
            Solver<double> interpreter = problem.Interpret();
            Trial ours = Trial.Warm(instance, Trial.Exactly(iterations), method), theirs = new(instance, () =>
                interpreter.Solve(Trial.Exactly(iterations)));
            Pair times = Timing.Compare(settings, () => ours.Seconds() / iterations, () => theirs.Seconds() / iterations);
            Check.Same(instance.Name, ours.Objective, theirs.Objective, 1e-7);
            yield return new($"{instance.Name}, per iteration, warm", "the interpreter", times, Target.Gain(10));
        }
    }

    public static IEnumerable<Outcome> Threads(Settings settings)
    {
        if (Environment.ProcessorCount < 2) throw new SkippedException("This machine has one core.");
        (int side, SolveOptions options) = LargeGrid(settings);
        Instance instance = Instance.Denoising(Synthetic.NoisyPicture(side), side, 1);
        foreach ((string name, Method? method) in Methods)
        {
            Trial two = Trial.Warm(instance, options, method), one = Trial.Warm(instance, options with { Threads = 1 }, method);
            Pair times = Timing.Compare(settings, two.Seconds, one.Seconds);
            Check.Same(instance.Name, two.Objective, one.Objective, 0);
            yield return new($"TV-L1, {side}², {options.MaxIterations} iterations, {name}, warm", "one thread", times, Target.Gain(1.7));
        }
    }

    public static IEnumerable<Outcome> SinglePrecision(Settings settings)
    {
        (int side, SolveOptions options) = LargeGrid(settings);
        double[] noisy = Synthetic.NoisyPicture(side);
        Instance instance = Instance.Denoising(noisy, side, 1);
        foreach ((string name, Method? method) in Methods)
        {
            Solver<float> solver = Problems.DenoiseSolverSingle(Arrays.Shaped(noisy, side, side), 1, method: method);
            Solution<float> answer = null!;
            Trial theirs = Trial.Warm(instance, options, method);
            Pair times = Timing.Compare(settings, () => Timing.Seconds(() => answer = solver.Solve(options)), theirs.Seconds);
            Check.Same(instance.Name, instance.Objective(Arrays.Flat(answer.X)), theirs.Objective, 1e-4);
            yield return new(
                $"TV-L1, {side}², {options.MaxIterations} iterations, {name}, warm, single precision",
                "double precision",
                times,
                Target.Gain(1.7));
        }
    }

    private static (int Side, SolveOptions Options) LargeGrid(Settings settings) => (settings.Pick(2048, 256), Trial.Exactly(256));
}
