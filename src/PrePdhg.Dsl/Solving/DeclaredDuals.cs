using System.Numerics.Tensors;
using PrePdhg.Algorithms;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Solving;

/// <summary>The user has a dual for each term in the order declared, where a plan has one for all like terms. It holds no engine.</summary>
internal sealed class DeclaredDuals
{
    private readonly int[][] places;
    private readonly Concatenation?[] layouts;
    private readonly Field[] fields;

    private DeclaredDuals(BoundModel bound)
    {
        places = [.. bound.Arguments.Declaration.TermPlaces];
        fields = bound.Model.DeclaredZ;
        layouts = Array.ConvertAll(fields, z => bound.StackOn(z.Space) is { } stack ? bound.Rules.LayoutOf(stack) : null);
        Count = places.Sum(members => members.Length);
    }

    public int Count { get; }

    /// <summary>None if no terms are stacked.</summary>
    public static DeclaredDuals? Of(BoundModel bound) => bound.Arguments.Declaration.Repetitions.Count > 0 ? new(bound) : null;

    /// <summary>For each declared term, what its term of the plan has.</summary>
    public TItem[] Spread<TItem>(IReadOnlyList<TItem> items) => Arrange((term, _) => items[term]);

    public Tensor<T>[] Split<T>(IReadOnlyList<Tensor<T>> duals)
    {
        T[]?[] entries = Each.Of(duals.Count, term => layouts[term] is null ? null : Shapes.EntriesOf(duals[term]).ToArray());
        return Arrange((term, member) =>
            layouts[term] is { } layout ? Shapes.Tensor(Take(entries[term]!, layout, member), layout.Parts[member]) : duals[term]);
    }

    public DataArray[] Split(DataArray[] duals)
    {
        double[][] entries = Array.ConvertAll(duals, dual => dual.ToArray<double>());
        return Arrange((term, member) =>
            layouts[term] is { } layout ? DataArray.Of(Take(entries[term], layout, member), layout.Parts[member]) : duals[term]);
    }

    /// <summary>A start with the duals of the plan.</summary>
    public Start Join(Start start, Precision precision)
    {
        if (start.Duals.Length == 0) return start;
        if (start.Duals.Length != Count)
        {
            throw new ArgumentException($"The start has {start.Duals.Length} duals, but the problem has {Count} terms.", nameof(start));
        }

        DataArray JoinTerm(int term) =>
            layouts[term] is { } layout ? Join(start.Duals, term, layout, precision) : start.Duals[places[term][0]];
        return Start.Of(start.Variables, Each.Of(fields.Length, JoinTerm), start.Steps);
    }

    private static T[] Take<T>(T[] whole, Concatenation layout, int member)
    {
        var part = new T[layout.SizeOf(member)];
        layout.Take(whole, member, part);
        return part;
    }

    private DataArray Join(DataArray[] duals, int term, Concatenation layout, Precision precision)
    {
        var all = new double[Shapes.Size(layout.Shape)];
        foreach ((int member, int place) in places[term].Index())
        {
            DataArray dual =
                StartWriter.Fitted(duals[place], $"z{place + 1}", layout.Parts[member], fields[term].Space.IsComplex, precision);
            layout.Put(dual.ToArray<double>(layout.SizeOf(member)), member, all);
        }

        return DataArray.Of(all, layout.Shape);
    }

    private TItem[] Arrange<TItem>(Func<int, int, TItem> itemOf)
    {
        var items = new TItem[Count];
        for (int term = 0; term < places.Length; term++)
        {
            for (int member = 0; member < places[term].Length; member++) items[places[term][member]] = itemOf(term, member);
        }

        return items;
    }
}
