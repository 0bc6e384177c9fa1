using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>One sweep over an array, as tasks that share no data, so the result cannot depend on how they are dealt to threads.</summary>
internal abstract unsafe class LinePass<T>(int tasks, long samplesPerTask, ThreadScratch<T> scratch) : IParallelWork
    where T : unmanaged
{
    // Less work than this does not repay moving it to another core.
    private const int LeastSamplesPerPiece = 16384;
    private const int PiecesPerThread = 4;

    private int pieces;

    protected abstract long ScratchLength { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IParallelWork.Run(int piece, int thread)
    {
        T* memory = scratch[thread];
        int end = (int)((piece + 1L) * tasks / pieces);
        for (int task = (int)((long)piece * tasks / pieces); task < end; task++) RunTask(task, memory);
    }

    protected void RunTasks(Team team)
    {
        pieces = (int)Math.Clamp(tasks * samplesPerTask / LeastSamplesPerPiece, 1, Math.Min(tasks, PiecesPerThread * team.Size));
        scratch.Reserve(pieces == 1 ? 1 : team.Size, ScratchLength);
        team.Run(this, pieces);

        // Tasks hold only pointers into the buffers that this object owns.
        GC.KeepAlive(this);
    }

    protected abstract void RunTask(int task, T* memory);
}
