using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Passes;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Emit;

/// <summary>One problem with one method, and the body of each loop of its plan that can run.</summary>
internal sealed record Variant(Declaration Declaration, MethodShape Method, Plan Plan, Body?[] Bodies);

/// <summary>The statements of a loop in each version that its tier has.</summary>
internal sealed class Body(int number, string name, string edge, string? interior, string? wide)
{
    public int Number { get; } = number;

    public string Name { get; } = name;

    public string Edge { get; } = edge;

    public string? Interior { get; } = interior;

    public string? Wide { get; } = wide;

    /// <summary>Whether the iteration of some variant runs it.</summary>
    public bool IsInIteration { get; set; }

    /// <summary>A loop that needs no masks is its own twin.</summary>
    public bool HasEdgeTwin => Edge != Interior;
}

/// <summary>The variants of one solver and the bodies of their loops. Equal loops are written once.</summary>
internal sealed class KernelCode(SolverInfo solver)
{
    private readonly Dictionary<(Tier Tier, string Edge, string? Interior), Body> known = [];
    private readonly Dictionary<string, int> countByRoutine = [];

    public Dialect Narrow { get; } = new(solver.Simd, solver.IsSingle, IsWide: false);

    public Dialect Wide { get; } = new(solver.Simd, solver.IsSingle, IsWide: true);

    public List<Variant> Variants { get; } = [];

    public List<Body> Bodies { get; } = [];

    public bool Has(Declaration declaration, MethodShape method) =>
        Variants.Exists(variant => variant.Declaration.Signature == declaration.Signature && variant.Method.Signature == method.Signature);

    public void Add(Declaration declaration, MethodShape method, Plan plan)
    {
        // Only single precision ever flushes.
        bool CanRun(Routine routine) => solver.IsSingle || plan.Schemes.All(scheme => scheme.Flush != routine);
        Body?[] bodies = Array.ConvertAll(Lowering.Run(plan.Schedule), loop => CanRun(loop.Routine) ? BodyOf(loop) : null);
        foreach (Loop loop in plan.Schedule.LoopsOf(plan.Schedule.Iteration)) bodies[loop.Index]!.IsInIteration = true;
        Variants.Add(new Variant(declaration, method, plan, bodies));
    }

    private Body BodyOf(LoweredLoop loop)
    {
        Tier tier = loop.Edge.Loop.Tier;
        string edge = LoopWriter.Write(loop.Edge, Narrow);
        string? interior = loop.Interior is null ? null : LoopWriter.Write(loop.Interior, Narrow);
        if (known.TryGetValue((tier, edge, interior), out Body? same)) return same;

        string? wide = tier == Tier.Wide ? LoopWriter.Write(loop.Interior!, Wide) : null;
        var body = new Body(Bodies.Count, NextName(loop.Routine.Name), edge, interior, wide);
        Bodies.Add(body);
        known[(tier, edge, interior)] = body;
        return body;
    }

    private string NextName(string routine)
    {
        countByRoutine.TryGetValue(routine, out int count);
        countByRoutine[routine] = count + 1;
        return routine + Literals.Of(count + 1);
    }
}
