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

    /// <summary>Whether the space holds the arguments of like terms, so that each number is one for each term.</summary>
    public bool IsStacked { get; init; }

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

        Piece[] PiecesOf(Node node) =>
            new FunctionSite(this, node, Each.Of(space.Components, c => c), space.DeclaredAxes) { Veils = veils ?? [] }.Read();
        Piece[] pieces = summands.Skip(1).Aggregate(PiecesOf(summands[0]), (sum, node) => Add(sum, PiecesOf(node), node));
        if (weights is not null)
        {
            Expr[] factors = storage.Values(weights, space, "weights");
            pieces = Scale(pieces, weights.Rule == Rule.Factor ? factors.Map(Expr.Abs) : factors, weights.Node);
        }

        foreach (Piece piece in pieces.Where(piece => piece.HasBox)) RequireAPoint(piece);

        return new Function(space, Array.ConvertAll(pieces, piece => piece.WithoutHiddenData()));
    }

    /// <summary>Each piece times the factor of its components, which must agree within a group.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="factors">One for each component.</param>
    /// <param name="blame">Where an error lies.</param>
    /// <param name="number">Gives the same factor as one number, if each term has only one.</param>
    public Piece[] Scale(Piece[] pieces, Expr[] factors, Node blame, Func<Expr>? number = null) => Array.ConvertAll(pieces, piece =>
    {
        Expr[] own = factors.Pick(piece.Components);
        if (number is not null && piece is { Atom: StackedAtom stacked, IsCurved: false })
        {
            return piece.Times(own[0], liftsBox: false) with { Atom = stacked.Times(number()), Weight = piece.Weight };
        }

        if (!IsStacked && piece is { Atom: WholeAtom whole, IsCurved: false } && whole.Block.Has(WholeUses.GroupWeights)
            && own[0].Target is Plane { Field.Source: Argument weights })
        {
            Piece rest = piece with { Linear = own * piece.Linear, Constant = own[0] * piece.Constant };
            if (!piece.Constant.Is(0)) RequireEqual(own);
            return rest with { Atom = whole.Weighted(weights) };
        }

        if (piece.IsWhole && !own[0].IsUniform) throw new PlanException(WhyOneWeight(piece, isNumber: number is not null), blame);
        if (number is null) RequireEqual(own);
        return piece.Times(own[0], liftsBox: number is null);
    });

    private static string WhyOneWeight(Piece piece, bool isNumber) => piece.Atom switch
    {
        _ when isNumber => "In a run-time number of terms, a function that couples its entries can only be weighted by itself. "
            + "Give the rest of this function a term of its own.",
        WholeAtom { Block: var block } when block.Has(WholeUses.GroupWeights) =>
            $"{block.Name} takes an array of weights only in a single term, and before SquaredL2 is added to it.",
        WholeAtom { Block: { Grouping: Grouping.FirstAxis } block } =>
            $"{block.Name} takes an array of weights only where the length of its first axis is known when compiling, as behind a gradient "
            + $"or a Stack. Here it is not. Write CoupledL21(n) for a first axis of n, or the term Weights(w) >> {block.Name} in G.",
        _ => "This function couples all its entries, so its weight must be one number. Put Weights(w) in front of it instead.",
    };

    private static Piece Cover(Piece[] pieces, int[] group, Node blame)
    {
        Piece[] parts = [.. pieces.Where(piece => piece.Components.Intersect(group).Any())];
        Piece cover = parts.Length == 1 ? parts[0] : Piece.Join(parts, blame);
        return cover.Components.SequenceEqual(group) ? cover : throw Piece.NoProx(blame);
    }

    private void RequireEqual(Expr[] weights) => Require(
        weights.Select(weight => Expr.Abs(weight - weights[0])).Largest(),
        "The weights of a grouped function must be equal within each group. Put Weights(w) in front of it instead.");

    private void RequireAPoint(Piece piece)
    {
        if (!piece.IsPoint)
        {
            Require(Expr.IfLess(piece.Upper[0], piece.Lower[0], 1, 0), "A lower bound lies above its upper bound, so no point is allowed.");
        }

        if (piece.Atom is SeparableAtom { Domain.Name: { } name })
        {
            Require(
                Expr.IfLess(piece.Upper[0], piece.Shift[0], 1, 0),
                $"An upper bound lies below the domain of {name}, so no point is allowed.");
        }
    }

    private void Require(Expr excess, string complaint)
    {
        if (!excess.Is(0)) requirements.Add(new Requirement(space, excess, storage.Maximum("excess"), complaint));
    }
}
