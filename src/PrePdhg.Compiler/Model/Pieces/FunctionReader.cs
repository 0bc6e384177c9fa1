using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A condition on the data that can only be checked entry by entry: the value is nowhere positive.</summary>
internal sealed record Requirement(Space Space, Expr Excess, Total Worst, string Complaint);

/// <summary>Turns a function's tree into pieces on a space whose axes are settled.</summary>
internal sealed class FunctionReader(Storage storage, Space space, List<Requirement> requirements)
{
    /// <summary>Makes the space's leading axes known where the function tells them. Enclosing Separables have used the first <paramref name="depth"/>.</summary>
    public static void RequireAxes(Node node, Space space, int depth = 0)
    {
        switch (node.Kind)
        {
            case "Separable":
                if (node[0].Arguments.Length == 0) throw new PlanException("Separable needs at least one function.", node);
                SpaceInference.Require(space, [.. space.Axes.Take(depth), node[0].Arguments.Length], node);
                foreach (Node part in node[0].Arguments) RequireAxes(part, space, depth + 1);
                break;
            case "CoupledL21":
                if (node[0].Integer < 1) throw new PlanException("CoupledL21 needs at least one channel.", node);
                SpaceInference.Require(space, [.. space.Axes.Take(depth + 1), node[0].Integer], node);
                break;
            case "+" or "*" or "Around" or "Conjugate":
                foreach (Node operand in node.Arguments) RequireAxes(operand, space, depth);
                break;
        }
    }

    /// <summary>The sum of the functions, each entry's weight multiplied by <paramref name="weights"/> if given.</summary>
    public Function Read(Node[] summands, Argument? weights = null)
    {
        if (summands.Length == 0) return Function.Zero(space);
        int[] all = Each.Of(space.Components, c => c);
        Piece[] pieces = summands.Skip(1).Aggregate(Read(summands[0], all, space.Axes), (sum, node) => Add(sum, Read(node, all, space.Axes), node));
        if (weights is not null) pieces = Scale(pieces, storage.Values(weights.Node, space, "weights", weights.Role, weights.Rule), weights.Node);
        foreach (Piece piece in pieces.Where(piece => piece.HasBox && !piece.IsPoint))
        {
            Require(Expr.IfLess(piece.Upper[0], piece.Lower[0], 1, 0), "A lower bound lies above its upper bound, so no point is allowed.");
        }

        foreach (Piece piece in pieces.Where(piece => piece.HasBox && piece.Atom is PoissonAtom))
        {
            Require(Expr.IfLess(piece.Upper[0], piece.Shift[0], 1, 0), "An upper bound lies below the domain of Poisson, so no point is allowed.");
        }

        pieces = Array.ConvertAll(pieces, piece => piece.WithoutHiddenData());
        return new Function(space, pieces, string.Join(" + ", summands.Select(node => Formula.Of(node, Function.Argument))));
    }

    private static Piece[] Add(Piece[] left, Piece[] right, Node blame)
    {
        int[][] groups = [.. left.Concat(right).Select(piece => piece.Components).OrderByDescending(group => group.Length)];
        var sums = new List<Piece>();
        foreach (int[] group in groups)
        {
            if (sums.Any(sum => sum.Components.Intersect(group).Any())) continue;
            sums.Add(Cover(left, group, blame).Plus(Cover(right, group, blame), blame));
        }

        return [.. sums.OrderBy(piece => piece.Components[0])];
    }

    private static Piece Cover(Piece[] pieces, int[] group, Node blame)
    {
        Piece[] parts = [.. pieces.Where(piece => piece.Components.Intersect(group).Any())];
        Piece cover = parts.Length == 1 ? parts[0] : Piece.Join(parts, blame);
        return cover.Components.SequenceEqual(group) ? cover : throw Piece.NoProx(blame);
    }

    private Piece[] Read(Node node, int[] components, int[] axes)
    {
        switch (node.Kind)
        {
            case "+":
                return Add(Read(node[0], components, axes), Read(node[1], components, axes), node);
            case "*":
                return Scale(Read(node[1], components, axes), storage.Values(node[0], space, "weight", "weight of a function", Rule.NonNegative), node);
            case "Around":
                Expr[] centre = storage.Values(node[1], space, "center", "center of Around", Rule.Finite);
                return Array.ConvertAll(Read(node[0], components, axes), piece => piece.Around(centre.Pick(piece.Components)));
            case "Conjugate" when node[0].Kind == "Conjugate":
                return Read(node[0][0], components, axes);
            case "Conjugate":
                return Array.ConvertAll(Read(node[0], components, axes), piece => piece.Atom is CustomAtom or WholeAtom { IsLeastSquares: true } || (piece.HasBox && !piece.HasClosedConjugate)
                    ? throw new PlanException("The conjugate of this function has no known value. State the conjugate as a function of its own.", node)
                    : new Piece(piece.Components) { Atom = new ConjugateAtom(piece) });
            case "Separable":
                Node[] parts = node[0].Arguments;
                int size = components.Length / parts.Length;
                return [.. parts.SelectMany((part, i) => Read(part, [.. components.Skip(i * size).Take(size)], [.. axes.Skip(1)]))];
            default:
                return new BlockReader(storage, space, components, axes).Read(node);
        }
    }

    private Piece[] Scale(Piece[] pieces, Expr[] factors, Node blame) => Array.ConvertAll(pieces, piece =>
    {
        Expr[] own = factors.Pick(piece.Components);
        if (piece.IsWhole && !own[0].IsUniform) throw new PlanException("This function couples all its entries, so its weight must be one number. Put Weights(w) in front of it instead.", blame);
        Require(own.Select(factor => Expr.Abs(factor - own[0])).Largest(), "The weights of a grouped function must be equal within each group. Put Weights(w) in front of it instead.");
        return piece.Times(own[0]);
    });

    private void Require(Expr excess, string complaint)
    {
        if (!excess.Is(0)) requirements.Add(new Requirement(space, excess, storage.Maximum("excess"), complaint));
    }
}
