using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>Turns an operator's tree into a linear expression.</summary>
internal sealed class OperatorReader(Storage storage, Unknown[] variables)
{
    private const int MaxOffset = 64;

    /// <param name="node">The operator.</param>
    /// <param name="input">What it is applied to; none where there are several variables and it must name one.</param>
    /// <param name="transposed">Whether to apply the adjoint.</param>
    public Linear Read(Node node, Linear? input, bool transposed = false)
    {
        switch (node.Kind)
        {
            case Node.VariableKind when !transposed && input is null or Unknown && variables.Length > node.Integer:
                return variables[node.Integer];
            case Node.VariableKind:
                throw new PlanException("A variable can only start a chain of operators, as in x >> Gradient2D, and has no adjoint.", node);
            case ">>":
                return Read(node[transposed ? 0 : 1], Read(node[transposed ? 1 : 0], input, transposed), transposed);
            case "+":
                return Sum(Read(node[0], input, transposed), Read(node[1], input, transposed));
            case "-":
                Linear negated = new Scaled(-1, Read(node.Arguments[node.Arguments.Length - 1], input, transposed));
                return node.Arguments.Length == 1 ? negated : Sum(Read(node[0], input, transposed), negated);
            case "*":
                return new Scaled(storage.Number(node[0], "factor", "factor of an operator", Rule.Finite), Read(node[1], input, transposed));
            case "Adjoint":
                return Read(node[0], input, !transposed);
            case "Stack":
                return Stack(node, input, transposed);
            default:
                return Leaf(node, input ?? throw new PlanException("With several variables, a term must say which it acts on, as in x >> Gradient2D.", node), transposed);
        }
    }

    private static Summed Sum(Linear left, Linear right)
    {
        left.Space.Merge(right.Space);
        return new Summed(left, right);
    }

    private static Stenciled Apply(Stencil stencil, Linear input, bool transposed) => new(transposed ? stencil.Transposed() : stencil, input, new Space());

    private Linear Stack(Node node, Linear? input, bool transposed)
    {
        Node[] parts = node[0].Arguments;
        if (parts.Length == 0) throw new PlanException("Stack needs at least one operator.", node);
        return Each.Of(parts.Length, i => transposed
            ? Read(parts[i], Apply(Stencil.Slot(i, parts.Length), input ?? Read(parts[i], null, true), true), true)
            : Apply(Stencil.Slot(i, parts.Length), Read(parts[i], input), false)).Aggregate(Sum);
    }

    private Linear Leaf(Node node, Linear input, bool transposed) => node.Kind switch
    {
        "Identity" => input,
        "Weights" or "Mask" => Weigh(node, input),
        "Gradient1D" or "Gradient2D" or "Gradient3D" or "Gradient" => Apply(Gradient(node), input, transposed),
        "Divergence1D" or "Divergence2D" or "Divergence3D" or "Divergence" => new Scaled(-1, Apply(Gradient(node), input, !transposed)),
        "Laplacian1D" or "Laplacian2D" or "Laplacian3D" => new Scaled(-1, Apply(Gradient(node), Apply(Gradient(node), input, false), true)),
        "SymmetrizedGradient2D" => Apply(Stencil.SymmetrizedGradient(), input, transposed),
        "Stencil" => Apply(UserStencil(node), input, transposed),
        _ => new Opaque(node, transposed, input, new Space()),
    };

    private Linear Weigh(Node node, Linear input)
    {
        var weights = node.Kind == "Mask" ? new Argument(node[0], "mask", Rule.ZeroOrOne) : new Argument(node[0], "weights of Weights", Rule.NonNegative);
        return node[0].Kind == Node.NumberKind ? new Scaled(storage.Supplied(node[0].Label ?? "weight", weights), input) : new Weighted(weights, input);
    }

    // Either Gradient2D and its like, with the rank in the name, or a spacing for each axis followed by the edges.
    private Stencil Gradient(Node node)
    {
        int count = node.Arguments.Length - 1;
        return count < 0
            ? Stencil.Gradient(Each.Repeat(1, node.Kind[node.Kind.Length - 2] - '0'), false)
            : Stencil.Gradient(Each.Of(count, axis => storage.Number(node[axis], "spacing", "grid spacing", Rule.Positive)), node[count].Integer == 1);
    }

    private Stencil UserStencil(Node node)
    {
        Node[] taps = node[0].Arguments;
        if (taps.Length == 0) throw new PlanException("Stencil needs at least one tap.", node);
        int rank = taps[0].Arguments.Length - 1;
        if (taps.SelectMany(tap => tap.Arguments.Take(rank)).Any(offset => offset.Integer is < -MaxOffset or > MaxOffset))
        {
            throw new PlanException($"A tap of Stencil lies more than {MaxOffset} points away. Use Convolution or Matrix for so wide an operator.", node);
        }

        return Stencil.Of(rank, [.. taps.Select(tap => (
            new Offset(rank > 2 ? tap[0].Integer : 0, rank > 1 ? tap[rank - 2].Integer : 0, tap[rank - 1].Integer),
            storage.Number(tap[rank], "tap", "tap weight of Stencil", Rule.Finite)))]);
    }
}
