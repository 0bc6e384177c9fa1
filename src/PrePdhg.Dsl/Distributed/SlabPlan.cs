using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;

namespace PrePdhg.Distributed;

/// <summary>What a plan asks of slabs that are cut along an axis, which is counted from the end.</summary>
internal static class SlabPlan
{
    /// <summary>A halo is at most this share of a slab, unless one routine needs more.</summary>
    private const double HaloShare = 0.125;

    /// <summary>No pass over memory takes more iterations, so a deeper halo would save little.</summary>
    private const int MostIterationsPerExchange = 8;

    /// <summary>Those that need no transform of the whole grid, in their order.</summary>
    public static Scheme[] SchemesOf(Plan plan) => Array.FindAll(plan.Schemes, CanRun) is { Length: > 0 } usual ? usual : plan.Reserves;

    public static IEnumerable<Operation> CallsOf(IEnumerable<Routine> routines) =>
        routines.SelectMany(routine => routine.AllSteps).OfType<Call>().Select(call => call.Operation);

    /// <summary>The slices after which the colours of all grids repeat.</summary>
    public static int CellOf(Plan plan, int axes)
    {
        IEnumerable<int> periods = plan.Model.Domains.Select(domain => StaleHalo.PeriodOf(domain, axes));
        return periods.Distinct().Aggregate((product, period) => product * period);
    }

    /// <summary>The cells of a tile along the axis.</summary>
    public static int TileOf(Plan plan, int axes)
    {
        if (SchemesOf(plan)[0] is not { Focuses: true, Iterate: var iterate }) return 1;
        return Math.Max(StaleHalo.Across(TileSize.Of(iterate, plan.Schedule), iterate.SoleDomain!, axes), 1);
    }

    /// <summary>The slices that a halo needs for any one routine, or for as many iterations as a slab of this thickness affords.</summary>
    public static int HaloDepthOf(Plan plan, int axes, double thickness)
    {
        var stale = new StaleHalo(plan, axes);
        int Need(Routine routine, int repeats)
        {
            stale.CleanAll();
            return Enumerable.Range(0, repeats).Max(_ => stale.Apply(routine));
        }

        Scheme[] schemes = SchemesOf(plan);
        Routine[] setUp = [plan.Survey.Routine, plan.Prepare, plan.Guess, plan.Complete];
        Routine[] routines = [.. schemes.SelectMany(scheme => scheme.Routines), .. setUp, .. plan.ProofsOf(schemes[0])];
        int least = routines.Max(routine => Need(routine, 1));

        Routine iterate = schemes[0].Iterate;
        int mostRepeats = iterate.IsPipelined ? MostIterationsPerExchange : 1;
        IEnumerable<int> depths = Enumerable.Range(1, mostRepeats).Select(repeats => Need(iterate, repeats));
        return depths.Where(depth => depth <= HaloShare * thickness).Append(least).Max();
    }

    // A spectral metric only bounds its operators, so one for each slice can stand in. That cannot take a term exactly.
    private static bool CanRun(Scheme scheme) => scheme is SpectralScheme spectral
        ? spectral.Metrics is [{ IsPeriodic: false, FramedPart: null } metric]
            && !metric.Parts.Any(part => part.IsExact || part.IsInDoubt || part.IsByNorm)
        : CallsOf(scheme.Routines).All(operation => operation is Product or LinearSolve { PoissonRank: > 0 });
}
