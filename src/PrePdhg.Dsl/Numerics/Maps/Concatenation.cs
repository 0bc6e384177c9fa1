using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Arrays that start with the same axes, joined into one that has those axes and one more.</summary>
internal sealed class Concatenation
{
    private readonly int[] starts;
    private readonly int components;

    /// <param name="shapes">That of each array.</param>
    /// <param name="axes">Their common leading axes.</param>
    public Concatenation(int[][] shapes, int[] axes)
    {
        double count = shapes.Sum(shape => Shapes.Count(shape));
        if (count > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                $"Like terms share one array, which needs {Text.Bytes(count * sizeof(double))} in double precision "
                + $"and has more than the {Array.MaxLength} entries that one array can hold.");
        }

        Parts = shapes;
        components = Shapes.Size(axes);
        starts = new int[shapes.Length + 1];
        for (int k = 0; k < shapes.Length; k++) starts[k + 1] = starts[k] + (Shapes.Size(shapes[k]) / components);
        Shape = [.. axes, starts[^1]];
    }

    public int[][] Parts { get; }

    public int[] Shape { get; }

    public int Components => components;

    public int Count => Parts.Length;

    public int SizeOf(int part) => components * (starts[part + 1] - starts[part]);

    /// <summary>One component of one array, within the whole.</summary>
    public Span<T> Run<T>(T[] whole, int part, int component) =>
        whole.AsSpan((component * starts[^1]) + starts[part], starts[part + 1] - starts[part]);

    public void Take<T>(T[] whole, int part, T[] array)
    {
        int length = starts[part + 1] - starts[part];
        for (int c = 0; c < components; c++) Run(whole, part, c).CopyTo(array.AsSpan(c * length));
    }

    public void Put<T>(T[] array, int part, T[] whole)
    {
        int length = starts[part + 1] - starts[part];
        for (int c = 0; c < components; c++) array.AsSpan(c * length, length).CopyTo(Run(whole, part, c));
    }
}

/// <summary>Operators on one input, whose outputs are so joined. Neighbours that are one instance share their products.</summary>
internal sealed class ConcatenatedOperator<T>(FlatOperator<T>[] members, Concatenation layout, double memberBytes)
    : FlatOperator<T>(members[0].InputShape, layout.Shape, TraitsOf(members))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] image = new T[members.Max(member => member.Rows)];
    private readonly T[] pull = new T[members[0].Columns];

    public FlatOperator<T>[] Members { get; } = members;

    public Concatenation Layout { get; } = layout;

    public override double Bytes => memberBytes + (((double)image.Length + pull.Length) * Unsafe.SizeOf<T>());

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (use.Has(Use.Transposed)) ApplyTransposed(input, output, use, team);
        else ApplyForward(input, output, use, team);
    }

    private static Traits TraitsOf(FlatOperator<T>[] members) =>
        members.Distinct().Aggregate(new Traits(GridRank: -1), (all, member) => all.With(member.Traits));

    private void ApplyForward(T[] input, T[] output, Use use, Team team)
    {
        for (int k = 0; k < Members.Length; k++)
        {
            if (k == 0 || Members[k] != Members[k - 1]) Members[k].Apply(input, image, use, team);
            Layout.Put(image, k, output);
        }
    }

    private void ApplyTransposed(T[] input, T[] output, Use use, Team team)
    {
        Span<T> sum = output.AsSpan(0, Columns);
        sum.Clear();
        for (int k = 0; k < Members.Length; k++)
        {
            if (k == 0 || Members[k] != Members[k - 1]) Layout.Take(input, k, image);
            else AddPart(input, k);
            if (k + 1 < Members.Length && Members[k + 1] == Members[k]) continue;

            Members[k].Apply(image, pull, use, team);
            TensorPrimitives.Add(sum, pull, sum);
        }
    }

    private void AddPart(T[] whole, int part)
    {
        for (int c = 0; c < Layout.Components; c++)
        {
            Span<T> run = Layout.Run(whole, part, c);
            Span<T> target = image.AsSpan(c * run.Length, run.Length);
            TensorPrimitives.Add(target, run, target);
        }
    }
}
