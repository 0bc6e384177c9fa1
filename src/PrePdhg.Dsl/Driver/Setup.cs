using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using PrePdhg.Driver.Auditing;
using PrePdhg.Driver.Judging;
using PrePdhg.Driver.Scaling;
using PrePdhg.Driver.Sizing;
using PrePdhg.Driver.Stepping;
using PrePdhg.Engines;
using PrePdhg.Engines.Fused;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Engines.Tiles;
using PrePdhg.Threading;

namespace PrePdhg.Driver;

/// <summary>All that happens once for a solver: planning, checking the data and the steps, and loading the data into an engine.</summary>
internal sealed class Setup<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ExactData exact;
    private Audit? audit;

    public Setup(Declaration declaration, Kernel<T>? kernel)
    {
        var method = MethodShape.Of(declaration.Method);
        Plan = Plans.For(declaration, method);
        var match = KernelMatch.Of(kernel, declaration, method, Plan);
        if (match.Warning is not null) Warnings.Add(match.Warning);
        var bound = new BoundModel(declaration, Plan.Model, new ArgumentValues(declaration, Precision.Of<T>(), match.Names));
        Engine = match.Bodies is null ? new Interpreter<T>(bound) : new FusedEngine<T>(bound, Plan.Schedule, kernel!, match.Bodies);
        var memory = new MemoryEstimate<T>(Engine, Plan);
        double leastBytes = memory.FromShapes();
        FreeMemory.Require("This problem needs", leastBytes);

        using var team = Team.ForSetUp(leastBytes);
        Engine.Team = team;
        if (Plan.Schemes[0] is not SpectralScheme) Engine.Reserve(Plan.RoutinesOf(Plan.Schemes[0]));
        LoadData();
        exact = ExactData.Of(Engine);
        Survey();
        Allowance = new RoundingAllowance<T>(Engine, Plan);
        Scales = new Scales<T>(Engine, Plan);
        Engine.Run(Plan.Prepare);
        Steps = new StepSettings<T>(this, declaration.Method).Read();
        CanFactor = Steps.IsSafeguarded && RowProblem.IsSmall(exact);
        Chain = Steps.IsSafeguarded ? Chain.Of(Plan.Model) : null;
        FirstScheme = ChooseScheme();
        if (FirstScheme.Focuses) Engine.Tiling = Tiling.For(FirstScheme.Iterate, bound, () => Plan.Schedule, Vector<T>.Count);
        Repair = CanFactor ? null : (FirstScheme as SpectralScheme)?.Repair;
        if (Allowance.IsFinite || Repair is not null) Allowance.Prepare();

        Engine.Reserve(Plan.RoutinesOf(FirstScheme));
        Engine.Require(FirstScheme.Iterate);
        Engine.Require(FirstScheme.Measure);
        Bytes = memory.WhenBound(FirstScheme, [.. Repair?.Routines ?? []], IsAudited());
        FreeMemory.Require("This problem needs", Bytes, memory.Held());
        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
        Engine.Calls.PrepareSystems();
        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
        Engine.Team = Team.Solo;
    }

    public Plan Plan { get; }

    public Engine<T> Engine { get; }

    public BoundModel Bound => Engine.Bound;

    /// <summary>The scheme that a solve begins with.</summary>
    public Scheme FirstScheme { get; }

    /// <summary>Its own way to a bound, unless the problem is small enough for the audit's exact one.</summary>
    public DualRepair? Repair { get; }

    public Scales<T> Scales { get; }

    public RoundingAllowance<T> Allowance { get; }

    public StepSizes Steps { get; }

    /// <summary>Whether the method is automatic and the problem small enough for a factored metric.</summary>
    public bool CanFactor { get; }

    /// <summary>The model as a chain, if it is one and the method is automatic.</summary>
    public Chain? Chain { get; }

    /// <summary>It is set up when a solve first needs it.</summary>
    public Audit Audit => audit ??= new Audit(exact, Scales.Levels);

    /// <summary>The memory that the solver and one solution are expected to take.</summary>
    public double Bytes { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Drops what the last solve left behind, so that the next does not depend on it.</summary>
    public void Forget()
    {
        Engine.Calls.Forget();
        audit?.Forget();
    }

    private Scheme ChooseScheme() => Plan.Schemes[0] is SpectralScheme spectral && !Engine.Calls.Of(spectral.Metric).Pays() ? Plan.Schemes[1] : Plan.Schemes[0];

    private bool IsAudited() => (Repair is null || FirstScheme is SpectralScheme { KeepsConstraints: false }) && AuditSize.IsNeeded(Plan.Model, Allowance.IsFinite);

    private void Survey()
    {
        Engine.Run(Plan.Survey.Routine);
        if (Plan.Model.Requirements.Find(need => Engine[need.Worst] > 0) is { } broken) throw new ArgumentException(broken.Complaint);
        if (Plan.Survey.Range is not { } range) return;

        double lowest = -Engine[range.MinusLowest];
        double highest = Engine[range.Highest];
        if (lowest > highest) lowest = highest = Math.Clamp(0, highest, lowest);
        Bound[range.Lower] = lowest;
        Bound[range.Upper] = highest;
    }

    // Everything is read now, so that later changes to the user's arrays do not reach the solver.
    private void LoadData()
    {
        foreach (Field field in Plan.Storage.Fields.Where(field => field.Source is Argument))
        {
            foreach (Plane plane in field.Planes) Engine.Require(plane);
        }

        foreach (Coupling term in Plan.Model.Terms.Where(term => !term.Map.IsLocal)) Engine.Operators.Operand(term.Map, term.Map.Variables);
    }
}
