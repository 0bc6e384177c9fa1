using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Storing;

namespace PrePdhg.Engines.Tiles;

internal enum TileState : byte
{
    Outside,

    /// <summary>Outside, but next to a tile that is inside.</summary>
    Halo,

    Inside,
}

/// <summary>Some tiles of a grid.</summary>
internal sealed class TileSet(Tiling tiling)
{
    private readonly TileState[] states = new TileState[tiling.Count];
    private readonly Region region = new(tiling);

    /// <summary>The share of all tiles that is inside.</summary>
    public double Share => (double)Bytes.Count((byte)TileState.Inside) / states.Length;

    private Span<byte> Bytes => MemoryMarshal.AsBytes(states.AsSpan());

    public TileState this[int tile]
    {
        get => states[tile];
        set => states[tile] = value;
    }

    public void Fill(TileState state) => Array.Fill(states, state);

    /// <summary>Takes in the tiles of another set.</summary>
    public void Add(TileSet other) => TensorPrimitives.Max<byte>(Bytes, other.Bytes, Bytes);

    /// <summary>Keeps the tiles that another set has too.</summary>
    public void Intersect(TileSet other) => TensorPrimitives.Min<byte>(Bytes, other.Bytes, Bytes);

    /// <summary>Makes a halo of the tiles around those inside.</summary>
    public void Surround()
    {
        Offset counts = tiling.Counts;
        for (int tile = 0; tile < states.Length; tile++)
        {
            if (states[tile] != TileState.Inside) continue;
            Surround(tile, new Offset(tile / counts.X / counts.Y % counts.Z, tile / counts.X % counts.Y, tile % counts.X));
        }
    }

    /// <summary>Takes the halo in.</summary>
    public void Grow() => Bytes.Replace((byte)TileState.Halo, (byte)TileState.Inside);

    /// <summary>The tiles as an engine takes them. They stay as they are now until this is called again.</summary>
    public Region ToRegion() => region.Set(states);

    public void Persist(SolveState state)
    {
        foreach (ref TileState tile in states.AsSpan()) tile = (TileState)state.Pass((int)tile);
    }

    private void Surround(int tile, Offset place)
    {
        (Offset counts, Offset reach) = (tiling.Counts, tiling.Neighbours);
        for (int z = -Math.Min(reach.Z, place.Z); z <= Math.Min(reach.Z, counts.Z - 1 - place.Z); z++)
        {
            for (int y = -Math.Min(reach.Y, place.Y); y <= Math.Min(reach.Y, counts.Y - 1 - place.Y); y++)
            {
                for (int x = -Math.Min(reach.X, place.X); x <= Math.Min(reach.X, counts.X - 1 - place.X); x++)
                {
                    ref TileState neighbour = ref states[tile + (((z * counts.Y) + y) * counts.X) + x];
                    if (neighbour == TileState.Outside) neighbour = TileState.Halo;
                }
            }
        }
    }
}
