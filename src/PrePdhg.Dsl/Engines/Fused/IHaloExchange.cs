using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;

namespace PrePdhg.Engines.Fused;

/// <summary>Where some rows of a plane lie.</summary>
internal delegate (nint Address, long Bytes) RowMemory(Plane plane, Interval rows);

/// <summary>Keeps the halos of an engine's planes fresh enough for what is about to run.</summary>
internal interface IHaloExchange
{
    static IHaloExchange For(Plan plan, BoundModel bound, RowMemory memoryOf) =>
        bound.Decomposition is Partition slabs ? new Halos(plan, slabs, memoryOf, bound.PortionOf) : new NoHalos();

    /// <summary>Gives the end of the routines, from the start on, that can run without a further exchange.</summary>
    int Admit(List<Job> queue, int start, int stop);

    /// <summary>For a routine that runs step by step.</summary>
    void BeginRoutine();

    /// <summary>Makes way for one such step.</summary>
    void Admit(Step step);

    private sealed class NoHalos : IHaloExchange
    {
        public int Admit(List<Job> queue, int start, int stop) => stop;

        public void BeginRoutine()
        {
        }

        public void Admit(Step step)
        {
        }
    }
}
