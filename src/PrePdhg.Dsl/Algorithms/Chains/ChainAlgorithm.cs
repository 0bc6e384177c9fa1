using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Rays;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.Chains;

/// <summary>
/// Solves a chain exactly, in one step, once the start has been judged. It writes to the engine, so the primal-dual scheme
/// measures the result, and goes on from there if rounding keeps the gap open.
/// </summary>
internal sealed class ChainAlgorithm(Chain chain, IEngine engine, PrimalDualAlgorithm host) : IAlgorithm
{
    public IEnumerable<AlgorithmChoice> Choices => [AlgorithmChoice.Chain];

    public double Bytes => 0;

    public IEnumerable<MemoryUse> MemoryUses
    {
        get
        {
            (double first, double most) = ChainSolve.BytesOf(engine, chain, Environment.ProcessorCount);
            return [new MemoryUse(first), new MemoryUse(most - first, "x is flat over thousands of entries")];
        }
    }

    public int Iterations { get; private set; }

    public Standing Standing { get; private set; }

    public Effort? Lead => null;

    public Candidate? Kept => host.Kept;

    public bool CanResume => true;

    public bool Claims(Effort rival) => Standing != Standing.Ended && rival is { Iterations: 0, Standing: Standing.Pausing };

    public void Advance(Budget budget)
    {
        host.Overwrite(() => budget.Left > 0 && Solve());
        Standing = Standing.Busy;
    }

    public Candidate Measure() => host.Measure();

    public void Keep() => host.Keep();

    public Outcome? Offer(Certifier judge) => host.Offer(judge);

    public IEnumerable<Drift> Drifts() => [];

    public void Adapt()
    {
        host.Adapt();
        Standing = Standing.Ended;
    }

    public void Persist(SolveState state) => Standing = (Standing)state.Pass((int)Standing);

    private bool Solve()
    {
        bool isSolved = ChainSolve.Run(engine, chain);
        if (isSolved) Iterations++;
        return isSolved;
    }
}
