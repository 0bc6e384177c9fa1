using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Certificates.InEngine;

/// <summary>A multiplier that can cancel a variable's imbalance in one step, because its AᵀA there is quick to invert.</summary>
internal sealed record Absorption(BalancedVariable Variable, Multiplier Absorber, Potential Potential)
{
    public Balancing AsBalancing => new(new() { [Absorber] = 1 }, new() { [Variable] = Potential });
}

/// <summary>Gives each variable an absorber, in an order in which none disturbs the variable of an earlier one.</summary>
/// <param name="routines">The multipliers and variables.</param>
/// <param name="survey">What is known of them.</param>
/// <param name="holdsWholeArrays">Whether an FFT can span the grid.</param>
internal sealed class Elimination(RepairRoutines routines, SlopeSurvey survey, bool holdsWholeArrays)
{
    /// <summary>None if some variable is left without.</summary>
    public Absorption[]? Find()
    {
        List<BalancedVariable> left = [.. routines.Balanced];
        List<Absorption> order = [];
        while (left.Count > 0)
        {
            // Of those that are left, the last may only read its own variable.
            IEnumerable<Absorption> choices = left.SelectMany(ChoicesFor).Where(choice =>
                !left.Exists(other => other != choice.Variable && choice.Absorber.Reads(other)));
            if (choices.MinBy(Regret) is not { } last) return null;
            left.Remove(last.Variable);
            order.Insert(0, last);
        }

        return [.. order];
    }

    // A gradient spreads what it takes. Any other bounded dual must be shrunk for its worst entry, and a box pays for each.
    private static int CostOf(Absorption choice) =>
        choice.Absorber.IsCurved && choice.Potential == Potential.Flat ? 0
        : choice.Absorber.Function.Pieces.Any(piece => piece.HasBox) ? 3
        : choice.Potential == Potential.Flat ? 2
        : 1;

    // A variable whose best absorber must wait for others should wait.
    private int Regret(Absorption choice) => CostOf(choice) - ChoicesFor(choice.Variable).Min(CostOf);

    private IEnumerable<Absorption> ChoicesFor(BalancedVariable variable)
    {
        foreach (Multiplier multiplier in routines.Multipliers.Where(survey.HasFullRoom))
        {
            if (PotentialFor(variable, multiplier.Map) is not { } potential) continue;
            bool isZero = survey.SymbolOf(variable, new() { [multiplier] = 1 }).Mean == 0;
            if (!isZero) yield return new Absorption(variable, multiplier, potential);
        }
    }

    private Potential? PotentialFor(BalancedVariable variable, LinearMap map) => map.On(variable.Index) switch
    {
        { IsOrthogonal: true } => Potential.Flat,
        { GradientRank: > 0 } or { IsLaplacian: true } when map.IsLocal => Potential.Smooth,
        _ => map == variable.PeriodicGradient && holdsWholeArrays ? Potential.Periodic : null,
    };
}
