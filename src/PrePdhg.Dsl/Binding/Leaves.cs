using System.Runtime.CompilerServices;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>Tells whether the data of two declarations is the same, without keeping a copy of it.</summary>
internal sealed class Leaves
{
    private static readonly ConditionalWeakTable<Plan, HashSet<int>> KnownBuiltIn = [];

    private readonly Declaration declaration;
    private readonly Dictionary<int, object?> builtIn = [];

    /// <summary>Reads the user's arrays, so it must run when a solver takes its data.</summary>
    public Leaves(Declaration declaration, Plan plan)
    {
        this.declaration = declaration;
        HashSet<int> places = KnownBuiltIn.GetValue(plan, FindBuiltIn);
        foreach (Node leaf in declaration.Nodes.Where(node => node is { Definition: Leaf, Repetition: not null }))
        {
            builtIn[leaf.Id] = DigestOfAll(declaration.PayloadsOf(leaf));
        }

        foreach (Node leaf in declaration.Nodes.Where(node => node.Repetition is null && places.Contains(node.Id)))
        {
            // A matrix and a scan never change, and may be large.
            object? payload = declaration.PayloadOf(leaf);
            builtIn[leaf.Id] = payload is SparseMatrix or ScanGeometry or IMatrixFreeOperator or IWholeArrayFunction
                ? payload
                : DigestOf(payload);
        }
    }

    /// <summary>The leaves that go into whole-array operators and functions, which would have to be set up again if they changed.</summary>
    public IEnumerable<int> BuiltIn => builtIn.Keys;

    /// <summary>Whether those are the same in another declaration of this structure. A user's own block may always have changed.</summary>
    public bool BuildTheSame(Leaves other) =>
        builtIn.All(leaf => leaf.Value is not (IMatrixFreeOperator or IWholeArrayFunction) && Equals(leaf.Value, other.builtIn[leaf.Key]));

    /// <summary>Of all leaves, in their order, but for those whose digest the caller knows.</summary>
    public Digest DigestOf(Func<Node, Digest?> known) => declaration.Nodes.Where(node => node.Definition is Leaf)
        .Aggregate(default(Digest), (all, leaf) =>
            all.Then(known(leaf) ?? DigestOf(builtIn.GetValueOrDefault(leaf.Id) ?? declaration.PayloadOf(leaf))));

    public static Digest DigestOf(object? payload) => payload switch
    {
        Digest known => known,
        double number => Digest.Of([number]),
        int number => Digest.Of([number]),
        int[] numbers => Digest.Of(Array.ConvertAll(numbers, number => (double)number)),
        DataArray array => DigestOf(array.Lengths).Then(Digest.Of(array.Dense(), 0, array.Count, 0)),
        ScanGeometry scan => Digest.Of(scan.Numbers) + Digest.Of(scan.Detector.Numbers).ExactOnly,
        SparseMatrix { Geometry: { } scan } => DigestOf(scan),
        SparseMatrix matrix => DigestOfEntries(matrix) + DigestOf(matrix.Columns).ExactOnly,
        IMatrixFreeOperator or IWholeArrayFunction => Digest.Of(payload.GetType().Name),
        _ => default,
    };

    // Like terms often share one large matrix.
    private static Digest DigestOfAll(IEnumerable<object?> payloads)
    {
        (Digest all, Digest latest, object? before) = (default, default, null);
        foreach (object? payload in payloads)
        {
            if (payload != before) (latest, before) = (DigestOf(payload), payload);
            all = all.Then(latest);
        }

        return all;
    }

    private static Digest DigestOfEntries(SparseMatrix matrix) => DigestOf(matrix.RowStarts)
        .Then(DigestOf(matrix.ColumnIndices[..matrix.EntryCount]))
        .Then(Digest.Of(matrix.Values.AsSpan(0, matrix.EntryCount)));

    // Stencils and weights are read from the engine's planes, unless a linear solve or a metric is built from them too.
    private static HashSet<int> FindBuiltIn(Plan plan)
    {
        static IEnumerable<Node> Below(Node node) => node.Arguments.SelectMany(Below).Append(node);
        static IEnumerable<Node> In(Expr number) =>
            number.Operands.SelectMany(In).Concat(number.Target is Scalar { Source: Argument given } ? [given.Node] : []);
        static WholeAtom? WholeOf(Piece piece) =>
            piece.Atom is ConjugateAtom conjugate ? WholeOf(conjugate.Original) : piece.Atom as WholeAtom;
        static IEnumerable<Node> Of(Linear part) => part switch
        {
            Opaque opaque => Below(opaque.Node),
            Weighted weighted => [weighted.Weights.Node],
            Scaled scaled => In(scaled.Factor),
            Stenciled stenciled => stenciled.Stencil.Taps.SelectMany(tap => In(tap.Weight)),
            _ => [],
        };

        ProblemModel model = plan.Model;
        IEnumerable<Call> calls = plan.Schemes.SelectMany(scheme => scheme.Routines).SelectMany(routine => routine.AllSteps).OfType<Call>();
        bool bindsStencils = calls.Any(call => call.Operation is not (FunctionQuery or Product or MultigridCycle));
        IEnumerable<Function> functions = model.Variables.Select(variable => variable.F).Concat(model.Terms.Select(term => term.G));
        IEnumerable<Node> ofFunctions = functions.Select(function => WholeOf(function.Pieces[0]))
            .OfType<WholeAtom>()
            .SelectMany(atom => Below(atom.Node).Concat(atom.GroupWeights.Select(weights => weights.Node)));
        IEnumerable<Node> ofOperators = model.Terms.Where(term => bindsStencils || !term.Map.IsLocal)
            .SelectMany(term => term.Map.Expression.Parts)
            .SelectMany(Of);
        return [.. ofFunctions.Concat(ofOperators).Where(node => node.Definition is Leaf).Select(node => node.Id)];
    }
}
