using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;

namespace PrePdhg.Engines.Multigrid;

/// <summary>The run-time half of a <see cref="MultigridCycle"/>. It keeps nothing that a checkpoint would need.</summary>
internal sealed class MultigridSolver<T>(MultigridCycle cycle, Engine<T> engine)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Hierarchy<T>[] hierarchies = Array.ConvertAll(cycle.Systems, system => new Hierarchy<T>(system, engine));
    private double[] weights = [];

    public void Solve(double[] numbers, Field[] fields)
    {
        if (!numbers.AsSpan().SequenceEqual(weights)) Weigh(numbers);
        foreach (Hierarchy<T> hierarchy in hierarchies) hierarchy.Cycle(fields);
    }

    private void Weigh(double[] numbers)
    {
        // A stop must not leave the levels half done under the new weights.
        Array.Resize(ref weights, numbers.Length);
        Array.Fill(weights, double.PositiveInfinity);
        foreach (Hierarchy<T> hierarchy in hierarchies) hierarchy.Weigh(numbers);
        numbers.CopyTo(weights, 0);
    }
}
