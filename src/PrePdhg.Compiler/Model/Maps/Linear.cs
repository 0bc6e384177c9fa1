using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>A linear expression in the problem's variables, with compositions and adjoints already worked in.</summary>
internal abstract class Linear(Space space, params Linear[] inputs)
{
    public Space Space => space.Root;

    public Linear[] Inputs { get; } = inputs;

    public Linear Input => Inputs[0];

    /// <summary>This expression and all below it.</summary>
    public IEnumerable<Linear> Parts => Inputs.SelectMany(input => input.Parts).Prepend(this);

    /// <summary>The same, with those of the operator that a stack repeats.</summary>
    public IEnumerable<Linear> AllParts => Parts.Concat(Parts.OfType<Stacked>().Take(1).SelectMany(stacked => stacked.Member.Parts));

    /// <summary>Whether it has a blur or a projection.</summary>
    public bool Smooths => Parts.Any(part => part is Opaque { Spectrum: Spectrum.Fourier or Spectrum.Smoothing });

    /// <summary>The weights that it ends with, whose zeros make rows of zeros.</summary>
    public Argument[] LastWeights => this switch
    {
        Weighted weighted => [weighted.Weights, .. Input.LastWeights],
        Scaled => Input.LastWeights,
        Stacked stacked => stacked.Member.LastWeights,
        _ => [],
    };

    /// <summary>The same values, with imaginary parts of zero if they are real.</summary>
    public Linear AsComplex() =>
        Space.IsComplex
            ? this
            : new Stenciled(new Stencil("ℂ", 0, [], [2], [new(0, 0, default, default, 1)]), this, Space.Of(isComplex: true));

    /// <summary>The expression with all other variables set to zero, or none if nothing is left.</summary>
    public Linear? Restrict(int variable)
    {
        if (this is Unknown unknown) return unknown.Index == variable ? this : null;
        Linear[] kept = [.. Inputs.Select(input => input.Restrict(variable)).OfType<Linear>()];
        return this switch
        {
            _ when kept.Length == 0 => null,
            Stacked => this,
            Summed => kept.Length == 1 ? kept[0] : new Summed(kept[0], kept[1]),
            Scaled scaled => new Scaled(scaled.Factor, kept[0]),
            Weighted weighted => new Weighted(weighted.Weights, kept[0]),
            Stenciled stenciled => new Stenciled(stenciled.Stencil, kept[0], Space),
            Opaque opaque => new Opaque(opaque.Node, opaque.Transposed, kept[0], Space) { Like = opaque.Like, Side = opaque.Side },
            _ => throw new InvalidOperationException($"{GetType().Name} cannot be restricted."),
        };
    }
}

internal sealed class Unknown(int index, string name, Space space) : Linear(space)
{
    public int Index { get; } = index;

    public override string ToString() => name;
}

internal sealed class Summed(Linear left, Linear right) : Linear(left.Space, left, right)
{
    public override string ToString() => $"({Inputs[0]} + {Inputs[1]})";
}

internal sealed class Scaled(Expr factor, Linear input) : Linear(input.Space, input)
{
    public Expr Factor { get; } = factor;

    public override string ToString() => Factor switch
    {
        _ when Factor.Is(-1) => $"−{Input}",
        { Op: Op.Divide, Operands: [_, { Target: Scalar divisor }] } => $"{Input}/{NameOf(divisor)}",
        _ => $"{(Factor.Target is Scalar factor ? NameOf(factor) : "c")}·{Input}",
    };

    private static string NameOf(Scalar number) => (number.Source as Argument)?.Node.NameOr(number.Name) ?? number.Name;
}

internal sealed class Weighted(Argument weights, Linear input) : Linear(input.Space, input)
{
    public Argument Weights { get; } = weights;

    public override string ToString() => $"{Weights.Node.NameOr("w")} ∘ {Input}";
}

internal sealed class Stenciled(Stencil stencil, Linear input, Space space) : Linear(space, input)
{
    public Stencil Stencil { get; } = stencil;

    public override string ToString() => $"{Stencil.Name}{(Input is Summed or Unknown or Stenciled ? "" : " ")}{Input}";
}

/// <summary>Where one array lies against another.</summary>
internal enum Side
{
    Over,
    Before,
    After,
}

/// <summary>An operator without taps: a matrix, a transform or the user's own.</summary>
internal class Opaque(Node node, bool transposed, Linear input, Space space) : Linear(space, input)
{
    public Node Node { get; } = node;

    public WholeOperatorBlock Block { get; } = (WholeOperatorBlock)node.Definition;

    public Spectrum Spectrum => Block.SpectrumOf(Node);

    public bool Transposed { get; } = transposed;

    /// <summary>An expression whose shape it needs for its own.</summary>
    public Linear? Like { get; init; }

    /// <summary>Where its input lies against that.</summary>
    public Side Side { get; init; }

    public override string ToString() => Side switch
    {
        _ when Like is null => $"{Symbol}{(Transposed ? "ᵀ" : "")} {Input}",
        Side.Before => $"[{Input}; 0]",
        Side.After => $"[0; {Input}]",
        _ => $"{Input}",
    };

    private string Symbol => Block is ShapeBlock or EdgeDifferencesBlock ? Node.Name : Node.Arguments.FirstOrDefault()?.Label ?? Node.Name;
}
