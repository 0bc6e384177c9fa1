using PrePdhg.Algorithms.PrimalDual.Steps;
using PrePdhg.Binding;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Engines;
using PrePdhg.Engines.Scaling;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>All that the plan's own schemes need once for a solver: their steps, metrics and memory.</summary>
internal sealed class PrimalDualSetup
{
    private readonly CertificateSetup certificates;

    public PrimalDualSetup(CertificateSetup certificates)
    {
        this.certificates = certificates;
        using var team = new SetUpTeam(Problem);
        if (Problem.Schemes[0] is not SpectralScheme) Engine.Reserve(Plan.RoutinesOf(Problem.Schemes[0]));
        Steps = SettleSteps();
        FirstScheme = ChooseScheme();
        if (FirstScheme.Focuses) Engine.Tile(FirstScheme.Iterate, () => Plan.Schedule);
        Repair = certificates.CanFactor ? null : (FirstScheme as SpectralScheme)?.Repair;
        PrepareAllowance();

        Engine.Reserve(Plan.RoutinesOf(FirstScheme));
        Engine.Require(FirstScheme.Iterate);
        Engine.Require(FirstScheme.Measure);
        bool isAudited = IsAudited();
        Bytes = Math.Ceiling(Problem.BytesFor(FirstScheme, [.. Repair?.Routines ?? []]) + (isAudited ? certificates.AuditBytes : 0));
        FreeMemory.Require("This problem needs", Bytes, Problem.HeldBytes);
        certificates.IsAuditReserved = isAudited;

        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
        Engine.Calls.PrepareSystems();
        if (FirstScheme is SpectralScheme) FreeMemory.DropGarbage(Bytes);
    }

    public IBoundProblem Problem => certificates.Problem;

    public Plan Plan => Problem.Plan;

    public IEngine Engine => Problem.Engine;

    public BoundModel Bound => Problem.Bound;

    public Scales Scales => Problem.Scales;

    /// <summary>The scheme that a solve begins with.</summary>
    public Scheme FirstScheme { get; }

    /// <summary>Its own way to a bound, unless the problem is small enough for the audit's exact one.</summary>
    public RepairRoutines? Repair { get; }

    public StepSizes Steps { get; private set; }

    /// <summary>The memory that the solver and one solution are expected to take.</summary>
    public double Bytes { get; }

    /// <summary>Those about its steps and metrics.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Chooses the tiles of each solve, if there are tiles.</summary>
    public ActiveTiles? ActiveTiles => Engine.Tiling is { } tiling ? field ??= new ActiveTiles(tiling) : null;

    /// <summary>Follows the problem after it has taken new data.</summary>
    public void Refresh()
    {
        Steps = SettleSteps();
        PrepareAllowance();
        certificates.IsAuditReserved = IsAudited();
    }

    private StepSizes SettleSteps()
    {
        Warnings.Clear();

        // The scales set scalars that the precomputed fields read.
        _ = Problem.Scales;
        Engine.Run(Plan.Prepare);
        return new StepSettings(this, Problem.Declaration.Method).Read();
    }

    private Scheme ChooseScheme()
    {
        Scheme[] schemes = Problem.Schemes;
        return schemes[0] is SpectralScheme spectral && !Engine.Calls.Pays(spectral.Metric) ? schemes[1] : schemes[0];
    }

    private void PrepareAllowance()
    {
        if (certificates.Allowance.IsFinite || Repair is not null) certificates.Allowance.Prepare();
    }

    private bool IsAudited()
    {
        bool hasOwnProof = Repair is not null && FirstScheme is not SpectralScheme { KeepsConstraints: false };
        return !hasOwnProof && AuditSize.IsNeeded(Plan.Model, certificates.Allowance.IsFinite);
    }
}
