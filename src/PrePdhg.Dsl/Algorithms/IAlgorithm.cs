using PrePdhg.Certificates;
using PrePdhg.Certificates.Rays;
using PrePdhg.Compiler.Methods;
using PrePdhg.Engines;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms;

/// <summary>
/// One way to move towards a solution, within one solve. It only proposes points: the certifier judges them, and the solve loop
/// decides when it runs and stops. Each step is a call of Advance, Measure, Offer, Drifts and Adapt, in that order.
/// </summary>
/// <remarks>Creating one must cost nothing, since most never run. A stop may abandon any call, and none follows then.</remarks>
internal interface IAlgorithm
{
    /// <summary>What it is and why it fits, for an explanation.</summary>
    IEnumerable<AlgorithmChoice> Choices { get; }

    /// <summary>The memory that it must still get to begin.</summary>
    double Bytes { get; }

    /// <summary>What it may add to the memory of the solver and its scheme, for an explanation. Finding out may take some work.</summary>
    IEnumerable<MemoryUse> MemoryUses => [];

    int Iterations { get; }

    Standing Standing { get; }

    /// <summary>What others weigh their cost against, if it runs by default. None if it must wait until it pays.</summary>
    Effort? Lead { get; }

    /// <summary>The point that it was last told to keep.</summary>
    Candidate? Kept { get; }

    /// <summary>
    /// Whether <see cref="Persist"/> would now give a state that an unbroken solve passes through.
    /// One that writes to the engine must always be able to, since earlier states are then lost.
    /// </summary>
    bool CanResume { get; }

    /// <summary>Whether it wants a turn, after this much work by the algorithm that last led.</summary>
    bool Claims(Effort rival);

    /// <summary>Iterates up to its next point worth measuring, or to the end of the budget. A resumed step goes on where it was.</summary>
    void Advance(Budget budget);

    /// <summary>Where it is now.</summary>
    Candidate Measure();

    /// <summary>Keeps the point last measured valid until it is told to keep another.</summary>
    void Keep();

    /// <summary>Shows the certifier the points that are worth judging now, and passes on what it says.</summary>
    Outcome? Offer(Certifier judge);

    /// <summary>The directions that are worth testing for a proof that there is no solution.</summary>
    IEnumerable<Drift> Drifts();

    /// <summary>Ends a step that did not end the solve, and settles its <see cref="Standing"/>.</summary>
    void Adapt();

    void Persist(SolveState state);
}

/// <summary>What an algorithm wants after a step.</summary>
internal enum Standing
{
    /// <summary>It can go on, and another may take a turn first.</summary>
    Pausing,

    /// <summary>It is in the middle of its turn.</summary>
    Busy,

    /// <summary>It has stopped improving, and only goes on if another takes a turn first.</summary>
    Stalled,

    /// <summary>It can do no more.</summary>
    Ended,

    /// <summary>It is as near as the working precision can hold x, so no other can do more either.</summary>
    AtLimitOfPrecision,
}

/// <summary>The work of the algorithm that leads, which is nothing before the first has run.</summary>
/// <param name="Standing">Its standing.</param>
/// <param name="Iterations">Its iterations, if each is a product with A and one with Aᵀ.</param>
/// <param name="Operations">Otherwise, the <see cref="Costs"/> of its work.</param>
internal readonly record struct Effort(Standing Standing, int? Iterations = null, double Operations = 0)
{
    /// <summary>An iteration in generated loops costs about this share of its products with a written matrix.</summary>
    public const double ShareOfSweeps = 0.1;

    /// <summary>How many more of those iterations its progress foretells.</summary>
    public double Foreseen { get; init; }
}

/// <summary>What a step may take.</summary>
/// <param name="Done">The iterations of all algorithms so far.</param>
/// <param name="Left">The most that it may add.</param>
/// <param name="MustStop">Asks the clock and the token, on all ranks together. None if nothing can stop the solve.</param>
internal readonly record struct Budget(int Done, int Left, Func<bool>? MustStop);

/// <summary>What all the algorithms of one solve are given.</summary>
internal sealed record SolveContext(SolveOptions Options, Certifier Certifier, List<string> Warnings)
{
    public IBoundProblem Problem => Certifier.Problem;

    public StoppingRules Rules => Certifier.Rules;

    public Team Team => Problem.Engine.Team;
}
