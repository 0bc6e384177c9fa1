using System.Numerics;
using PrePdhg.Algorithms.PrimalDual.Steps;
using PrePdhg.Binding;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Engines.Scaling;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>All that the plan's own schemes need once: their steps, metrics and memory.</summary>
internal sealed class Setup<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool? hasRoomForAudit;

    public Setup(BoundProblem<T> problem)
    {
        Problem = problem;
        Team outer = Engine.Team;
        using var team = Team.ForSetUp(problem.LeastBytes);
        if (outer == Team.Solo) Engine.Team = team;
        if (Problem.Schemes[0] is not SpectralScheme) Engine.Reserve(Plan.RoutinesOf(Problem.Schemes[0]));
        Steps = SettleSteps();
        CanFactor = problem.CanFactor;
        Chain = Steps.IsSafeguarded && problem.Slabs is null ? Chain.Of(Plan.Model) : null;
        FirstScheme = ChooseScheme();
        if (FirstScheme.Focuses) Engine.Tiling = Tiling.For(FirstScheme.Iterate, Bound, () => Plan.Schedule, Vector<T>.Count);
        Repair = CanFactor ? null : (FirstScheme as SpectralScheme)?.Repair;
        if (Allowance.IsFinite || Repair is not null) Allowance.Prepare();

        Engine.Reserve(Plan.RoutinesOf(FirstScheme));
        Engine.Require(FirstScheme.Iterate);
        Engine.Require(FirstScheme.Measure);
        Bytes = problem.Memory.WhenBound(FirstScheme, [.. Repair?.Routines ?? []], IsAudited());
        FreeMemory.Require("This problem needs", Bytes, problem.Memory.Held());
        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
        Engine.Calls.PrepareSystems();
        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
        Engine.Team = outer;
    }

    public BoundProblem<T> Problem { get; }

    public Plan Plan => Problem.Plan;

    public Engine<T> Engine => Problem.Engine;

    public BoundModel Bound => Engine.Bound;

    /// <summary>The scheme that a solve begins with.</summary>
    public Scheme FirstScheme { get; }

    /// <summary>Its own way to a bound, unless the problem is small enough for the audit's exact one.</summary>
    public RepairRoutines? Repair { get; }

    public Scales<T> Scales => Problem.Scales;

    public RoundingAllowance<T> Allowance => Problem.Allowance;

    public StepSizes Steps { get; private set; }

    /// <inheritdoc cref="BoundProblem{T}.CanFactor"/>
    public bool CanFactor { get; }

    /// <summary>Whether there is memory for an audit. Set-up has made sure of that where no solve could end without one.</summary>
    public bool CanAudit => Problem.HasAudit || IsAudited() || (hasRoomForAudit ??= Problem.Exact.AllReduce.All(FreeMemory.Fits(AuditBytes())));

    /// <summary>Says so if a solve has wanted an audit and had to do without.</summary>
    public string? LackOfAudit => hasRoomForAudit is false
        ? $"An audit of the point might have given a better bound, but it needs {Text.Bytes(AuditBytes())} of memory on this machine, which are not free."
        : null;

    /// <summary>The model as a chain, if it is one and the method is automatic.</summary>
    public Chain? Chain { get; }

    /// <summary>The memory that the solver and one solution are expected to take.</summary>
    public double Bytes { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Chooses the tiles of each solve, if there are tiles.</summary>
    public ActiveTiles? ActiveTiles => Engine.Tiling is { } tiling ? field ??= new ActiveTiles(tiling) : null;

    /// <summary>Follows the problem after it has taken new data.</summary>
    public void Refresh()
    {
        Steps = SettleSteps();
        if (Allowance.IsFinite || Repair is not null) Allowance.Prepare();
    }

    private StepSizes SettleSteps()
    {
        Warnings.Clear();
        Warnings.AddRange(Problem.Warnings);

        // The scales set scalars that the precomputed fields read.
        _ = Problem.Scales;
        Engine.Run(Plan.Prepare);
        return new StepSettings<T>(this, Problem.Method).Read();
    }

    private Scheme ChooseScheme() => Problem.Schemes[0] is SpectralScheme spectral && !Engine.Calls.Of(spectral.Metric).Pays() ? Problem.Schemes[1] : Problem.Schemes[0];

    private bool IsAudited() => (Repair is null || FirstScheme is SpectralScheme { KeepsConstraints: false }) && AuditSize.IsNeeded(Plan.Model, Allowance.IsFinite);

    private double AuditBytes() => (Problem.Peers?.RanksOnNode ?? 1) * AuditSize.Of(Bound, Engine.Operators.Exact);
}
