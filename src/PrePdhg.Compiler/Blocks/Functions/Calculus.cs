using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>A function that is made of other functions on the same components.</summary>
internal abstract class FunctionRule(string name) : FusedFunctionBlock(name)
{
    public override bool TakesComplex => true;

    public override void RequireAxes(Node node, Space space, int depth)
    {
        foreach (Node operand in node.Arguments) (operand.Definition as FunctionBlock)?.RequireAxes(operand, space, depth);
    }
}

/// <summary>f + g.</summary>
internal sealed class FunctionSum() : FunctionRule("+")
{
    public override Piece[] Read(FunctionSite site) => FunctionReader.Add(site.Read(0), site.Read(1), site.Node);

    public override string Notation(Node node, string y) => $"{NotationOf(node[0], y)} + {NotationOf(node[1], y)}";
}

/// <summary>weight · f.</summary>
internal sealed class FunctionMultiple() : FunctionRule("*")
{
    public override bool IsMultiple => true;

    public override Piece[] Read(FunctionSite site)
    {
        const string Role = "weight of a function";
        var weight = new Argument(site.Node[0], Role, Rule.NonNegative) { IsOnComplex = site.IsComplex };
        Piece[] pieces = (site with { Veils = [.. site.Veils, weight] }).Read(1);
        Expr[] factors = site.Reader.Storage.Values(weight, site.Reader.Space, "weight");
        Expr Number() => site.Reader.Storage.Number(weight.Node, "weight", Role, weight.Rule);
        return site.Reader.Scale(pieces, factors, site.Node, site.Reader.IsStacked && weight.Node.IsNumber ? Number : null);
    }

    public override string Notation(Node node, string y)
    {
        string function = NotationOf(node[1], y);
        return $"{node[0].NameOr("λ")}·{(node[1].Definition is FunctionSum ? $"({function})" : function)}";
    }

    public override bool AbsorbsWeights(Node node) => Of(node[1]).AbsorbsWeights(node[1]);

    public override (Node Operator, Node Function)? AsTerm(Node node) =>
        node[0].IsNumber && Of(node[1]).AsTerm(node[1]) is var (map, function)
            ? (map, new Node(this, node[0], function) { Origin = node.Origin })
            : null;
}

/// <summary>f / divisor.</summary>
internal sealed class FunctionQuotient() : FunctionRule("/")
{
    public override Piece[] Read(FunctionSite site)
    {
        const string Role = "divisor of a function";
        Piece[] pieces = site.Read(0);
        Expr[] factors = site.Values(1, "divisor", Rule.Positive, Role).Map(divisor => 1 / divisor);
        Expr Number() => 1 / site.Reader.Storage.Number(site.Node[1], "divisor", Role, Rule.Positive);
        return site.Reader.Scale(pieces, factors, site.Node, site.Reader.IsStacked ? Number : null);
    }

    public override string Notation(Node node, string y) => $"({NotationOf(node[0], y)})/{node[1].NameOr("d")}";

    public override bool AbsorbsWeights(Node node) => Of(node[0]).AbsorbsWeights(node[0]);

    public override (Node Operator, Node Function)? AsTerm(Node node) =>
        Of(node[0]).AsTerm(node[0]) is var (map, function) ? (map, new Node(this, function, node[1]) { Origin = node.Origin }) : null;
}

/// <summary>y ↦ f(y − centre).</summary>
internal sealed class FunctionShift() : FunctionRule("Around")
{
    public override Piece[] Read(FunctionSite site)
    {
        Expr[] centre = site.Values(1, "center", Rule.Finite);
        return Array.ConvertAll(site.Read(0), piece => piece.Around(centre.Pick(piece.Components)));
    }

    public override string Notation(Node node, string y) => NotationOf(node[0], $"{y} − {node[1].NameOr("b")}");
}

/// <summary>f*.</summary>
internal sealed class FunctionConjugate() : FunctionRule("Conjugate")
{
    public override Piece[] Read(FunctionSite site)
    {
        Node original = site.Node[0];
        if (original.Definition is FunctionConjugate) return (site with { Node = original }).Read(0);

        static bool IsKnown(Piece piece) =>
            piece.HasKnownConjugate && piece.Atom is not WholeAtom { IsQuadratic: true, AsksForConjugate: false };
        return Array.ConvertAll((site with { IsConjugated = true }).Read(0), piece => IsKnown(piece)
            ? new Piece(piece.Components) { Atom = new ConjugateAtom(piece) }
            : throw new PlanException(
                "The conjugate of this function has no known value. State the conjugate as a function of its own.", site.Node));
    }

    public override string Notation(Node node, string y) => $"({NotationOf(node[0], "·")})*({y})";
}
