using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A condition on the data that can only be checked entry by entry: the value is nowhere positive.</summary>
internal sealed record Requirement(Space Space, Expr Excess, Total Worst, string Complaint);

/// <summary>Turns functions' trees into pieces on a space whose axes are settled.</summary>
internal sealed class FunctionReader(Storage storage, Space space, List<Requirement> requirements)
{
    public Storage Storage => storage;

    public Space Space => space;

    /// <summary>The sum, one group of components at a time.</summary>
    public static Piece[] Add(Piece[] left, Piece[] right, Node blame)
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

    /// <summary>The sum of the functions.</summary>
    /// <param name="summands">The functions.</param>
    /// <param name="weights">Those of an operator, whose sizes multiply each entry's weight.</param>
    /// <param name="veils">The weights that the operator ends with.</param>
    public Function Read(Node[] summands, Argument? weights = null, Argument[]? veils = null)
    {
        if (summands.Length == 0) return Function.Zero(space);

        Piece[] PiecesOf(Node node) => new FunctionSite(this, node, Each.Of(space.Components, c => c), space.DeclaredAxes) { Veils = veils ?? [] }.Read();
        Piece[] pieces = summands.Skip(1).Aggregate(PiecesOf(summands[0]), (sum, node) => Add(sum, PiecesOf(node), node));
        if (weights is not null)
        {
            Expr[] factors = storage.Values(weights, space, "weights");
            pieces = Scale(pieces, weights.Rule == Rule.Factor ? factors.Map(Expr.Abs) : factors, weights.Node);
        }

        foreach (Piece piece in pieces.Where(piece => piece.HasBox)) RequireAPoint(piece);

        IEnumerable<string> notations = summands.Select(node => FunctionBlock.Of(node).Notation(node, Function.Argument));
        return new Function(space, Array.ConvertAll(pieces, piece => piece.WithoutHiddenData()), string.Join(" + ", notations));
    }

    /// <summary>Each piece times the factor of its components, which must agree within a group.</summary>
    public Piece[] Scale(Piece[] pieces, Expr[] factors, Node blame) => Array.ConvertAll(pieces, piece =>
    {
        Expr[] own = factors.Pick(piece.Components);
        if (piece.IsWhole && !own[0].IsUniform)
        {
            throw new PlanException("This function couples all its entries, so its weight must be one number. Put Weights(w) in front of it instead.", blame);
        }

        Expr disagreement = own.Select(factor => Expr.Abs(factor - own[0])).Largest();
        Require(disagreement, "The weights of a grouped function must be equal within each group. Put Weights(w) in front of it instead.");
        return piece.Times(own[0]);
    });

    private static Piece Cover(Piece[] pieces, int[] group, Node blame)
    {
        Piece[] parts = [.. pieces.Where(piece => piece.Components.Intersect(group).Any())];
        Piece cover = parts.Length == 1 ? parts[0] : Piece.Join(parts, blame);
        return cover.Components.SequenceEqual(group) ? cover : throw Piece.NoProx(blame);
    }

    private void RequireAPoint(Piece piece)
    {
        if (!piece.IsPoint) Require(Expr.IfLess(piece.Upper[0], piece.Lower[0], 1, 0), "A lower bound lies above its upper bound, so no point is allowed.");
        if (piece.Atom is SeparableAtom { Domain.Name: { } name })
        {
            Require(Expr.IfLess(piece.Upper[0], piece.Shift[0], 1, 0), $"An upper bound lies below the domain of {name}, so no point is allowed.");
        }
    }

    private void Require(Expr excess, string complaint)
    {
        if (!excess.Is(0)) requirements.Add(new Requirement(space, excess, storage.Maximum("excess"), complaint));
    }
}
