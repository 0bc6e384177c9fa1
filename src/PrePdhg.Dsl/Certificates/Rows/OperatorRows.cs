using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Rows;

/// <summary>K as the operators themselves, for a problem that is too large to write out.</summary>
internal sealed class OperatorRows : RowSystem
{
    /// <summary>A product's error in units of ε|A||x|. Worst cases grow with a row's length, but errors of both signs cancel.</summary>
    private const double ProductError = 2;

    private readonly RowBlock[] variables;
    private readonly RowBlock[] mapped;
    private readonly ExactData data;
    private readonly double wholeColumns;
    private readonly Dictionary<RowBlock, double> norms = [];
    private readonly Dictionary<RowBlock, RowBlock[]> blindTo = [];
    private readonly double[] image;
    private readonly double[] adjoint;
    private readonly double[] input;
    private Units? units;

    public OperatorRows(RowBlock[] blocks, int columns, ExactData data)
        : base(blocks.Sum(block => block.Count), columns, data.AllReduce)
    {
        this.data = data;
        variables = Array.FindAll(blocks, block => block.Map is null);
        mapped = Array.FindAll(blocks, block => block.Map is not null);
        wholeColumns = variables.Sum(variable => variable.WholeCount);
        image = new double[blocks.Max(block => block.Count)];
        adjoint = new double[columns];
        input = new double[columns];
    }

    public override Units Units => units ??= Units.FromSums(this, FindParts());

    private Team Team => data.Operators.Team;

    public override void Apply(double[] x, double[] y)
    {
        Array.Copy(x, y, Columns);
        foreach (RowBlock block in mapped) Product(block, x, Use.Forward).CopyTo(block.In(y));
    }

    public override void Apply(double[] x, Image image)
    {
        Array.Copy(x, image.High, Columns);
        foreach (RowBlock block in mapped)
        {
            // Differences do not see a constant, so taking it out first leaves it no part in their rounding.
            Array.Copy(x, input, Columns);
            foreach (RowBlock variable in BlindTo(block)) Centre(variable.In(input));
            Product(block, input, Use.Forward).CopyTo(block.In(image.High));
            if (block.HeldMap is DiagonalOperator<double> { KnownNorm: 1, Traits.GridRank: 0 } or SliceOperator<double>) continue;

            TensorPrimitives.Abs<double>(input, input);
            TensorPrimitives.Multiply(SizesOf(block, input), ProductError * Epsilon, block.In(image.Error));
        }
    }

    public override void ApplyTransposed(double[] w, double[] x)
    {
        Array.Clear(x, 0, Columns);
        foreach (RowBlock block in mapped) AddTransposed(block, w, x);
        TensorPrimitives.Add<double>(x.AsSpan(0, Columns), w.AsSpan(0, Columns), x);
    }

    public override void RowSizes(double[] x, double[] sizes)
    {
        TensorPrimitives.Abs<double>(x.AsSpan(0, Columns), input);
        input.CopyTo(sizes, 0);
        foreach (RowBlock block in mapped) SizesOf(block, input).CopyTo(block.In(sizes));
    }

    public override void ColumnSizes(double[] w, double[] sizes)
    {
        TensorPrimitives.Abs<double>(w.AsSpan(0, Columns), sizes);
        foreach (RowBlock block in mapped)
        {
            TensorPrimitives.Abs<double>(block.In(w), image);
            if (block.Map!.Traits.HasEntries) block.Map.Apply(image, adjoint, Use.Absolute | Use.Transposed, Team);
            else Array.Fill(adjoint, NormOf(block) * AllReduce.Norm(block.In(w)) / Math.Sqrt(wholeColumns));
            TensorPrimitives.Add<double>(sizes.AsSpan(0, Columns), adjoint, sizes);
        }
    }

    /// <summary>Adds one block's part of Kᵀw to x.</summary>
    public void AddTransposed(RowBlock block, double[] w, double[] x)
    {
        StopScope.Poll();
        block.In(w).CopyTo(image);
        block.Map!.Apply(image, adjoint, Use.Transposed, Team);
        TensorPrimitives.Add<double>(x.AsSpan(0, Columns), adjoint, x);
    }

    /// <summary>One block's rows of Kx, until the next product.</summary>
    public ReadOnlySpan<double> Product(RowBlock block, double[] x, Use use = Use.Forward)
    {
        StopScope.Poll();
        block.Map!.Apply(x, image, use, Team);
        return image.AsSpan(0, block.Count);
    }

    // Within a factor of two the subtraction is exact, and beyond that there is no constant worth taking out.
    private void Centre(Span<double> values)
    {
        double least = AllReduce.Least(TensorPrimitives.Min<double>(values));
        double most = AllReduce.Largest(TensorPrimitives.Max<double>(values));
        bool hasOneSign = least > 0 || most < 0;
        if (hasOneSign && Math.Max(most / least, least / most) <= 2) TensorPrimitives.Subtract(values, (least / 2) + (most / 2), values);
    }

    private Parts FindParts() => data.Decomposition is Partition slabs
        ? SlabLinks.PartsOf([.. variables, .. mapped], data.Bound, slabs)
        : Parts.Linked(Columns, LabelRows);

    private int[] LabelRows(Links links)
    {
        int[] own = [.. Enumerable.Range(0, Columns)];
        return [.. own, .. mapped.SelectMany(block => block.Map!.Link(own, Use.Forward, links))];
    }

    // Without entries, every row gets the size that the norm allows a typical one.
    private ReadOnlySpan<double> SizesOf(RowBlock block, double[] absolute)
    {
        if (block.Map!.Traits.HasEntries) return Product(block, absolute, Use.Absolute);
        Span<double> sizes = image.AsSpan(0, block.Count);
        sizes.Fill(NormOf(block) * AllReduce.Norm(absolute) / Math.Sqrt(Math.Max(block.WholeCount, wholeColumns)));
        return sizes;
    }

    private double NormOf(RowBlock block) =>
        norms.TryGetValue(block, out double known)
            ? known
            : norms[block] = Math.Sqrt(AllReduce.Largest(Norms.SquaredBound(block.HeldMap!, Team)));

    // The variables whose constants the block's stencils map to exactly zero.
    private RowBlock[] BlindTo(RowBlock block)
    {
        if (blindTo.TryGetValue(block, out RowBlock[]? known)) return known;
        return blindTo[block] = !block.Map!.Traits.IsStencil ? [] : Array.FindAll(variables, variable =>
        {
            Array.Clear(adjoint);
            variable.In(adjoint).Fill(1);
            return AllReduce.LargestSize(Product(block, adjoint)) == 0;
        });
    }
}
