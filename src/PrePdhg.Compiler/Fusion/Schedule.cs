using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>A plan's routines with their stages fused into numbered loops.</summary>
internal sealed class Schedule
{
    private readonly Dictionary<Routine, Step[]> fused = [];

    public Schedule(Routine[] routines)
    {
        Routines = routines;
        foreach (Routine routine in routines) fused[routine] = new Fuser(Loops, routine.Tier).Fuse(routine.Steps, routine.IsPipelined);
        foreach (Loop loop in Loops)
        {
            Mix(loop.Domain.Period.GetHashCode() + (int)loop.Tier + (8 * loop.Prefetches));
            foreach (Placement placement in loop.Placements)
            {
                Mix(placement.At.GetHashCode());
                foreach (Store store in placement.Stage.Stores) Mix(store.Plane.Id + store.Offset.GetHashCode() + store.Value.GetHashCode());
                foreach (Tally tally in placement.Stage.Tallies) Mix(tally.Total.Id + tally.Value.GetHashCode());
            }
        }
    }

    public Routine[] Routines { get; }

    public List<Loop> Loops { get; } = [];

    /// <summary>Tells whether generated loops were compiled from this very schedule, or by another version of the library.</summary>
    public int Fingerprint { get; private set; }

    public Step[] StepsOf(Routine routine) => fused[routine];

    /// <summary>The routine's loops in order, those inside inner loops once.</summary>
    public IEnumerable<Loop> LoopsOf(Routine routine) => Flatten(fused[routine]);

    private static IEnumerable<Loop> Flatten(Step[] steps) =>
        steps.SelectMany(step => step is LoopStep single ? [single.Loop] : step is Repeat repeat ? Flatten(repeat.Body) : []);

    private void Mix(int value) => Fingerprint = (Fingerprint * 1000003) ^ value;
}
