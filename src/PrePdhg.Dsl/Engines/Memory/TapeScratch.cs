using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Memory;

/// <summary>Counts the interpreter's scratch: a batch for each value of a stage, and the points of each colour.</summary>
internal static class TapeScratch
{
    public static double BytesOf<T>(Domain domain, Grid grid, Routine[] routines)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // For so few points, counting would take longer than the solve.
        if (grid.Points < Tape<T>.MaxBatch) return 0;

        Stage[] stages = [.. routines.SelectMany(routine => routine.AllSteps).OfType<Stage>().Where(stage => stage.Domain == domain)];
        double values = stages.Distinct<Stage>(ReferenceEqualityComparer.Instance).Sum(stage => stage.Nodes().Count);
        double colours = stages.Any(stage => stage.Period != Offset.One) ? grid.Points : 0;
        return (values * Tape<T>.MaxBatch * Unsafe.SizeOf<T>()) + (colours * sizeof(int));
    }
}
