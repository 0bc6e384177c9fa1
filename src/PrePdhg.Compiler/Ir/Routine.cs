using PrePdhg.Compiler.Fusion;

namespace PrePdhg.Compiler.Ir;

/// <summary>A list of steps that the driver runs as one, such as an iteration or a measurement.</summary>
internal sealed class Routine(string name, Step[] steps)
{
    public string Name { get; } = name;

    public Step[] Steps { get; } = steps;

    public Tier Tier { get; init; }

    /// <summary>Whether it is an iteration that later ones may trail down the rows.</summary>
    public bool IsPipelined { get; init; }

    /// <summary>Whether only single precision needs it.</summary>
    public bool IsForSingle { get; init; }

    /// <summary>The grid of a routine that is nothing but stages on that grid.</summary>
    public Domain? SoleDomain { get; } = SoleDomainOf(steps);

    /// <summary>
    /// For an iteration that may leave tiles out: it copies planes to scratch, which is what a resting point shows its neighbours.
    /// </summary>
    public Stage? AtRest { get; init; }

    /// <summary>Whether it fills a field of <see cref="Lifetime.Tiled"/>.</summary>
    public bool TotalsTiles { get; } = Flatten(steps).OfType<Stage>().SelectMany(stage => stage.Stores).Any(store => store.Plane.IsTiled);

    public bool RunsIn(bool isSingle) => isSingle || !IsForSingle;

    /// <summary>The steps, with each inner loop followed by its body.</summary>
    public IEnumerable<Step> AllSteps => Flatten(Steps);

    /// <summary>The stages that nearly every run takes.</summary>
    public IEnumerable<Stage> UsualStages => Flatten([.. Steps.Where(step => step is not Repeat { IsRare: true })]).OfType<Stage>();

    public static Domain? SoleDomainOf(Step[] steps)
    {
        Step[] all = [.. Flatten(steps)];
        if (all.Any(step => step is Call or Publish or Repeat { Until: not null } or Repeat { Momentum: not null })) return null;
        Domain[] domains = [.. all.OfType<Stage>().Select(stage => stage.Domain).Distinct()];
        return domains.Length == 1 ? domains[0] : null;
    }

    private static IEnumerable<Step> Flatten(Step[] steps) =>
        steps.SelectMany(step => step is Repeat repeat ? Flatten(repeat.Body).Prepend(step) : [step]);
}
