using System.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Numerics.Maps;

/// <summary>A matrix applied to every line along one axis.</summary>
/// <param name="inputShape">What it takes.</param>
/// <param name="outputShape">What it gives.</param>
/// <param name="axis">The axis, in the input.</param>
internal abstract class AxisOperator<T>(int[] inputShape, int[] outputShape, int axis)
    : FlatOperator<T>(inputShape, outputShape, new(IsStencil: false, GridRank: -1)), IEntrySource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public abstract double MostEntries { get; }

    /// <summary>The columns of the matrix.</summary>
    protected int Length { get; } = inputShape[axis];

    /// <summary>Its rows.</summary>
    protected int NewLength => Rows / Items / Stride;

    /// <summary>The entries of the axes after that axis.</summary>
    protected int Stride { get; } = Shapes.Size(inputShape.AsSpan(axis + 1));

    /// <summary>Those of the axes before it.</summary>
    protected int Items => Columns / Length / Stride;

    public sealed override int[] Link(int[] inputs, Use use, Links links)
    {
        int[] outputs = Unlinked(use);
        Visit((row, column, _) => links.Pass(row, column, use.Has(Use.Transposed), inputs, outputs), endRow: null);
        return outputs;
    }

    public SparseMatrix Entries()
    {
        var matrix = new RowWriter(Columns);
        Visit((_, column, value) => matrix.Add(column, value), matrix.EndRow);
        return matrix.ToMatrix();
    }

    /// <summary>The entries of a row of the matrix that are not zero.</summary>
    protected abstract (int Column, double Value)[] EntriesOf(int row);

    private void Visit(Action<int, int, double> take, Action? endRow)
    {
        for (int line = 0; line < Items * NewLength; line++)
        {
            (int Column, double Value)[] entries = EntriesOf(line % NewLength);
            int first = line / NewLength * Length;
            for (int place = 0; place < Stride; place++)
            {
                foreach ((int column, double value) in entries) take((line * Stride) + place, ((first + column) * Stride) + place, value);
                endRow?.Invoke();
            }
        }
    }
}
