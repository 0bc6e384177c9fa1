using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>An open checkpoint that is whole, and is of this problem.</summary>
internal sealed class SavedSolve : IDisposable
{
    private readonly string path;
    private readonly Partition? partition;

    public SavedSolve(string path, Identity identity, BoundModel bound)
    {
        this.path = path;
        partition = bound.Partition;

        // One rank is enough to read the whole file, and the others wait for its word.
        Reader = Reading(() => new NpzReader(path, verifies: partition is not { Peers.Rank: > 0 }));
        try
        {
            partition?.Peers.Meet();
            Manifest = Reading(() => Manifest.Parse(Reader.Bytes(Manifest.FileName)));
            if (DifferenceFrom(identity, bound) is { } cause) throw new ArgumentException($"The checkpoint {path} is of another problem: {cause}.");
        }
        catch
        {
            Reader.Dispose();
            throw;
        }
    }

    public NpzReader Reader { get; }

    public Manifest Manifest { get; }

    /// <summary>Its variables, duals and steps, which any plan can start from.</summary>
    public Start WarmStart => Start.Of(Arrays("x", Manifest.Variables, Manifest.IsSingle), Arrays("z", Manifest.Duals, Manifest.IsSingle), Manifest.Steps);

    /// <summary>Where its solve began.</summary>
    public Start? FirstStart => Manifest.Start switch
    {
        { Kind: "zero" } => Start.Zero,
        { Kind: "data" } => Start.Data,
        { Kind: "given" } given => Start.Of(Arrays("start/x", given.Variables, isSingle: false), Arrays("start/z", given.Duals, isSingle: false), given.Steps),
        _ => null,
    };

    /// <summary>Reads from it, and names it in any complaint.</summary>
    public TResult Reading<TResult>(Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InvalidDataException($"The checkpoint {path} is damaged: {error.Message.TrimEnd('.')}.");
        }
        catch (NotSupportedException error)
        {
            throw new InvalidDataException($"The checkpoint {path} {error.Message}.");
        }
    }

    public TEntry[] Entries<TEntry>(string name, int[] shape)
        where TEntry : unmanaged
    {
        using Stream stream = Reader.Entries(name, typeof(TEntry) == typeof(float), shape);
        var entries = new TEntry[Shapes.Size(shape)];
        NpzReader.Fill<TEntry>(stream, entries);
        return entries;
    }

    public void Dispose() => Reader.Dispose();

    private DataArray[] Arrays(string stem, int[][] shapes, bool isSingle) =>
        Reading(() => Each.Of(shapes.Length, k => isSingle ? OwnPart<float>(stem + k, shapes[k]) : OwnPart<double>(stem + k, shapes[k])));

    private DataArray OwnPart<TEntry>(string name, int[] shape)
        where TEntry : unmanaged, INumber<TEntry>
    {
        if (partition is not null && (shape.Length < partition.Axes || shape[^partition.Axes] != partition.Slices)) throw new InvalidDataException($"its array {name} has another shape");

        using var stream = SlabStream<TEntry>.Open(Reader, name, shape, partition, partition?.Own);
        int[] own = partition?.Resized(shape, partition.Own.Length) ?? shape;
        var entries = new TEntry[Shapes.Size(own)];
        stream.Fill(entries);
        return DataArray.Of(entries, own);
    }

    private string? DifferenceFrom(Identity identity, BoundModel bound)
    {
        static string Listed(IEnumerable<int[]> shapes) => string.Join(" and ", shapes.Select(Text.Of));
        string saved = Listed(Manifest.Variables);
        string own = Listed(bound.Model.X.Select(x => bound.WholeShapeOf(x.Space)));
        return Manifest.Structure != identity.Structure ? "it has other functions or operators"
            : saved != own ? $"its unknowns have shape {saved}, not {own}"
            : Manifest.Data != identity.Data ? "it has other data or weights"
            : null;
    }
}
