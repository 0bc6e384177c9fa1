using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;

namespace PrePdhg.Engines.Fused;

/// <summary>Renews the halos of an engine's planes just before their stale part would reach the slices that count.</summary>
/// <param name="plan">The plan.</param>
/// <param name="partition">The slabs.</param>
/// <param name="memoryOf">Where some rows of a plane lie.</param>
/// <param name="portionOf">The rank's part of a grid.</param>
internal sealed class Halos(Plan plan, Partition partition, RowMemory memoryOf, Func<Domain, Portion> portionOf)
    : IHaloExchange
{
    private readonly StaleHalo staleHalo = new(plan, partition.Axes);
    private readonly (Traffic[] Sent, Traffic[] Received) traffic = partition.HaloTraffic();

    public int Admit(List<Job> queue, int start, int stop)
    {
        if (!Fits(queue[start].Routine))
        {
            Renew(plan.Schedule.LoopsOf(queue[start].Routine));
            staleHalo.Apply(queue[start].Routine);
        }

        int next = start + 1;
        while (next < stop && Fits(queue[next].Routine)) next++;
        return next;
    }

    public void BeginRoutine() => staleHalo.BeginRoutine();

    public void Admit(Step step)
    {
        if (Fits([step])) return;
        Renew([((LoopStep)step).Loop]);
        staleHalo.Apply([step]);
    }

    private bool Fits(Routine routine)
    {
        staleHalo.BeginRoutine();
        return Fits(plan.Schedule.StepsOf(routine));
    }

    // It takes the steps into account only if they do.
    private bool Fits(ReadOnlySpan<Step> steps)
    {
        staleHalo.Save();
        if (staleHalo.Apply(steps) <= partition.Depth) return true;

        staleHalo.Restore();
        return false;
    }

    // Planes that are only written can stay stale until something reads them.
    private void Renew(IEnumerable<Loop> loops)
    {
        IEnumerable<Stage> stages = loops.SelectMany(loop => loop.Placements).Select(placement => placement.Stage);
        IEnumerable<Plane> read = stages.Distinct<Stage>(ReferenceEqualityComparer.Instance).SelectMany(Uses.Loads).Distinct();
        Plane[] planes = [.. read.Where(plane => !plane.IsTiled && staleHalo.DepthOf(plane) > 0).OrderBy(plane => plane.Id)];
        Parcel[] ParcelsOf(Traffic[] all) =>
        [
            .. from each in all
               from plane in planes
               from rows in portionOf(plane.Field.Space.Domain).RowsIn(each.Slices)
               let memory = memoryOf(plane, rows)
               select new Parcel(each.Rank, memory.Address, memory.Bytes),
        ];

        partition.Peers.Exchange(ParcelsOf(traffic.Sent), ParcelsOf(traffic.Received));
        Array.ForEach(planes, staleHalo.Clean);
    }
}
