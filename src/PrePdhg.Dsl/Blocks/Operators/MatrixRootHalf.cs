using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Roots;

namespace PrePdhg.Blocks.Operators;

/// <summary>Checks the Q of a quadratic, and factors it.</summary>
internal sealed class MatrixRootHalf : MatrixRootBlock, IOperatorHalf
{
    private const string Role = "matrix of Quadratic";

    /// <summary>How far from symmetric and semidefinite Q may be, once its diagonal is scaled to ones.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>The same for a Q that was rounded to single precision.</summary>
    private const double SingleTolerance = 1e-4;

    // A sparse matrix never changes, and the shape of its root is only known from the root.
    private static readonly ConditionalWeakTable<SparseMatrix, SparseMatrix> SparseRoots = [];

    public int[] OutputShape(OperatorData data)
    {
        int[] lengths = data.Payload<object>(0) is SparseMatrix q ? [q.Rows, q.Columns] : data.Payload<DataArray>(0).Lengths;
        if (lengths is not [int order, int columns] || order != columns)
        {
            throw data.Arguments.Error(ArgumentOf(data), $"has shape {Text.Of(lengths)}; it must be square");
        }

        int[] square = data.Between([order], [order], Role);
        return data.Payload<object>(0) is SparseMatrix sparse && !IsDiagonal(sparse) ? [RootOf(sparse, data).Rows] : square;
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (data.Payload<object>(0) is not SparseMatrix sparse) return OfDense<T>(data);
        if (IsDiagonal(sparse)) return OfDiagonal<T>(DiagonalOf(sparse, data));
        return new MatrixOperator<T>(new SparseKernel<T>(RootOf(sparse, data), () => binder.Team));
    }

    private static Argument ArgumentOf(OperatorData data) => new(data.Node[0], Role, Rule.Finite);

    private static DiagonalOperator<T> OfDiagonal<T>(double[] diagonal)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new([diagonal.Length], Array.ConvertAll(diagonal, entry => T.CreateTruncating(Math.Sqrt(entry))));

    private static FlatOperator<T> OfDense<T>(OperatorData data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DataArray given = data.Arguments.Array(ArgumentOf(data));
        double tolerance = given.IsSingle ? SingleTolerance : Tolerance;
        int order = given.Lengths[0];
        double[] q = given.ToArray<double>();
        double[] diagonal = Checked(Each.Of(order, j => q[j * (order + 1)]), data);
        bool isDiagonal = true;
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < i; j++)
            {
                (double below, double above) = (q[(i * order) + j], q[(j * order) + i]);
                if (below != above) RequireMirrored((i, j), below, above, tolerance * Math.Sqrt(diagonal[i] * diagonal[j]), data);
                isDiagonal &= below == 0;
            }
        }

        if (isDiagonal) return OfDiagonal<T>(diagonal);

        var root = new DenseRoot(q, order);
        return new MatrixOperator<T>(new DenseKernel<T>(root.Find(tolerance) ?? throw Indefinite(root, data), order, order));
    }

    private static bool IsDiagonal(SparseMatrix q) =>
        q.EntryCount <= q.Rows && Enumerable.Range(0, q.Rows).All(i => q.ValuesOf(i).Length == (q.ColumnsOf(i).Contains(i) ? 1 : 0));

    private static double EntryOf(SparseMatrix q, int i, int j) => q.ColumnsOf(i).BinarySearch(j) is >= 0 and var e ? q.ValuesOf(i)[e] : 0;

    private static double[] DiagonalOf(SparseMatrix q, OperatorData data) => Checked(Each.Of(q.Rows, j => EntryOf(q, j, j)), data);

    private static SparseMatrix RootOf(SparseMatrix matrix, OperatorData data) => SparseRoots.GetValue(matrix, q =>
    {
        double[] diagonal = DiagonalOf(q, data);
        for (int i = 0; i < q.Rows; i++)
        {
            foreach (int j in q.ColumnsOf(i))
            {
                RequireMirrored((i, j), EntryOf(q, i, j), EntryOf(q, j, i), Tolerance * Math.Sqrt(diagonal[i] * diagonal[j]), data);
            }
        }

        // A well filled Q has fewer entries in a triangle than in two for each pair.
        bool isFilled = q.EntryCount > (double)q.Rows * q.Rows / 4;
        if (!isFilled && SparseRoot.OfDominant(q, diagonal) is { Rows: > 0 } plain) return plain;

        var root = new SparseRoot(q, diagonal);
        SparseMatrix found = root.Find(Tolerance) ?? throw Indefinite(root, data);
        return found.Rows > 0 ? found : SparseMatrix.FromTriplets(1, q.Columns, [], [], []);
    });

    private static double[] Checked(double[] diagonal, OperatorData data) => Array.FindIndex(diagonal, entry => entry < 0) is >= 0 and var j
        ? throw data.Arguments.Error(ArgumentOf(data), $"is not positive semidefinite: it has {Text.Of(diagonal[j])} at [{j}, {j}]")
        : diagonal;

    private static void RequireMirrored((int Row, int Column) at, double entry, double mirrored, double allowed, OperatorData data)
    {
        if (Math.Abs(entry - mirrored) <= allowed) return;
        throw data.Arguments.Error(
            ArgumentOf(data),
            $"has {Text.Of(entry)} at [{at.Row}, {at.Column}] and {Text.Of(mirrored)} at [{at.Column}, {at.Row}]; "
            + "it must be symmetric, with both its triangles");
    }

    private static ArgumentException Indefinite(SemidefiniteRoot root, OperatorData data) => data.Arguments.Error(
        ArgumentOf(data), $"is not positive semidefinite, so the function is not convex. That shows at column {root.Failure}");
}
