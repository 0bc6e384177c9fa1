using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>One of a problem's several variables.</summary>
internal class VariableOperator(string name) : FusedOperatorBlock(name)
{
    public VariableOperator()
        : this("variable")
    {
    }

    public override Linear Read(OperatorSite site)
    {
        bool startsChain = !site.Transposed && site.Input is null or Unknown && site.Variables.Length > site.Node.Integer;
        return startsChain
            ? site.Variables[site.Node.Integer]
            : throw new PlanException(
                "A variable can only start a chain of operators, as in x >> Gradient2D, and has no adjoint.", site.Node);
    }
}

/// <summary>One whose entries are complex.</summary>
internal sealed class ComplexVariableOperator() : VariableOperator("complex variable");

/// <summary>x itself.</summary>
internal sealed class IdentityBlock() : FusedOperatorBlock("Identity")
{
    public override Linear Read(OperatorSite site) => site.Argument;
}

/// <summary>First one operator, then the other.</summary>
internal sealed class OperatorChain() : FusedOperatorBlock(">>")
{
    public override Linear Read(OperatorSite site)
    {
        (int first, int second) = site.Transposed ? (1, 0) : (0, 1);
        return (site.Operand(second) with { Input = site.Operand(first).Read() }).Read();
    }
}

/// <summary>A + B.</summary>
internal sealed class OperatorSum() : FusedOperatorBlock("+")
{
    public static Linear Of(Linear left, Linear right)
    {
        if (left.Space.IsComplex != right.Space.IsComplex) (left, right) = (left.AsComplex(), right.AsComplex());
        left.Space.Merge(right.Space);
        return new Summed(left, right);
    }

    public override Linear Read(OperatorSite site)
    {
        (int first, int second) = site.Node[0].Definition is InterceptBlock ? (1, 0) : (0, 1);
        Linear left = site.Operand(first).Read();
        OperatorSite right = site.Operand(second);
        return Of(left, right.Node.Definition is InterceptBlock ? InterceptBlock.Beside(left, right) : right.Read());
    }
}

/// <summary>A − B, or −B.</summary>
internal sealed class OperatorDifference() : FusedOperatorBlock("-")
{
    public override Linear Read(OperatorSite site)
    {
        int last = site.Node.Arguments.Length - 1;
        var negated = new Scaled(-1, site.Operand(last).Read());
        return last == 0 ? negated : OperatorSum.Of(site.Operand(0).Read(), negated);
    }
}

/// <summary>factor · A.</summary>
internal sealed class OperatorMultiple() : FusedOperatorBlock("*")
{
    public override bool IsMultiple => true;

    public override Linear Read(OperatorSite site) =>
        new Scaled(site.Storage.Number(site.Node[0], "factor", "factor of an operator", Rule.Finite), site.Operand(1).Read());
}

/// <summary>A / divisor.</summary>
internal sealed class OperatorQuotient() : FusedOperatorBlock("/")
{
    public override Linear Read(OperatorSite site) =>
        new Scaled(1 / site.Storage.Number(site.Node[1], "divisor", "divisor of an operator", Rule.Positive), site.Operand(0).Read());
}

/// <summary>Aᵀ.</summary>
internal sealed class OperatorAdjoint() : FusedOperatorBlock("Adjoint")
{
    public override Linear Read(OperatorSite site) => (site.Operand(0) with { Transposed = !site.Transposed }).Read();
}
