using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>The table of function blocks: the pieces that each stands for on the given components.</summary>
internal sealed class BlockReader(Storage storage, Space space, int[] components, int[] axes)
{
    public Piece[] Read(Node node) => node.Kind switch
    {
        "L1" => Singly(piece => piece with { Atom = new AbsoluteAtom() }),
        "SquaredL2" => Singly(piece => piece with { Curvature = 1 }),
        "NonNegative" => Singly(piece => piece with { Lower = [0] }),
        "Linear" => Singly(node[0], "coefficients", Rule.Finite, node, (piece, c) => piece with { Linear = [c] }),
        "EqualTo" => Singly(node[0], "target", Rule.Finite, node, (piece, b) => piece with { Lower = [b], Upper = [b] }),
        "Huber" => Singly(node[0], "width", Rule.Positive, node, (piece, width) => piece with { Atom = new HuberAtom(width) }),
        "Poisson" => Singly(node[0], "counts", Rule.NonNegative, node, (piece, count) => piece with { Atom = new PoissonAtom(count) }),
        "Hinge" => Singly(node[0], "labels", Rule.Sign, node, (piece, label) => piece with { Atom = new HingeAtom(label) }),
        "Logistic" => Singly(node[0], "labels", Rule.Sign, node, (piece, label) => piece with { Atom = new LogisticAtom(node, label) }),
        "Pointwise" => Singly(node[1], "parameter", Rule.Finite, node, (piece, parameter) => piece with { Atom = new CustomAtom(node, parameter) }),
        "Box" => Box(node),
        "ElasticNet" => ElasticNet(Size(node, 0, "l1"), Size(node, 1, "l2")),
        "L21" when axes.Length > 0 => Grouped(1, new GroupNormAtom()),
        "CoupledL21" => Grouped(axes.Length > 1 && axes[1] == node[0].Integer ? 2 : 1, new GroupNormAtom()),
        "GroupBall" when axes.Length > 0 => Grouped(1, new GroupBallAtom(Size(node, 0, "radius"))),
        "L21" or "L2" or "MaxNorm" or "HalfSpace" => Whole(node, 0),
        "GroupBall" or "L1Ball" or "L2Ball" => Whole(node, Size(node, 0, "radius")),
        "Simplex" => Whole(node, Size(node, 0, "total")),
        "LeastSquares" or "AffineSet" => Whole(node, 0, new OperatorReader(storage, []).Read(node[0], new Unknown(0, "y", new Space()))),
        _ => throw new PlanException($"{node.Kind} is no function block.", node),
    };

    private Expr Size(Node node, int index, string name) => storage.Number(node[index], name, $"{name} of {node.Kind}", Rule.NonNegative);

    private Piece[] Singly(Func<Piece, Piece> make) => Array.ConvertAll(components, c => make(new Piece([c])));

    private Piece[] Singly(Node argument, string name, Rule rule, Node block, Func<Piece, Expr, Piece> make)
    {
        Expr[] values = storage.Values(argument, space, name, $"{name} of {block.Kind}", rule);
        return Singly(piece => make(piece, values[piece.Components[0]]));
    }

    private Piece[] Box(Node node)
    {
        Expr[] lower = storage.Values(node[0], space, "lower", "lower bound of Box", Rule.LowerBound);
        return Singly(node[1], "upper", Rule.UpperBound, node, (piece, upper) => piece with { Lower = lower.Pick(piece.Components), Upper = [upper] });
    }

    private Piece[] ElasticNet(Expr l1, Expr l2) => Singly(piece => piece with { Atom = new AbsoluteAtom(), Weight = l1, Curvature = l2 });

    private Piece[] Grouped(int leadingAxes, Atom atom)
    {
        int size = axes.Take(leadingAxes).Aggregate(1, (product, length) => product * length), groups = components.Length / size;
        return Each.Of(groups, group => new Piece(Each.Of(size, member => components[(member * groups) + group])) { Atom = atom });
    }

    private Piece[] Whole(Node node, Expr size, Linear? map = null) => axes.Length == space.Axes.Length
        ? [new Piece(components) { Atom = new WholeAtom(node, space, size, map) }]
        : throw new PlanException($"{node.Kind} couples all its entries and cannot be part of Separable. Give it a term of its own.", node);
}
