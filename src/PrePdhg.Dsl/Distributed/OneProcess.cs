using System.Numerics;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Distributed;

/// <summary>Whole arrays in one process.</summary>
internal sealed class OneProcess : IDecomposition
{
    private OneProcess()
    {
    }

    public static OneProcess Instance { get; } = new();

    public Peers Peers => Peers.Alone;

    public bool HoldsWholeArrays => true;

    public int Slices => 1;

    public Interval[] Owners => [Own];

    public Interval Own => new(0, 1);

    public Interval Held => Own;

    public Interval Counted => Own;

    public Scheme[] SchemesOf(Plan plan) => plan.Schemes;

    public bool Cuts(int rank) => false;

    public int[] Resized(int[] shape, int slices) => shape;

    public (int Items, int SliceLength) LayoutOf(int[] shape) => (1, Shapes.Size(shape));

    public Grid GridOf(int[] axes, Domain domain) => Grid.Of(axes, domain.Rank);

    public DataArray WithHalo(DataArray own, int[] ownShape) => own;

    public T[] WithoutHalo<T>(T[] held, int[] heldShape) => held;

    public double SquaredNorm(ReadOnlySpan<double> held, int[] heldShape) => Sums.Dot(held, held);

    public void FillMeans<T>(int[] heldShape, int rank, T[] input, T[] output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Shapes.Size(heldShape);
        int length = Shapes.Size(heldShape.AsSpan(^rank));
        for (int start = 0; start < count; start += length)
        {
            double mean = Batch<T>.Sum(input.AsSpan(start, length)) / length;
            output.AsSpan(start, length).Fill(T.CreateTruncating(mean));
        }
    }

    public FlatOperator<T> Across<T>(Stencil stencil, StencilOperator<T> onHeld, Func<Expr, double> evaluate)
        where T : unmanaged, IFloatingPointIeee754<T> => onHeld;

    public SlabPoisson<T>? PoissonAcross<T>(int rank, int[] heldShape)
        where T : unmanaged, IFloatingPointIeee754<T> => null;

    public Action<double[], double[]> OnOwnEntries(Action<double[], double[]> onHeld, int[] heldShape) => onHeld;

    public FlatOperator<double> OnOwnEntries(FlatOperator<double> onHeld, int[][] inputShapes, int[] outputShape) => onHeld;
}
