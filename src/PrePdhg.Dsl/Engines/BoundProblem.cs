using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Blocks;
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

namespace PrePdhg.Engines;

/// <inheritdoc cref="IBoundProblem"/>
internal sealed class BoundProblem<T> : IBoundProblem
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string names;
    private readonly List<string> warnings = [];
    private readonly MemoryEstimate<T> memory;
    private readonly Digest? sharedData;
    private Leaves leaves;
    private double[]? survey;
    private Scales? scales;

    public BoundProblem(Declaration declaration, Kernel<T>? kernel, Split? split)
    {
        Declaration = declaration;
        var method = MethodShape.Of(declaration.Method);
        var match = KernelMatch.Of(kernel, declaration, method, edition => Plans.For(declaration, method, edition));
        Plan = match.Plan;
        names = match.Names;
        if (match.Warning is not null) warnings.Add(match.Warning);

        var arguments = new ArgumentValues(declaration, Precision.Of<T>(), match.Names);
        SlabBinding? slabs = split is null ? null : BindSlabs(arguments, split, isGenerated: match.Bodies is not null);
        BoundModel bound = slabs?.Bound ?? new BoundModel(declaration, Plan.Model, arguments);
        sharedData = slabs?.Data;
        Schemes = bound.Decomposition.SchemesOf(Plan);
        warnings.AddRange(Doubts.Of(bound));

        Engine = match.Bodies is null ? new Interpreter<T>(bound) : new FusedEngine<T>(bound, Plan, kernel!, match.Bodies);
        memory = new MemoryEstimate<T>(Engine, Plan);
        LeastBytes = memory.FromShapes(Schemes[0]);
        RequireMemory(LeastBytes, held: 0);

        // A matrix may be solved outside the engine, which then needs neither iterates nor a survey.
        using var team = new SetUpTeam(this);
        bool mayBeWritten = Plan.IsAutomatic && Plan.Model.HasMatrix;
        if (Schemes[0] is not SpectralScheme && !mayBeWritten) Engine.Reserve(Plan.RoutinesOf(Schemes[0]));
        LoadData();
        leaves = new Leaves(declaration, Plan);
        Exact = ExactData.Of(Engine);
        if (Plan.Model.Requirements.Count > 0 || !mayBeWritten) Survey();
    }

    public Declaration Declaration { get; private set; }

    public Plan Plan { get; }

    public Scheme[] Schemes { get; }

    public Engine<T> Engine { get; }

    public BoundModel Bound => Engine.Bound;

    public ExactData Exact { get; private set; }

    public Scales Scales => scales ??= new Scales(this, () => new DemandReader<T>(Engine, Plan).Read());

    public double LeastBytes { get; }

    public double HeldBytes => memory.Held();

    public double BytesWithoutScheme => memory.WithoutScheme();

    public double BytesToPack => new LikelyOperators(Bound).Packed(sizeof(double));

    public IReadOnlyList<string> Warnings => warnings;

    IEngine IBoundProblem.Engine => Engine;

    public double BytesFor(Scheme first, Routine[] more) => memory.WhenBound(first, more);

    public void RequireMemory(double bytes, double held)
    {
        // No rank may look while another of its machine allocates.
        Peers peers = Bound.Decomposition.Peers;
        peers.Meet();
        FreeMemory.Require("This problem needs", bytes, held, peers.RanksOnNode);
        peers.Meet();
    }

    public double Surveyed(Total total) => (survey ?? Survey())[total.Id];

    /// <summary>That of the whole problem, as one process would take it.</summary>
    public Digest DigestOfData() => sharedData ?? leaves.DigestOf(DigestOfField);

    /// <summary>Checks new data, and changes nothing. It gives none unless that fits what is set up already.</summary>
    public Replacement? Admit(Declaration declaration)
    {
        (Node? method, Node? ownMethod) = (declaration.Method, Declaration.Method);
        bool isAlike = declaration.Signature == Declaration.Signature
            && MethodShape.Of(method).Signature == MethodShape.Of(ownMethod).Signature
            && MethodShape.DefinitionOf(method).GetType() == MethodShape.DefinitionOf(ownMethod).GetType();
        bool hasOwnSetUp = declaration.Repetitions.Count > 0 || declaration.Nodes.Any(node => node.Definition is SolverMetric);
        if (!isAlike || hasOwnSetUp || ownMethod?.Arguments.Any(argument => argument.Payload is LinearOperator) == true) return null;

        var bound = new BoundModel(declaration, Plan.Model, new ArgumentValues(declaration, Bound.Precision, names));
        var newLeaves = new Leaves(declaration, Plan);
        if (!bound.HasShapesOf(Bound) || !newLeaves.BuildTheSame(leaves)) return null;

        foreach (Field field in DataFields()) bound.Arguments.Array((Argument)field.Source!, bound.ShapeOf(field.Space));
        Requirements.Check(bound);
        return new Replacement(declaration, bound, newLeaves);
    }

    public void Take(Replacement data)
    {
        (Declaration, leaves) = (data.Declaration, data.Leaves);
        data.Bound.Arguments.Succeed(Bound.Arguments, leaves.BuiltIn);
        Bound.Take(data.Bound);
        Engine.Spares.Recall();
        Engine.Reload();
        Exact = ExactData.Of(Engine);
        scales = null;
        Survey();
    }

    private SlabBinding BindSlabs(ArgumentValues arguments, Split split, bool isGenerated)
    {
        if (!Plan.HasFreeMetrics)
        {
            string method = $"The method {MethodShape.DefinitionOf(Declaration.Method).Name}";
            throw Locality.Refusal(Plan.Model.HasExplicitMetrics ? "A declared metric" : method, "slabs run Method.Auto alone");
        }

        const string NeedsLoops = "slabs need the loops that [GenerateSolver] writes for this version of the library";
        return isGenerated ? new SlabBinding(Declaration, Plan, arguments, split) : throw Locality.Refusal("The interpreter", NeedsLoops);
    }

    private double[] Survey()
    {
        Engine.Run(Plan.Survey.Routine);
        if (Plan.Model.Requirements.Find(need => Engine[need.Worst] > 0) is { } broken) throw new ArgumentException(broken.Complaint);
        if (Plan.Survey.Range is { } range)
        {
            double lowest = -Engine[range.MinusLowest];
            double highest = Engine[range.Highest];
            if (lowest > highest) lowest = highest = Math.Clamp(0, highest, lowest);
            Bound[range.Lower] = lowest;
            Bound[range.Upper] = highest;
        }

        return survey = [.. Engine.Totals];
    }

    // Everything is read now, so that later changes to the user's arrays do not reach the solver.
    private void LoadData()
    {
        foreach (Plane plane in DataFields().SelectMany(field => field.Planes)) Engine.Require(plane);
        foreach (Coupling term in Plan.Model.Terms.Where(term => !term.Map.IsLocal)) Engine.Operators.Operand(term.Map, term.Map.Variables);
    }

    private IEnumerable<Field> DataFields() => Plan.Storage.Fields.Where(field => field.Source is Argument);

    private Digest? DigestOfField(Node leaf)
    {
        if (leaf.Repetition is not null) return null;
        if (DataFields().FirstOrDefault(each => ((Argument)each.Source!).Node.Id == leaf.Id) is not { } field) return null;
        DataArray values = Bound.Arguments.Array((Argument)field.Source!, Bound.ShapeOf(field.Space));
        return Digest.Of(values, 0, Bound.SizeOf(field.Space), 0);
    }
}

/// <summary>Checked data for a problem that is set up already.</summary>
internal sealed record Replacement(Declaration Declaration, BoundModel Bound, Leaves Leaves);
