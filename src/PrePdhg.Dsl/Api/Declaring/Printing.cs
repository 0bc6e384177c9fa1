using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg;

/// <summary>Writes blocks in notation, with the values of their numbers. It never fails, whatever a plan would make of them.</summary>
internal static class Printing
{
    public static string Of(Problem problem) => Write(problem.Node, notation => "minimise " + notation.Objective);

    public static string Of(Term term) => Write(ProblemOf(term), notation => notation.Objective);

    public static string Of(LinearOperator map) => Write(ProblemOf(map >> Functions.L1), notation => notation.Operator());

    // Its variables are numbered as they appear.
    private static Node ProblemOf(Term term)
    {
        Node[] variables = [.. term.Node.WithDescendants.Where(node => node.IsVariable).Distinct()];
        var over = new Node(new ProblemOver(), variables.Length > 0 ? Node.List(variables) : Node.Data(null));
        return new Node(new GClause(), over, term.Node);
    }

    private static string Write(Node problem, Func<Notation, string> write)
    {
        try
        {
            var declaration = new Declaration(problem, Repetition.FrequentTerms(problem));
            string? ValueOf(Node node) =>
                node.IsNumber && declaration.PayloadsOf(node).Distinct().ToArray() is [double number] ? Text.Of(number) : null;

            return write(new Notation(declaration, ValueOf));
        }
        catch (PlanException refusal)
        {
            return refusal.Message;
        }
    }
}
