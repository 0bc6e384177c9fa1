using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>One use of a function block: its arguments, and the components that it acts on.</summary>
/// <param name="Reader">Holds the space and the storage.</param>
/// <param name="Node">The use.</param>
/// <param name="Components">Those of the space that it acts on.</param>
/// <param name="Axes">The known leading axes that they span, without the parts of complex numbers.</param>
internal sealed record FunctionSite(FunctionReader Reader, Node Node, int[] Components, int[] Axes)
{
    public bool IsComplex => Reader.Space.IsComplex;

    /// <summary>The weights that enclosing blocks put on it.</summary>
    public Argument[] Veils { get; init; } = [];

    /// <summary>Whether an enclosing block takes its conjugate.</summary>
    public bool IsConjugated { get; init; }

    public Piece[] Read() => !IsComplex || FunctionBlock.Of(Node).TakesComplex
        ? FunctionBlock.Of(Node).Read(this)
        : throw new PlanException(
            $"{Node.Name} is not defined for complex values. For their real and imaginary parts, write Parts >> {Node.Name}.", Node);

    /// <summary>The pieces of an argument that is a function.</summary>
    public Piece[] Read(int argument) => (this with { Node = Node[argument] }).Read();

    /// <summary>An argument that is one number for all entries, and not negative.</summary>
    public Expr Size(int argument, string name, Rule rule = Rule.NonNegative) =>
        Reader.Storage.Number(Node[argument], name, $"{name} of {Node.Name}", rule);

    /// <summary>The same for the formulas of a point or a group. Among stacked terms it is that of the point's own term.</summary>
    public Expr LocalSize(int argument, string name, Rule rule = Rule.NonNegative) =>
        Reader.IsStacked ? Values(argument, name, rule)[0] : Size(argument, name, rule);

    /// <summary>An argument that is a number or an array, as one value for each component of the space.</summary>
    public Expr[] Values(int argument, string name, Rule rule, string? role = null) =>
        Reader.Storage.Values(new Argument(Node[argument], role ?? $"{name} of {Node.Name}", rule) { Veils = Veils }, Reader.Space, name);

    /// <summary>A piece for each component.</summary>
    public Piece[] Singly(Func<Piece, Piece> make) => Array.ConvertAll(Components, c => make(new Piece([c])));

    /// <summary>The same, with that component's value of an argument.</summary>
    public Piece[] Singly(Expr[] values, Func<Piece, Expr, Piece> make) => Singly(piece => make(piece, values[piece.Components[0]]));

    /// <summary>The site of one entry of the first axis, which has this many.</summary>
    public FunctionSite Slot(int index, int count)
    {
        int size = Components.Length / count / (IsComplex ? 2 : 1);
        return this with { Components = [.. Components.Where((_, place) => place / size % count == index)], Axes = [.. Axes.Skip(1)] };
    }

    /// <summary>A piece for each group of components along the leading axes. A group has both parts of its complex numbers.</summary>
    public Piece[] Grouped(int leadingAxes, Atom? atom)
    {
        int size = Axes.Take(leadingAxes).Aggregate(IsComplex ? 2 : 1, (product, length) => product * length);
        int groups = Components.Length / size;
        int[] MembersOf(int group) => Each.Of(size, member => Components[(member * groups) + group]);
        return Each.Of(groups, group => new Piece(MembersOf(group)) { Atom = atom });
    }

    /// <summary>One piece for all entries, with its radius or total and its operator if it has them.</summary>
    public Piece[] Whole(Expr? size = null, Linear? map = null) => Whole(new WholeAtom(this, size ?? 0, AtomTraits.None, map));

    /// <summary>One piece for all entries, with this atom.</summary>
    public Piece[] Whole(WholeAtom atom) => Axes.Length == Reader.Space.DeclaredAxes.Length
        ? [new Piece(Components) { Atom = Reader.IsStacked ? new StackedAtom(this, atom, factor: 1) : atom }]
        : throw new PlanException($"{Node.Name} couples all its entries and cannot be part of Separable. Give it a term of its own.", Node);

    /// <summary>An argument that is an operator, applied to the function's own argument.</summary>
    public Linear Operator(int argument) =>
        new OperatorSite(Reader.Storage, [], Node[argument], new Unknown(0, "y", Space.Of(IsComplex))).Read();
}
