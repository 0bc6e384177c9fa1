using PrePdhg.Certificates.Rows;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>Lists the ways to give variables an <see cref="Absorber"/> each.</summary>
internal static class AbsorberChoices
{
    private const int MostChoices = 8;

    /// <summary>Each in an order in which no absorber disturbs the variable of an earlier one.</summary>
    public static IEnumerable<Absorber[]> Of(RowProblem problem)
    {
        int terms = problem.Data.Bound.Model.Terms.Length;
        IEnumerable<Absorber[]> choices = [[]];
        foreach ((int variable, RowBlock own) in problem.Variables.Index())
        {
            // A strongly convex f takes any adjoint, at a cost of the second order.
            if (own.Function.Modulus is { } modulus && problem.Data.Bound.Evaluate(modulus) > 0) continue;
            IEnumerable<Absorber?> ofTerms = Enumerable.Range(0, terms).Select(term => Absorber.TryCreate(problem, variable, term));
            Absorber[] candidates = [.. ofTerms.OfType<Absorber>()];
            choices = choices.SelectMany(chosen => candidates.Select(Absorber[] (candidate) => [.. chosen, candidate]).Append(chosen));
        }

        IEnumerable<Absorber[]> tried = choices.Take(MostChoices * MostChoices).Where(chosen => chosen.Length > 0);
        return tried.Select(InOrder).OfType<Absorber[]>().Take(MostChoices);
    }

    private static Absorber[]? InOrder(Absorber[] chosen)
    {
        List<Absorber> left = [.. chosen];
        List<Absorber> ordered = [];
        while (left.Find(next => !left.Any(later => later != next && later.Reads.Contains(next.Variable))) is { } undisturbed)
        {
            left.Remove(undisturbed);
            ordered.Add(undisturbed);
        }

        return left.Count == 0 ? [.. ordered] : null;
    }
}
