using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>The size of the tiles to which an iteration can be confined, in cells.</summary>
internal static class TileSize
{
    private const int LeastHeight = 4;

    /// <summary>It is a whole number of vectors of any width.</summary>
    private const int PictureWidth = 16;

    /// <summary>Along a signal there is no way round, so changes must travel further.</summary>
    private const int SignalWidth = 64;

    public static Offset Of(Routine iterate, Schedule schedule)
    {
        int rank = iterate.SoleDomain!.Rank;
        Offset reach = ReachOf(iterate, schedule);
        int depth = rank > 2 ? Math.Max(LeastHeight, reach.Z) : 1;
        int height = rank > 1 ? Math.Max(LeastHeight, reach.Y) : 1;
        return new Offset(depth, height, rank > 1 ? PictureWidth : SignalWidth);
    }

    /// <summary>Whether the iteration reaches no further than a tile is wide.</summary>
    public static bool Holds(Routine iterate, Schedule schedule) => ReachOf(iterate, schedule).X <= PictureWidth;

    private static Offset ReachOf(Routine iterate, Schedule schedule)
    {
        Loop[] loops = [.. schedule.LoopsOf(iterate)];
        RowStream[] rows = [.. loops.SelectMany(loop => loop.Streams)];
        var points = new Offset(rows.Max(row => Math.Abs(row.Z)), rows.Max(row => Math.Abs(row.Y)), loops.Max(loop => loop.Reach));
        return points.Cell(iterate.SoleDomain!.Period) + Offset.One;
    }
}
