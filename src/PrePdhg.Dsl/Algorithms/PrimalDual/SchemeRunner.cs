using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Fused;
using PrePdhg.Engines.Tiles;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

// What a solve queues between two measurements.
internal sealed partial class Run<T>
{
    /// <summary>Pipelined iterations update about this many points in a tenth of a second.</summary>
    private const int PointsBetweenPolls = 1 << 26;

    /// <summary>Ranks must all ask at the same iteration, whatever their sizes and tokens.</summary>
    private const int IterationsBetweenSharedPolls = 48;

    /// <summary>Going back by this share at each steering point damps slow swings, and costs little of a steady drift.</summary>
    private const double Rewinding = 0.35;

    /// <summary>Before this iteration x has little else than drift.</summary>
    private const int FirstRewind = 60;

    private bool mustRewind = true;
    private bool hasMarks;

    /// <summary>Iterates up to the target and measures there, or sooner if the solve must stop.</summary>
    private void Advance(int target, bool marks)
    {
        Prepare(target);
        IterateAndMeasure(target, marks);
        TakeMeasurement();
    }

    /// <summary>Queues what comes before the iterations of a stretch.</summary>
    private void Prepare(int target)
    {
        using var shield = StopScope.Never();
        if (bestIsCurrent) engine.Enqueue(scheme.Keep, focus?.TakeUnkept());
        focus?.NoteMove();
        if (mustStart) engine.Enqueue(scheme.Start);
        mustStart = false;
        if (mustRewind && scheme.Rewinds && target > iteration) Rewind();
        if (iteration > 0 && scheme.Flush.RunsIn(engine.Bound.Precision.IsSingle)) engine.Enqueue(scheme.Flush);
    }

    private void IterateAndMeasure(int target, bool marks)
    {
        using var shield = StopScope.Never();
        if (isMeasured)
        {
            isMeasured = false;
            return;
        }

        EnqueueIterations(target);
        bool moves = marks && iteration == target;
        if (moves) engine.Enqueue(scheme.Measure);
        engine.Run(moves ? scheme.Move : scheme.Measure, moves && scheme.Rewinds ? focus?.Watched : null);
    }

    private void TakeMeasurement()
    {
        current = meter.Read();
        bestIsCurrent = current.IsBetterThan(best);
        if (bestIsCurrent) best = current;
    }

    private void EnqueueIterations(int target)
    {
        int betweenPolls = IterationsBetweenPolls();
        for (int queued = 1; iteration < target; queued++)
        {
            CountIteration();
            steering.Advance();
            engine.Bound[plan.Controls.Share] = 1.0 / iteration;
            if (options.Average) engine.Enqueue(scheme.Iterate, focus?.Active);
            (Routine last, Region? region) = options.Average ? (plan.Average, null) : (scheme.Iterate, focus?.Active);

            // The last iteration shares its pass with the measurement.
            bool polls = queued % betweenPolls == 0 && iteration < target;
            bool isFull = queued % Pacing.LongestBatch == 0 && iteration < target;
            if (polls || isFull) engine.Run(last, region);
            else engine.Enqueue(last, region);
            if (polls && stop.Poll() is not null) return;
        }
    }

    private void CountIteration()
    {
        iteration++;
        attempt.Iterations++;
    }

    // The mark of x is its point at the last steering point, so the dual's movement is taken from there too.
    private void Rewind()
    {
        engine.Bound[plan.Controls.Rewinding] = iteration < FirstRewind ? 0 : Rewinding;
        engine.Enqueue(scheme.Rewind, hasMarks ? focus?.Active : null);
        if (pacing.IsCheckpointNext) engine.Enqueue(scheme.Mark, focus?.Watched);
        mustRewind = false;
        hasMarks = true;
    }

    private void KeepIfBest()
    {
        using var shield = StopScope.Never();
        if (bestIsCurrent) engine.Run(scheme.Keep);
        bestIsCurrent = false;
    }

    // Only a pipeline gains from a queue, and it needs a full pass for each thread.
    private int IterationsBetweenPolls()
    {
        if (setup.Problem.Slabs is not null) return scheme.Iterate.IsPipelined ? IterationsBetweenSharedPolls : 1;
        if (!stop.CanBeRaised) return int.MaxValue;
        if (engine is not FusedEngine<T> fused || !scheme.Iterate.IsPipelined) return 1;

        int round = fused.DepthOf(scheme.Iterate) * Math.Min(engine.Team.Size, Environment.ProcessorCount);
        int points = engine.Bound.GridOf(scheme.Iterate.SoleDomain!).Points;
        return round * Math.Clamp(PointsBetweenPolls / points / round, 1, Pacing.LongestBatch);
    }
}
