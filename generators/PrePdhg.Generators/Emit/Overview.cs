using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Generators.Emit;

/// <summary>The comment that opens a solver's main file: each problem and method in notation, and how to read the loops.</summary>
internal static class Overview
{
    public static IEnumerable<string> Of(KernelCode code) => code.Variants.SelectMany(Of).Concat(Legend(code));

    private static IEnumerable<string> Of(Variant variant)
    {
        Plan plan = variant.Plan;
        yield return "minimise " + new Notation(variant.Declaration).Objective;
        foreach (string line in plan.Describe()) yield return line;
        foreach (Scheme scheme in plan.Schemes)
        {
            yield return $"An iteration of {scheme.Name}: {Sequence(plan.Schedule.StepsOf(scheme.Iterate), variant)}";
        }

        if (plan.Multigrid is { Cycle: var cycle })
        {
            IEnumerable<string> loops = cycle.Routines.Select(routine => Sequence(plan.Schedule.StepsOf(routine), variant)).Distinct();
            yield return $"Its V-cycle runs these on each row of each level: {string.Join("; ", loops)}";
        }

        yield return "";
    }

    // The loops of a rolled stage follow each other and share a body, so they are counted.
    private static string Sequence(Step[] steps, Variant variant)
    {
        string[] names = Array.ConvertAll(steps, step => NameOf(step, variant));
        var runs = new List<string>();
        for (int start = 0; start < names.Length;)
        {
            int count = names.Skip(start).TakeWhile(name => name == names[start]).Count();
            runs.Add(count == 1 ? names[start] : $"{names[start]} × {Literals.Of(count)}");
            start += count;
        }

        return string.Join("; ", runs);
    }

    private static string NameOf(Step step, Variant variant) => step switch
    {
        LoopStep single => variant.Bodies[single.Loop.Index]!.Name,
        Repeat repeat => $"repeat {{ {Sequence(repeat.Body, variant)} }}",
        _ => $"library call ({step.Note})",
    };

    private static IEnumerable<string> Legend(KernelCode code)
    {
        yield return "A loop runs along a row of cells, with a vector lane for each cell; a cell is one period of the colours.";
        yield return "x_r1c0 is x at row 1 and column 0 of the cell, s counts slices, and n marks a negative offset.";
        if (code.Variants.Exists(variant => variant.Plan.Schedule.Loops.Exists(loop => loop.IsRolled)))
        {
            yield return "Loop × 4 is one loop run for four points of the cell in turn; its offsets count from that point.";
        }

        yield return "This file has the iteration inside the grid. The Edges, Routines and Vector512 files beside it have the rest.";
    }
}
