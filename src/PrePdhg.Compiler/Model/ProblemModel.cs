using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model;

/// <summary>One variable with its f. <paramref name="X"/> holds the current iterate, whichever method runs.</summary>
internal sealed record Primal(string Name, Function F, Field X)
{
    public Space Space => X.Space;
}

/// <summary>One g(Ax), with its dual iterate <paramref name="Z"/>.</summary>
internal sealed record Coupling(Node Node, LinearMap Map, Function G, Field Z)
{
    public bool IsSmooth { get; init; }

    /// <summary>Whether the user wrote it as a part of f. Such terms come last.</summary>
    public bool IsLifted { get; init; }

    /// <summary>The user's block of M2.</summary>
    public Node? Metric { get; init; }

    /// <summary>Weights that were moved from the operator into g. The dual is then the declared one times these.</summary>
    public Argument? FoldedWeights { get; init; }

    /// <summary>The mean squared norm of a row, for a map with taps.</summary>
    public Scalar Gain { get; init; } = null!;

    public Space Space => Z.Space;
}

/// <summary>min Σ fⱼ(xⱼ) + Σ gᵢ(Aᵢx), as every method sees it.</summary>
internal sealed class ProblemModel(Storage storage, Primal[] variables, Coupling[] terms, List<Domain> domains)
{
    public Storage Storage { get; } = storage;

    public Primal[] Variables { get; } = variables;

    public Coupling[] Terms { get; } = terms;

    public List<Domain> Domains { get; } = domains;

    public Field[] X { get; } = Array.ConvertAll(variables, variable => variable.X);

    public Field[] Z { get; } = Array.ConvertAll(terms, term => term.Z);

    /// <summary>The duals that the user knows of.</summary>
    public Field[] DeclaredZ { get; } = [.. terms.Where(term => !term.IsLifted).Select(term => term.Z)];

    public List<Requirement> Requirements { get; init; } = [];

    /// <summary>The user's M1.</summary>
    public Node? PrimalMetric { get; init; }

    /// <summary>Whether the user has asked for the multigrid metric, which is then not their <see cref="PrimalMetric"/>.</summary>
    public bool NamesMultigrid { get; init; }

    /// <summary>Whether the last variable is an intercept, which the declaration does not list.</summary>
    public bool HasIntercept { get; init; }

    public bool HasExplicitMetrics => PrimalMetric is not null || Terms.Any(term => term.Metric is not null);

    /// <summary>Each f, and then each g.</summary>
    public IEnumerable<Function> Functions => Variables.Select(variable => variable.F).Concat(Terms.Select(term => term.G));

    /// <summary>Those of all these.</summary>
    public IEnumerable<Piece> Pieces => Functions.SelectMany(function => function.Pieces);

    /// <summary>The operators of the terms, and those inside functions.</summary>
    public IEnumerable<Linear> Operators =>
        Functions.Select(function => (function.Pieces[0].Atom as WholeAtom)?.Map).OfType<Linear>()
            .Concat(Terms.Select(term => term.Map.Expression));

    /// <summary>The uses of a dense or sparse matrix in them.</summary>
    public IEnumerable<Opaque> Matrices =>
        Operators.SelectMany(map => map.AllParts).OfType<Opaque>().Where(opaque => opaque.Block is StoredMatrixBlock);

    public bool HasMatrix => Matrices.Any();

    /// <summary>Whether f and g are sums of functions of one entry each, or f is such a sum behind an operator of its own.</summary>
    public bool IsSeparable =>
        Variables.All(variable => HasOwnRows(variable.F) || IsScalarSum(variable.F)) && Terms.All(term => IsScalarSum(term.G));

    /// <summary>Whether more rows and columns, some of them in cones, can make it so.</summary>
    public bool HasConicForm =>
        Functions.All(function => IsScalarSum(function) || function.Pieces[0].Atom is WholeAtom { HasRows: true } || IsConic(function));

    /// <summary>Whether f is a sum of functions of one entry, and g is smooth but couples some entries.</summary>
    public bool SuitsNewton =>
        Variables.All(variable => IsScalarSum(variable.F))
        && Terms.Any(term => HasHessian(term.G))
        && Terms.All(term => HasHessian(term.G) || term.G.Pieces.All(piece => piece.IsSmoothCurve));

    /// <summary>Whether every variable's f has a strong convexity modulus.</summary>
    public bool IsStronglyConvex => Variables.All(variable => variable.F.Modulus is not null);

    /// <summary>Whether the structure allows constraints that contradict each other.</summary>
    public bool MayBeInfeasible => Terms.Any(term => term.G.HasDomain);

    /// <summary>Whether it has a function that may fall without end.</summary>
    public bool MayBeUnbounded => Pieces.Any(piece => !piece.Linear.AreZero() || piece.Atom is ConjugateAtom or { Traits.Falls: true });

    /// <summary>How many of a variable's last axes the operators are known to act along; zero if they act entry by entry.</summary>
    public int RankOf(int variable) => Terms
        .Where(term => term.Map.Variables.Contains(variable))
        .SelectMany(term => term.Map.Factors)
        .Select(factor => factor is Opaque whole ? whole.Block.LeastRank : 0)
        .Append(X[variable].Space.Domain.Rank)
        .Max();

    public LinearMap IdentityOn(int variable)
    {
        Space space = X[variable].Space;
        Tap[][] rows = Each.Of<Tap[]>(space.Components, c => [new Tap(variable, c, default, 1)]);
        return new LinearMap(new Unknown(variable, Variables[variable].Name, space), Array.ConvertAll(X, x => x.Space), rows);
    }

    /// <summary>The field of the weights that were moved from a term's operator into its g, if any were.</summary>
    public Field? FoldedWeightsOf(int term) =>
        Terms[term].FoldedWeights is { } weights
            ? Storage.Fields.First(field => field.Source is Argument argument && argument.Node == weights.Node)
            : null;

    /// <summary>Whether the atoms of a function can be stated by cones and scalar functions.</summary>
    public static bool IsConic(Function function) =>
        function.Pieces.All(piece => piece.Atom is SecondOrderConeAtom)
        || (function.Pieces[0].Atom is WholeAtom atom && atom.Block.Has(WholeUses.ConicForm));

    private static bool HasHessian(Function function) =>
        function.Pieces[0].Atom is WholeAtom atom and not StackedAtom && atom.Block.Has(WholeUses.Hessian);

    private static bool IsScalarSum(Function function) => function.Pieces.All(piece => piece.IsScalarCurve);

    private static bool HasOwnRows(Function function) =>
        function.Pieces is [{ Atom: WholeAtom { HasRows: true } } piece] && piece.Shift.AreZero();
}
