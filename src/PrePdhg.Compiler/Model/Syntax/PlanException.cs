namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>A declaration that no plan can serve. The generator turns it into a diagnostic at the node.</summary>
internal sealed class PlanException(string message, Node? node = null) : ArgumentException(message)
{
    public Node? Node { get; } = node;
}
