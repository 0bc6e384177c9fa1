using System.Numerics;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Distributed;

/// <summary>
/// How the arrays of a problem lie in memory: whole in one process, or as slabs on several ranks. The rest of the library
/// works through this and is the same for both. One process counts as one rank, and each of its arrays as one slice.
/// </summary>
/// <remarks>A rank <i>holds</i> its <i>own</i> slices and a halo around them. All ranks must make the same calls.</remarks>
internal interface IDecomposition
{
    Peers Peers { get; }

    /// <summary>Whether a whole array is at hand, as a factor, a chain or an estimate of a norm needs.</summary>
    bool HoldsWholeArrays { get; }

    /// <summary>The slices of all ranks together.</summary>
    int Slices { get; }

    /// <summary>For each rank, the slices whose data it gives and whose answer it gets.</summary>
    Interval[] Owners { get; }

    Interval Own { get; }

    Interval Held { get; }

    /// <summary>The slices whose totals this rank adds up.</summary>
    Interval Counted { get; }

    /// <summary>The schemes of a plan that can run, in the order in which a solve falls back.</summary>
    Scheme[] SchemesOf(Plan plan);

    /// <summary>Whether work along the last <paramref name="rank"/> axes crosses from one slice to the next.</summary>
    bool Cuts(int rank);

    /// <summary>The shape with this many slices.</summary>
    int[] Resized(int[] shape, int slices);

    /// <summary>The arrays that lie before the slices in this shape, and the entries of one slice of each.</summary>
    (int Items, int SliceLength) LayoutOf(int[] shape);

    /// <summary>The grid of these axes, in which no row crosses from one slice to the next.</summary>
    Grid GridOf(int[] axes, Domain domain);

    /// <summary>The held entries of data that has this rank's own.</summary>
    DataArray WithHalo(DataArray own, int[] ownShape);

    T[] WithoutHalo<T>(T[] held, int[] heldShape);

    /// <summary>The sum of squares over all ranks.</summary>
    double SquaredNorm(ReadOnlySpan<double> held, int[] heldShape);

    /// <summary>Fills each grid of the last <paramref name="rank"/> axes with the mean of the input there.</summary>
    void FillMeans<T>(int[] heldShape, int rank, T[] input, T[] output)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>A stencil that no loop fuses, made right on all held slices.</summary>
    FlatOperator<T> Across<T>(Stencil stencil, StencilOperator<T> onHeld, Func<Expr, double> evaluate)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>
    /// Solves with the Gram matrix of a gradient along so many axes, if that crosses slices. Otherwise a plain DCT serves.
    /// </summary>
    SlabPoisson<T>? PoissonAcross<T>(int rank, int[] heldShape)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Work from one held array of this shape to another, as work between own entries.</summary>
    Action<double[], double[]> OnOwnEntries(Action<double[], double[]> onHeld, int[] heldShape);

    /// <summary>An operator between held arrays of these shapes, as one between own entries.</summary>
    FlatOperator<double> OnOwnEntries(FlatOperator<double> onHeld, int[][] inputShapes, int[] outputShape);
}
