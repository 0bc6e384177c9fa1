using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>Works out each space's known leading axes, and which spaces share a grid.</summary>
internal static class SpaceInference
{
    private const int MaxComponents = 64;

    /// <summary>Spreads known axes through the stencils until nothing changes.</summary>
    public static void SpreadAxes(IEnumerable<Linear> expressions, Node? blame)
    {
        Linear[] parts = [.. expressions.SelectMany(expression => expression.AllParts)];
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (Stacked stack in parts.OfType<Stacked>())
            {
                changed |= Require(stack.Space, stack.Member.Space.Axes, blame) | Require(stack.Member.Space, stack.Space.Axes, blame);
            }

            foreach (Stenciled use in parts.OfType<Stenciled>())
            {
                int[] fromInput = [.. use.Input.Space.Axes.Skip(use.Stencil.InputAxes.Length)];
                int[] fromOutput = [.. use.Space.Axes.Skip(use.Stencil.OutputAxes.Length)];
                int[] rest = fromInput.Length >= fromOutput.Length ? fromInput : fromOutput;
                changed |= Require(
                    use.Input.Space,
                    [.. use.Stencil.InputAxes, .. rest],
                    blame) | Require(use.Space, [.. use.Stencil.OutputAxes, .. rest], blame);
            }
        }
    }

    /// <summary>Makes the space start with these axes, and tells whether that was news.</summary>
    public static bool Require(Space space, int[] axes, Node? blame)
    {
        int shared = Math.Min(axes.Length, space.Axes.Length);
        if (!axes.Take(shared).SequenceEqual(space.Axes.Take(shared)))
        {
            throw new PlanException(
                $"Shapes do not fit: one block needs an array that starts with [{string.Join(", ", axes)}], another one with [{string.Join(", ", space.Axes)}].",
                blame);
        }

        if (axes.Length == shared) return false;
        space.Axes = axes;
        if (axes.Length > 6 || space.Components > MaxComponents)
        {
            throw new PlanException(
                $"Shapes do not fit: operators with different outputs are added or stacked, or a point would hold more than {MaxComponents} values. "
                + "In place of a Stack of unlike shapes, give each operator a term of its own.",
                blame);
        }

        return true;
    }

    /// <summary>Gives every space a grid. Spaces share one where a fused operator links them.</summary>
    public static List<Domain> AssignDomains(IEnumerable<Space> spaces, IEnumerable<Linear> fused)
    {
        Stenciled[] links = [.. fused.SelectMany(expression => expression.Parts).OfType<Stenciled>()];
        var domains = new List<Domain>();
        foreach (Space space in spaces)
        {
            if (space.Domain is not null) continue;
            domains.Add(new Domain(domains.Count));
            Spread(space, domains[domains.Count - 1], links);
        }

        return domains;
    }

    private static void Spread(Space space, Domain domain, Stenciled[] links)
    {
        if (space.Domain is not null) return;
        space.Domain = domain;
        foreach (Stenciled link in links.Where(link => link.Space == space || link.Input.Space == space))
        {
            domain.Rank = Math.Max(domain.Rank, link.Stencil.Rank);
            Spread(link.Space, domain, links);
            Spread(link.Input.Space, domain, links);
        }
    }
}
