using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Passes;

/// <summary>A loop's two bodies: one for the edges of the grid and, for a hot loop, one for its interior.</summary>
internal sealed record LoweredLoop(Routine Routine, LoopCode Edge, LoopCode? Interior);

/// <summary>Takes a plan's fused loops to straight-line code: forwarding, then dead code from the routine's end backwards.</summary>
internal static class Lowering
{
    /// <summary>In the order of the schedule's loops.</summary>
    public static LoweredLoop[] Run(Schedule schedule)
    {
        var lowered = new LoweredLoop[schedule.Loops.Count];
        foreach (Routine routine in schedule.Routines) Lower(routine, schedule.StepsOf(routine), [], lowered);
        return lowered;
    }

    private static void Lower(Routine routine, Step[] steps, DeadCode.Reads later, LoweredLoop[] lowered)
    {
        foreach (Step step in Enumerable.Reverse(steps))
        {
            if (step is Call call) later.UnionWith(call.Inputs.SelectMany(field => field.Planes).Select(plane => (plane, (Offset?)null)));
            if (step is Repeat repeat)
            {
                // The body's start comes after its end, so go round until nothing more is found to be read.
                for (int known = -1; known != later.Count;)
                {
                    known = later.Count;
                    Lower(routine, repeat.Body, later, lowered);
                }
            }

            if (step is not LoopStep { Loop: var loop }) continue;

            // An interior row may read what an edge row stored, and the other way round, so both keep what either needs.
            LoopCode edge = Forwarding.Run(loop, keepMasks: true);
            LoopCode? interior = loop.Tier == Tier.Edge ? null : Forwarding.Run(loop, keepMasks: false);
            DeadCode.Run([edge, .. interior is null ? (LoopCode[])[] : [interior]], later);
            lowered[loop.Index] = new LoweredLoop(routine, edge, interior);
        }
    }
}
