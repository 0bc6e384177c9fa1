using System.Numerics;
using PrePdhg.Algorithms;
using PrePdhg.Binding;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Engines.Fused;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Engines.Memory;
using PrePdhg.Engines.Scaling;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Solving;
using PrePdhg.Threading;

namespace PrePdhg.Engines;

/// <summary>A problem with its plan, and its data checked and loaded into an engine. That is all that the methods for matrices need.</summary>
internal sealed class BoundProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string names;
    private Audit? audit;
    private Readings? readings;

    public BoundProblem(Declaration declaration, Kernel<T>? kernel, Split? split = null)
    {
        Declaration = declaration;
        var method = MethodShape.Of(Method);
        Plan = Plans.For(declaration, method);
        var match = KernelMatch.Of(kernel, declaration, method, Plan);
        names = match.Names;
        if (match.Warning is not null) Warnings.Add(match.Warning);
        IsAutomatic = method.Code is AutoMethod && !Plan.Model.HasExplicitMetrics;
        var arguments = new ArgumentValues(declaration, Precision.Of<T>(), match.Names);
        Slabs = split is null ? null : BindSlabs(arguments, split, isGenerated: match.Bodies is not null);
        BoundModel bound = Slabs?.Bound ?? new BoundModel(declaration, Plan.Model, arguments);
        Warnings.AddRange(Doubts.Of(bound));
        Engine = match.Bodies is null ? new Interpreter<T>(bound) : new FusedEngine<T>(bound, Plan, kernel!, match.Bodies);
        Memory = new MemoryEstimate<T>(Engine, Plan);
        LeastBytes = Memory.FromShapes(Schemes[0]);
        FreeMemory.Require("This problem needs", LeastBytes);

        using var team = Team.ForSetUp(LeastBytes);
        Engine.Team = team;
        bool mayBeWritten = IsAutomatic && Plan.Model.HasMatrix;
        if (Schemes[0] is not SpectralScheme && !mayBeWritten) Engine.Reserve(Plan.RoutinesOf(Schemes[0]));
        LoadData();
        Leaves = new Leaves(declaration, Plan);
        Exact = ExactData.Of(Engine);
        if (Plan.Model.Requirements.Count > 0 || !mayBeWritten) Survey();
        if (mayBeWritten) Matrices = MatrixPlan.Of(this);
        Engine.Team = Team.Solo;
    }

    public Declaration Declaration { get; private set; }

    public Node? Method => Declaration.Method;

    public Leaves Leaves { get; private set; }

    public Plan Plan { get; }

    /// <summary>The schemes that a solve may run, in the order in which it falls back.</summary>
    public Scheme[] Schemes => Slabs?.Partition.Schemes ?? Plan.Schemes;

    /// <summary>How ranks share it, if they do. Nothing that needs a whole array may then run: no factor, and no transform of the whole grid.</summary>
    public SlabBinding? Slabs { get; }

    public Peers? Peers => Slabs?.Partition.Peers;

    public Engine<T> Engine { get; }

    public BoundModel Bound => Engine.Bound;

    public ExactData Exact { get; private set; }

    public MemoryEstimate<T> Memory { get; }

    /// <summary>The memory that the shapes alone show to be needed.</summary>
    public double LeastBytes { get; }

    /// <summary>Whether the method and the metrics are left to the library.</summary>
    public bool IsAutomatic { get; }

    /// <summary>Whether it is also small enough for a factored metric on all its rows.</summary>
    public bool CanFactor => IsAutomatic && Slabs is null && RowProblem.IsSmall(Exact);

    /// <summary>What the methods for matrices can do, if anything.</summary>
    public MatrixPlan? Matrices { get; }

    public Scales<T> Scales => Surveyed.Scales;

    public RoundingAllowance<T> Allowance => Surveyed.Allowance;

    /// <summary>It is set up when a solve first needs it.</summary>
    public Audit Audit => audit ??= new Audit(Exact, Scales.Levels);

    public bool HasAudit => audit is not null;

    public List<string> Warnings { get; } = [];

    private bool HasSurvey { get; set; }

    private Readings Surveyed => readings ??= ReadSurvey();

    /// <summary>Drops what the last solve left behind, so that the next does not depend on it.</summary>
    public void Forget()
    {
        Engine.Calls.Forget();
        audit?.Forget();
    }

    /// <summary>Checks new data, and changes nothing. It gives none unless that fits what is set up already.</summary>
    public Replacement? Admit(Declaration declaration)
    {
        bool isAlike = declaration.Signature == Declaration.Signature && MethodShape.Of(declaration.Method).Signature == MethodShape.Of(Method).Signature
            && MethodShape.DefinitionOf(declaration.Method).GetType() == MethodShape.DefinitionOf(Method).GetType();
        if (!isAlike || Slabs is not null || Matrices is not null || Method?.Arguments.Any(argument => argument.Payload is LinearOperator) == true) return null;

        var bound = new BoundModel(declaration, Plan.Model, new ArgumentValues(declaration, Bound.Precision, names));
        var leaves = new Leaves(declaration, Plan);
        if (!bound.HasShapesOf(Bound) || !leaves.BuildTheSame(Leaves)) return null;

        foreach (Field field in Plan.Storage.Fields.Where(field => field.Source is Argument)) bound.Arguments.Array((Argument)field.Source!, bound.ShapeOf(field.Space));
        Requirements.Check(bound);
        return new Replacement(declaration, bound, leaves);
    }

    public void Take(Replacement data)
    {
        (Declaration, Leaves) = (data.Declaration, data.Leaves);
        data.Bound.Arguments.Succeed(Bound.Arguments, Leaves.BuiltIn);
        Bound.Take(data.Bound);
        Engine.Spares.Recall();
        Engine.Reload();
        Exact = ExactData.Of(Engine);
        (audit, readings) = (null, null);
        Survey();
    }

    private SlabBinding BindSlabs(ArgumentValues arguments, Split split, bool isGenerated)
    {
        if (!IsAutomatic) throw Locality.Refusal(Plan.Model.HasExplicitMetrics ? "A declared metric" : $"The method {MethodShape.DefinitionOf(Method).Name}", "slabs run Method.Auto alone");
        if (!isGenerated) throw Locality.Refusal("The interpreter", "slabs need the loops that [GenerateSolver] writes for this version of the library");
        return new SlabBinding(Declaration, Plan, arguments, split);
    }

    // Nothing runs in the engine between the survey and this, so it still has the survey's totals.
    private Readings ReadSurvey()
    {
        if (!HasSurvey) Survey();
        var allowance = new RoundingAllowance<T>(Engine, Plan);
        HasSurvey = false;
        return new Readings(allowance, new Scales<T>(Engine, Plan));
    }

    private void Survey()
    {
        Engine.Run(Plan.Survey.Routine);
        HasSurvey = true;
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

    private sealed record Readings(RoundingAllowance<T> Allowance, Scales<T> Scales);
}

/// <summary>Checked data for a problem that is set up already.</summary>
internal sealed record Replacement(Declaration Declaration, BoundModel Bound, Leaves Leaves);
