using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>The call that a declaration starts with.</summary>
internal sealed class ProblemOver() : Definition("Problem", "Over");

/// <summary>The same for one complex variable.</summary>
internal sealed class ProblemOverComplex() : Definition("Problem", "OverComplex");

/// <summary>A call that adds to a problem.</summary>
internal abstract class Clause(string name) : Definition("Problem", name)
{
    /// <param name="reader">Collects the model.</param>
    /// <param name="call">The call, without its receiver.</param>
    public abstract void AddTo(ModelReader reader, Node call);
}

internal sealed class FClause() : Clause("F")
{
    public override void AddTo(ModelReader reader, Node call)
    {
        if (call[0].Definition is FunctionBlock)
        {
            reader.AddToSoleF(call[0], call);
            return;
        }

        foreach ((Node map, Node function) in TermBlock.PartsOf(call[0])) reader.AddToF(map, function);
    }
}

internal sealed class GClause() : Clause("G")
{
    public override void AddTo(ModelReader reader, Node call)
    {
        foreach ((Node map, Node function) in TermBlock.PartsOf(call[0]))
        {
            reader.AddTerm(call, map, function, metric: call.Arguments.ElementAtOrDefault(1));
        }
    }
}

internal sealed class SmoothClause() : Clause("Smooth")
{
    public override void AddTo(ModelReader reader, Node call)
    {
        foreach ((Node map, Node function) in TermBlock.PartsOf(call[0])) reader.AddTerm(call, map, function, isSmooth: true);
    }
}

internal sealed class ConstraintClause() : Clause("Constraint")
{
    public override void AddTo(ModelReader reader, Node call) =>
        reader.AddTerm(
            call,
            call[0],
            new Node(new EqualToBlock(), call[1]) { Repetition = call.Repetition },
            metric: call.Arguments.ElementAtOrDefault(2));
}

/// <summary>A clause that stands for any number of like ones. No member returns it.</summary>
internal sealed class RepeatedClause() : Clause("Each")
{
    public override void AddTo(ModelReader reader, Node call) => ((Clause)call[0].Definition).AddTo(reader, call[0]);
}

internal sealed class M1Clause() : Clause("M1")
{
    public override void AddTo(ModelReader reader, Node call) => reader.PrimalMetric = call[0];
}

/// <summary>The method is no part of the model, so <see cref="Declaration"/> takes it out first.</summary>
internal sealed class ByClause() : Clause("By")
{
    public override void AddTo(ModelReader reader, Node call)
    {
    }
}
