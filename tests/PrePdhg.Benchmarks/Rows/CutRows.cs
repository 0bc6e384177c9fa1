using System.Numerics.Tensors;
using PrePdhg.Benchmarks.Harness;
using PrePdhg.Benchmarks.Inputs;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Graph cuts against max-flow. Its time includes building the graph, and ours creating the solver.</summary>
internal static class CutRows
{
    private static readonly (string File, double[] Foreground, double[] Background)[] Others =
    [
        ("astronaut.png", [0.9, 0.4, 0.2], [0.5, 0.5, 0.5]),
        ("coffee.png", [0.9, 0.8, 0.7], [0.5, 0.2, 0.1]),
        ("chelsea.png", [0.7, 0.55, 0.45], [0.35, 0.25, 0.15]),
        ("motorcycle_left.png", [0.8, 0.1, 0.1], [0.4, 0.4, 0.4]),
        ("ihc.png", [0.5, 0.3, 0.2], [0.8, 0.8, 0.85]),
    ];

    public static IEnumerable<Outcome> MaxFlow(Settings settings)
    {
        var data = new Published(settings);
        (double[] unary, double[] edges) = data.CutCosts();
        yield return Warm(settings, "the paper's graph cut", unary, edges, Published.FlowerColumns, Target.AtMost(1));
        yield return Fresh(settings, data, unary, edges);

        foreach ((string file, double[] foreground, double[] background) in Others)
        {
            NumericArray image = Photographs.Read(file);
            (Tensor<double> Unary, Tensor<double> Edges) costs =
                SegmentationCosts.Of(Arrays.Shaped(image.Values, image.Lengths), foreground, background);
            string name = $"{file}, {image.Lengths[1]} × {image.Lengths[2]}";
            yield return Warm(settings, name, Arrays.Flat(costs.Unary), Arrays.Flat(costs.Edges), image.Lengths[2], Target.AtMost(2));
        }
    }

    private static Outcome Warm(Settings settings, string name, double[] unary, double[] edges, int columns, Target target)
    {
        Instance instance = Instance.Cut(unary, edges, unary.Length / columns, columns);
        using Peer peer = Peer.MaxFlow(unary, edges, columns);
        Trial ours = Trial.Fresh(instance, Trial.Until(instance.Tolerance));

        // A solve this short must run many times before the JIT has optimised all of the driver.
        for (int run = 0; run < settings.Pick(40, 0); run++) ours.Seconds();
        Pair times = Timing.Compare(settings, ours.Seconds, peer.Seconds);
        Check.Certified(name, ours.Last);
        Check.Same(name, ours.Objective, instance.Objective(peer.Result), instance.Tolerance);
        return new($"{name}, certified 1e-8, both warm", peer.Name, times, target, $"{ours.Last.Iterations} iterations");
    }

    private static Outcome Fresh(Settings settings, Published data, double[] unary, double[] edges)
    {
        double FirstRunOfAPeer()
        {
            using Peer peer = Peer.MaxFlow(unary, edges, Published.FlowerColumns);
            return peer.Seconds();
        }

        ToolRun? ours = null;
        Pair times = Timing.Compare(
            settings,
            () => (ours = InstalledTool.Run(settings, "segment", data.PathOf("flowers.png"), "--tol 1e-8")).Seconds,
            FirstRunOfAPeer);
        Check.Within("installed", data.Cut().ErrorOf(ours!.Answer), 1e-8);
        return new(
            "the same from the installed tool, with working out the costs",
            "max-flow in a fresh process",
            times,
            Target.AtMost(2),
            ours.Note);
    }
}
