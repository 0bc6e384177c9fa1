using PrePdhg.Binding;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Memory;

/// <summary>The memory that a model's whole-array operators will take, from their shapes alone.</summary>
internal sealed class LikelyOperators(BoundModel bound)
{
    private ProblemModel Model => bound.Model;

    private bool IsSingle => bound.Precision.IsSingle;

    /// <summary>A solver in single precision binds each operator in both.</summary>
    private int EntryBytes => IsSingle ? sizeof(float) + sizeof(double) : sizeof(double);

    private IEnumerable<Linear> WholeMaps => Model.Terms.Where(term => !term.Map.IsLocal).Select(term => term.Map.Expression);

    /// <summary>The arrays between their parts.</summary>
    public double Links => EntryBytes * WholeMaps.Sum(map => Buffers.Between(map, bound));

    /// <summary>What the parts keep, but for sparse matrices, which are only packed for their first product.</summary>
    public double Parts => (EntryBytes * (OfTerms + InsideFunctions)) + Matrices.Sum(DenseBytesOf);

    /// <summary>The sparse matrices in one precision.</summary>
    public double Packed(int valueBytes) =>
        Matrices.Sum(matrix => PayloadOf(matrix) is SparseMatrix { Geometry: null } sparse ? sparse.EntryCount : 0.0)
        * (sizeof(ushort) + valueBytes);

    private IEnumerable<Opaque> Matrices => Model.Matrices.DistinctBy(matrix => matrix.Node.Id);

    private double OfTerms => WholeMaps.Sum(map => EntriesOf(map, bound.Rules));

    private double InsideFunctions =>
        Model.Variables.Select(variable => variable.F).Concat(Model.Terms.Select(term => term.G))
            .Select(function => function.Pieces[0].Atom).OfType<WholeAtom>()
            .Sum(atom => atom.Map is null ? 0 : EntriesOf(atom.Map, new ShapeRules(bound.Arguments, [bound.ShapeOf(atom.Space)])));

    private double EntriesOf(Linear map, ShapeRules rules) => map.Parts.Sum(part => part switch
    {
        Weighted => Shapes.Count(rules.Of(part)),
        Opaque { Block: IOperatorHalf } opaque => EntriesOf(rules.DataOf(opaque)),

        // Across slabs it has a window for its input and one for its output.
        Stenciled { Stencil.Rank: var rank } when bound.Decomposition.Cuts(rank) =>
            2 * Math.Max(Shapes.Count(rules.Of(part)), Shapes.Count(rules.Of(part.Input))),
        _ => 0,
    });

    private static double EntriesOf(OperatorData data) => data.Half.LikelyEntries(data.Opaque.Space.IsComplex ? data.OfOnePart : data);

    // Each precision keeps the entries as they were given, too.
    private double DenseBytesOf(Opaque matrix) => PayloadOf(matrix) is DataArray dense
        ? Shapes.Count(dense.Lengths) * (IsSingle ? (2 * sizeof(double)) + sizeof(float) : sizeof(double))
        : 0;

    private object PayloadOf(Opaque matrix) => bound.Arguments.Payload<object>(matrix.Node[0]);
}
