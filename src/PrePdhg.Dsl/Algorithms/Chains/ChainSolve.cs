using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Chains;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.Chains;

/// <summary>
/// Puts the exact x and z of a <see cref="Chain"/> in an engine.
/// Threads take blocks of each row, and solve each with a margin on both sides.
/// Where all neighbours agree at their seam the optimality conditions hold throughout, and otherwise it starts again with longer blocks.
/// </summary>
internal sealed class ChainSolve : IParallelWork
{
    private const int FirstBlock = 1 << 13;
    private const int BlocksPerMargin = 8;
    private const int Growth = 8;

    /// <summary>Rows are rounded to the working precision in parts that stay in the cache.</summary>
    private const int WrittenPart = 1024;

    /// <summary>Two sums that differ by this share are the same but for rounding.</summary>
    private const double Rounding = 1e-10;

    private readonly IEngine engine;
    private readonly Chain chain;
    private readonly Grid grid;
    private readonly int block;
    private readonly int blocksInRow;
    private readonly Scratch?[] scratch;
    private readonly (Seam Start, Seam End)[] seams;
    private volatile bool hasFailed;

    private ChainSolve(IEngine engine, Chain chain, Grid grid, int block, int threads)
    {
        this.engine = engine;
        this.chain = chain;
        this.grid = grid;
        this.block = block;
        blocksInRow = ((grid.X - 1) / block) + 1;
        scratch = new Scratch?[threads];
        seams = new (Seam, Seam)[blocksInRow > 1 ? grid.Rows * blocksInRow : 0];
    }

    private int Margin => blocksInRow > 1 ? block / BlocksPerMargin : 0;

    private int Capacity => (int)Math.Min(block + (2L * Margin), grid.X);

    private double Bytes => Math.Min(scratch.Length, (double)grid.Rows * blocksInRow) * ChainWindow.BytesOf(Capacity);

    /// <summary>The memory that the first blocks take, and the most that any take.</summary>
    public static (double First, double Most) BytesOf(IEngine engine, Chain chain, int threads)
    {
        double[] all = [.. Attempts(engine, chain, threads).Select(solve => solve.Bytes)];
        return (all[0], all.Max());
    }

    /// <summary>If it fails or is interrupted, x and z are left partly solved.</summary>
    /// <returns>Whether it succeeded. It does not if the chain has no solution, or would take too much time or memory.</returns>
    public static bool Run(IEngine engine, Chain chain)
    {
        foreach (ChainSolve solve in Attempts(engine, chain, engine.Team.Size))
        {
            if (!FreeMemory.Has(solve.Bytes)) return false;
            engine.Team.Run(solve, solve.grid.Rows * solve.blocksInRow);
            if (solve.hasFailed) return false;
            if (solve.AreSeamsClosed()) break;
            Array.Clear(solve.scratch);
        }

        return true;
    }

    public void Run(int piece, int thread)
    {
        if (hasFailed) return;
        Scratch own = scratch[thread] ??= new Scratch(engine, chain, Capacity);
        (int row, int place) = Math.DivRem(piece, blocksInRow);
        int first = place * block;
        int count = Math.Min(block, grid.X - first);
        int before = Math.Min(Margin, first);
        int after = Math.Min(Margin, grid.X - first - count);

        ChainWindow window = own.Window;
        ReadOnlySpan<ChainEntry> Entries(int start, int length) => own.Reader.Read(row, first - before + start, length);
        if (!window.Solve(Entries, before + count + after))
        {
            hasFailed = true;
            return;
        }

        Seam SeamAfter(int entry)
        {
            int start = entry - (entry % ChainWindow.Part);
            double link = Entries(start, Math.Min(ChainWindow.Part, before + count + after - start))[entry - start].Link;
            return new Seam(window.X[entry], window.X[entry + 1], window.Duals[entry], link);
        }

        if (before > 0) seams[piece].Start = SeamAfter(before - 1);
        if (after > 0) seams[piece].End = SeamAfter(before + count - 1);

        double gain = engine.Bound.Evaluate(chain.Gain);
        Span<double> duals = window.Duals.AsSpan(before, count);
        if (gain != 0) TensorPrimitives.Divide(duals, gain, duals);
        Write(engine.Bound.Model.X[0], row, first, window.X.AsSpan(before, count));
        Write(engine.Bound.Model.Z[0], row, first, duals);
    }

    // The last takes whole rows, which have no seams.
    private static IEnumerable<ChainSolve> Attempts(IEngine engine, Chain chain, int threads)
    {
        Grid grid = engine.Bound.GridOf(engine.Bound.Model.X[0].Space.Domain);
        for (long block = FirstBlock; block < grid.X; block *= Growth)
        {
            yield return new ChainSolve(engine, chain, grid, (int)block, threads);
        }

        yield return new ChainSolve(engine, chain, grid, grid.X, threads);
    }

    private void Write(Field field, int row, int first, ReadOnlySpan<double> values)
    {
        for (int done = 0; done < values.Length; done += WrittenPart)
        {
            int length = Math.Min(WrittenPart, values.Length - done);
            engine.WriteDoubles(field.Planes[0], row, first + done, values.Slice(done, length));
        }
    }

    // The ends of a row have empty seams, which match.
    private bool AreSeamsClosed() => seams.Zip(seams.Skip(1)).All(pair => pair.First.End.Matches(pair.Second.Start));

    /// <summary>A link between two blocks, as one of them found it.</summary>
    private readonly record struct Seam(double Left, double Right, double Dual, double Link)
    {
        public bool Matches(Seam other) =>
            Math.Abs(Left - other.Left) <= Rounding * Math.Abs(Left)
            && Math.Abs(Right - other.Right) <= Rounding * Math.Abs(Right)
            && Math.Abs(Dual - other.Dual) <= Rounding * Link;
    }

    private sealed class Scratch(IEngine engine, Chain chain, int capacity)
    {
        public ChainReader Reader { get; } = new(engine, chain, Math.Min(capacity, ChainWindow.Part));

        public ChainWindow Window { get; } = new(capacity);
    }
}
