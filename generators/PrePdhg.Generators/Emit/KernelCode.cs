using System.Collections.Concurrent;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes.Multigrid;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Passes;

namespace PrePdhg.Generators.Emit;

/// <summary>One problem with one method, and the text of each loop of its plan that can run.</summary>
internal sealed record WrittenVariant(Declaration Declaration, MethodShape Method, Plan Plan, (string Routine, BodyText Text)?[] Loops);

/// <summary>The same, once its loops have their bodies.</summary>
internal sealed record Variant(Declaration Declaration, MethodShape Method, Plan Plan, Body?[] Bodies);

/// <summary>The variants of one solver and the bodies of their loops. Equal loops are written once.</summary>
internal sealed class KernelCode(SolverInfo solver)
{
    // Each call that is inlined takes up to four of the JIT's variables, and it inlines nothing more once a method has about 900.
    private const int MostGenericCalls = 150;

    private readonly ConcurrentDictionary<(Tier Tier, string Edge, string? Interior), BodyText> texts = new();
    private readonly Dictionary<BodyText, Body> known = [];
    private readonly Dictionary<string, int> countByRoutine = [];

    public Dialect Narrow { get; } = new(solver.Simd, solver.Precision, IsWide: false);

    public Dialect Wide { get; } = new(solver.Simd, solver.Precision, IsWide: true);

    public List<Variant> Variants { get; } = [];

    public List<Body> Bodies { get; } = [];

    /// <summary>Whether some loop would be slower in generic code than in code for one precision.</summary>
    public bool IsTooLongForGenerics => Narrow.IsGeneric && Bodies.Exists(body => MostCallsIn(body) > MostGenericCalls);

    /// <summary>Plans a variant and writes its loops. Several threads may do so at once.</summary>
    public WrittenVariant Write(Declaration declaration, MethodShape method)
    {
        var plan = new Plan(declaration, method);

        // Most methods of a Method parameter never run. Where library calls set the pace, their loops with masks are enough.
        bool isSpare = declaration.Method?.Definition == Leaf.AnyMethod && method.Code is not AutoMethod;
        bool isMaskedOnly = isSpare && !plan.Schedule.Iteration.IsPipelined;

        (string, BodyText)? TextIfUsed(LoweredLoop loop) => loop.Routine.RunsIn(isSingle: solver.Precision != Precision.Double)
            ? (loop.Routine.Name, TextOf(loop, isMaskedOnly ? Tier.Edge : loop.Edge.Loop.Tier))
            : null;
        return new WrittenVariant(declaration, method, plan, Array.ConvertAll(Lowering.Run(plan.Schedule), TextIfUsed));
    }

    public void Add(WrittenVariant variant)
    {
        Schedule schedule = variant.Plan.Schedule;
        Body?[] bodies = Array.ConvertAll(variant.Loops, loop => loop is var (routine, text) ? BodyOf(routine, text) : null);
        IEnumerable<Routine> ofCycle = variant.Plan.Schemes[0] is MultigridScheme first ? first.Cycle.Routines : [];
        foreach (Loop loop in ofCycle.Append(schedule.Iteration).SelectMany(schedule.LoopsOf)) bodies[loop.Index]!.IsInIteration = true;
        Variants.Add(new Variant(variant.Declaration, variant.Method, variant.Plan, bodies));
    }

    private int MostCallsIn(Body body) => new[] { body.Edge, body.Interior, body.Wide }
        .Max(text => text is null ? 0 : text.Split([Narrow.Arithmetic + "."], StringSplitOptions.None).Length - 1);

    private BodyText TextOf(LoweredLoop loop, Tier tier)
    {
        string edge = LoopWriter.Write(loop.Edge, Narrow);
        string? interior = tier == Tier.Edge ? null : LoopWriter.Write(loop.Interior!, Narrow);
        return texts.GetOrAdd((tier, edge, interior), _ =>
            new BodyText(edge, interior, tier == Tier.Wide ? LoopWriter.Write(loop.Interior!, Wide) : null));
    }

    private Body BodyOf(string routine, BodyText text)
    {
        Interruption.Check();
        if (known.TryGetValue(text, out Body? same)) return same;

        countByRoutine.TryGetValue(routine, out int count);
        countByRoutine[routine] = count + 1;
        var body = new Body(Bodies.Count, routine + Literals.Of(count + 1), text);
        Bodies.Add(body);
        return known[text] = body;
    }
}
