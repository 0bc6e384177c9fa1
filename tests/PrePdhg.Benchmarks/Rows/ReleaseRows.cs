using PrePdhg.Benchmarks.Harness;
using PrePdhg.Benchmarks.Inputs;
using PrePdhg.Benchmarks.Peers;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Denoising, transport and signals against release 1.0.0, each side in a process of its own.</summary>
internal static class ReleaseRows
{
    public static IEnumerable<Outcome> Pictures(Settings settings)
    {
        const int Side = 512;
        var data = new Published(settings);
        double[] noisy = data.Read("man-noisy.png");
        double[] man = Arrays.Shrunk(data.Read("man-clean.png"), Published.ManSide, 2, Side);
        double[] camera = Photographs.Read("camera.png").Values;
        double[] moon = Photographs.Read("moon.png").Values;

        using var release = Release.First();
        yield return Race(settings, release, new("TV-L1", "the paper's", noisy, Published.ManSide, 1, 1e-6), Target.Gain(2));
        foreach ((string name, double[] picture) in new[] { ("man", man), ("camera", camera), ("moon", moon) })
        {
            yield return Race(
                settings,
                release,
                new("TV-L1", $"{name}, 512², λ = 0.2", Synthetic.WithImpulses(picture), Side, 0.2, 1e-6),
                Target.Gain(3));
        }

        foreach ((string name, double[] from, double[] to) in new[] { ("man to camera", man, camera), ("moon to camera", moon, camera) })
        {
            double[] surplus = [.. Synthetic.Normalized(from).Zip(Synthetic.Normalized(to), (source, sink) => source - sink)];
            yield return Race(settings.Briefly(), release, new("transport", $"{name}, 512²", surplus, Side, 1, 1e-4), Target.Gain(3));
        }
    }

    public static IEnumerable<Outcome> Signals(Settings settings)
    {
        double[] signal = Synthetic.WithGaussianNoise(Synthetic.Steps(settings.Pick(1_000_000, 20_000)), 0.1);
        using var release = Release.First();
        List<Pair> times = [];
        foreach (double lambda in new[] { 0.1, 1, 10 })
        {
            Outcome outcome = Race(
                settings.Briefly(),
                release,
                new("1-D TV", $"{signal.Length:N0} points, λ = {lambda}", signal, signal.Length, lambda, 1e-6),
                Target.Gain(1));
            times.Add(outcome.Figures);
            yield return outcome;
        }

        yield return new("**geometric mean**", "release 1.0.0", Pair.GeometricMean(times), Target.Gain(10));
    }

    private static Outcome Race(Settings settings, Release release, Case each, Target target)
    {
        double[] numbers = [each.Side, each.Weight, each.Tolerance, double.NegativeInfinity];
        using var ours = new Peer(Children.Serving(each.Problem), each.Data, [1], numbers);
        using var theirs = new Peer(release.Serving(each.Problem), each.Data, [1], numbers);
        Pair times = Timing.Compare(settings, ours.Seconds, theirs.Seconds);
        Check.Same(each.Problem, ours.Result[1], theirs.Result[1], each.Tolerance);
        return new(
            $"{each.Problem}, {each.Detail}, {each.Tolerance:0e0}",
            "release 1.0.0",
            times,
            target,
            $"{ours.Result[2]} iterations against {theirs.Result[2]}");
    }

    private sealed record Case(string Problem, string Detail, double[] Data, int Side, double Weight, double Tolerance);
}
