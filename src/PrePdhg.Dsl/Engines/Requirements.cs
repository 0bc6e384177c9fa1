using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines;

/// <summary>Checks a model's requirements on the user's own arrays, so that new data can be refused before it replaces the old.</summary>
internal static class Requirements
{
    private const int Batch = 256;

    public static void Check(BoundModel bound)
    {
        if (bound.Model.Requirements.Find(need => WorstOf(need, bound) > 0) is { } broken) throw new ArgumentException(broken.Complaint);
    }

    // The last batch may run past a plane's end, so it overlaps the one before.
    private static double WorstOf(Requirement need, BoundModel bound)
    {
        if (need.Excess.IsUniform) return bound.Evaluate(need.Excess);

        int points = bound.GridOf(need.Space.Domain).Points;
        int length = Math.Min(Batch, points);
        var stage = new Stage("check", need.Space.Domain, [], [new Tally(need.Worst, need.Excess)]);
        Dictionary<Plane, (DataArray Data, double[] Values)> inputs = stage.Nodes().Select(node => node.Target).OfType<Plane>()
            .ToDictionary(
                plane => plane,
                plane => (bound.Arguments.Array((Argument)plane.Field.Source!, bound.ShapeOf(need.Space)), new double[length]));

        var tape = new Tape<double>(stage, new Grid(1, 1, 1, length), bound.Arguments, plane => inputs[plane].Values);
        var totals = new double[need.Worst.Id + 1];
        tape.Begin(bound.Scalars);
        for (long done = 0; done < points; done += length)
        {
            long first = Math.Min(done, points - length);
            foreach ((Plane plane, (DataArray data, double[] values)) in inputs)
            {
                data.CopyTo<double>(((long)plane.Component * points) + first, values);
            }

            tape.Run(totals);
        }

        return totals[need.Worst.Id];
    }
}
