using PrePdhg.Binding;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Memory;

/// <summary>Counts the entries that a whole-array operator keeps between its parts.</summary>
internal static class Buffers
{
    /// <param name="expression">The operator.</param>
    /// <param name="bound">Gives its shapes.</param>
    /// <param name="onAllVariables">Whether it takes all variables end to end, and not only its own.</param>
    public static double Between(Linear expression, BoundModel bound, bool onAllVariables = false)
    {
        int[] variables = onAllVariables
            ? [.. Enumerable.Range(0, bound.Model.X.Length)]
            : [.. expression.Parts.OfType<Unknown>().Select(unknown => unknown.Index).Distinct()];
        double columns = variables.Sum(j => Shapes.Count(bound.Rules.VariableShape(j)));
        return expression.Parts.Sum(part => part switch
        {
            Unknown => 0,
            Summed => Math.Max(Shapes.Count(bound.Rules.Of(part)), columns),
            { Input: Unknown } when variables.Length == 1 => 0,
            _ => Shapes.Count(bound.Rules.Of(part.Input)),
        });
    }
}
