using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using PrePdhg.Driver;
using PrePdhg.Driver.Separable;
using PrePdhg.Threading;

namespace PrePdhg;

/// <summary>A problem bound to its data and memory. It can be solved again and again, one solve at a time.</summary>
/// <typeparam name="T">The precision.</typeparam>
public sealed class Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lock gate = new();
    private WeakReference<Lazy<IReadOnlyList<Tensor<T>>>>? unreadDuals;
    private int solving;

    internal Solver(Problem problem, Kernel<T>? kernel)
    {
        try
        {
            Problem = new BoundProblem<T>(new Declaration(problem.Node), kernel);
            if (Problem.Matrices is not { GoesFirst: true }) Setup = new Setup<T>(Problem);
        }
        catch (PlanException refusal)
        {
            // Callers can only catch a public type by name.
            throw new ArgumentException(refusal.Message);
        }
    }

    internal BoundProblem<T> Problem { get; }

    /// <summary>Where the methods for matrices go first, most solves never need it.</summary>
    internal Setup<T> Setup { get => field ??= new Setup<T>(Problem); private init; }

    /// <summary>Creates a solver in a way that can be cancelled, as in <c>Solver&lt;double&gt;.Create(() => DenoiseSolver(noisy, 1), token)</c>.</summary>
    /// <param name="create">Creates the solver on the calling thread. Any <see cref="Projectors"/> matrix that it builds is cancelled too.</param>
    /// <param name="cancellationToken">Stops the set-up. Solves take their own.</param>
    /// <exception cref="OperationCanceledException">The token was cancelled before the set-up ended.</exception>
    [SuppressMessage("Design", "CA1000", Justification = "A separate class would add a name that could clash with the user's.")]
    public static Solver<T> Create(Func<Solver<T>> create, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(create);
        cancellationToken.ThrowIfCancellationRequested();
        using var scope = StopScope.By(cancellationToken.ThrowIfCancellationRequested);
        Solver<T> solver = create();
        cancellationToken.ThrowIfCancellationRequested();
        return solver;
    }

    /// <summary>Runs until the stopping rule, a limit or cancellation, and returns the point with its evidence either way.</summary>
    /// <exception cref="ArgumentException">An option or the start is not valid.</exception>
    /// <exception cref="InvalidOperationException">This solver is already solving.</exception>
    public Solution<T> Solve(SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        (options ??= new SolveOptions()).Validate();
        if (Interlocked.Exchange(ref solving, 1) == 1) throw new InvalidOperationException("This solver is already solving. Create one for each solve that runs at the same time.");
        try
        {
            // Duals stay in the solver's memory until someone asks for them or that memory is needed again.
            if (unreadDuals is not null && unreadDuals.TryGetTarget(out Lazy<IReadOnlyList<Tensor<T>>>? earlier)) _ = earlier.Value;
            Solution<T> solution = Run(options, cancellationToken);
            unreadDuals = new(solution.LazyDuals);
            return solution;
        }
        finally
        {
            Volatile.Write(ref solving, 0);
        }
    }

    /// <summary>The plan in words: the split, what was chosen and why, metrics, colours, what is fused, and the memory needed.</summary>
    public string Explain()
    {
        lock (gate) return Explanation.Of(Setup);
    }

    private Solution<T> Run(SolveOptions options, CancellationToken cancellationToken)
    {
        // A solve answers to its own token alone, even inside Create.
        using var shield = StopScope.Never();
        using var team = new Team(options.Threads ?? Environment.ProcessorCount);
        lock (gate)
        {
            Problem.Engine.Team = team;
            try
            {
                var attempt = new Attempt<T>(Problem, options, cancellationToken);
                var matrices = MatrixRun<T>.For(attempt);
                return matrices?.SolveFirst() ?? new Run<T>(Setup, attempt, matrices).Solve();
            }
            finally
            {
                Problem.Engine.Team = Team.Solo;
            }
        }
    }
}
