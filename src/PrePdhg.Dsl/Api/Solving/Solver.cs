using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Algorithms;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Solving;
using PrePdhg.Solving.Checkpoints;
using PrePdhg.Threading;

namespace PrePdhg;

/// <summary>A problem bound to its data and memory. It can be solved again and again, one solve at a time.</summary>
/// <typeparam name="T">The precision.</typeparam>
public sealed class Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lock gate = new();
    private readonly Kernel<T>? kernel;
    private readonly Split? split = SharedSolves.Current;
    private Portfolio portfolio;
    private WeakReference<Lazy<IReadOnlyList<Tensor<T>>>>? unreadDuals;
    private Loan? loan;
    private bool isHalfUpdated;
    private int busy;

    internal Solver(Problem problem, Kernel<T>? kernel)
    {
        this.kernel = kernel;
        (Problem, portfolio) = (null!, null!);
        Bind(problem, canReuse: false);
    }

    internal BoundProblem<T> Problem { get; private set; }

    internal Kernel<T>? Kernel => kernel;

    internal PrimalDualSetup Setup => portfolio.Setup;

    internal MatrixPlan? Matrices => portfolio.Matrices;

    /// <summary>Warnings for every solution.</summary>
    internal List<string> Advice { get; } = [];

    /// <summary>
    /// Creates a solver in a way that can be cancelled, as in <c>Solver&lt;double&gt;.Create(() => DenoiseSolver(noisy, 1), token)</c>.
    /// </summary>
    /// <param name="create">
    /// Creates the solver on the calling thread. Any <see cref="Projectors"/> matrix that it builds is cancelled too.
    /// </param>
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
    /// <exception cref="InvalidDataException">The checkpoint to start from is damaged.</exception>
    /// <exception cref="InvalidOperationException">This solver is already solving.</exception>
    public Solution<T> Solve(SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        SolveTogether(null, options ?? new(), cancellationToken);

    /// <summary>
    /// Solves into tensors of your own, as in <c>solver.SolveInto([frame])</c>, which become the solution's variables.
    /// Its duals can only be read until this solver is next used.
    /// </summary>
    /// <param name="variables">A row-major tensor for each variable, in its shape.</param>
    /// <param name="options">When to stop, where to start and what to report.</param>
    /// <param name="cancellationToken">Stops the solve.</param>
    public Solution<T> SolveInto(
        IReadOnlyList<Tensor<T>> variables, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        SolveTogether(Arguments.Given(variables), options ?? new(), cancellationToken);

    /// <summary>
    /// Replaces the data and weights, after which it solves as a new solver would. The generated <c>UpdateNameSolver</c> calls this with
    /// the declaration's parameters. Its memory is used again unless a shape or a whole-array block has changed.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The data is not valid. The solver then keeps what it had, unless the steps were at fault.
    /// </exception>
    /// <exception cref="InvalidOperationException">This solver is solving, or its loops were generated for another declaration.</exception>
    public void Update(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Enter();
        try
        {
            lock (gate)
            {
                if (split is null) Bind(problem, canReuse: !isHalfUpdated);
                else split.Peers.Together(() => Bind(problem, canReuse: false));
            }
        }
        finally
        {
            Volatile.Write(ref busy, 0);
        }
    }

    /// <summary>The plan in words: the split, what was chosen and why, metrics, colours, what is fused, and the memory needed.</summary>
    public string Explain()
    {
        lock (gate) return Explanation.Of(portfolio);
    }

    private void Bind(Problem problem, bool canReuse)
    {
        double leastBytes = 0;
        try
        {
            Declaration declaration = kernel?.Declare(problem) ?? Plans.Declare(problem.Node);
            if (canReuse && Problem.Admit(declaration) is { } data)
            {
                Replace(data);
                return;
            }

            var bound = new BoundProblem<T>(declaration, kernel, split);
            leastBytes = bound.LeastBytes;
            portfolio = new Portfolio(bound);
            Problem = bound;
            isHalfUpdated = false;
        }
        catch (PlanException refusal)
        {
            // Callers can only catch a public type by name.
            throw new ArgumentException(refusal.Message);
        }
        catch (OutOfMemoryException error) when (error is not InsufficientMemoryException)
        {
            throw FreeMemory.RanOut("its set-up", leastBytes, error);
        }
    }

    private void Replace(Replacement data)
    {
        ReclaimDuals();
        using var team = new SetUpTeam(Problem);
        isHalfUpdated = true;
        Problem.Take(data);
        portfolio.Refresh();
        isHalfUpdated = false;
    }

    private void Enter()
    {
        if (Interlocked.Exchange(ref busy, 1) == 0) return;
        throw new InvalidOperationException("This solver is already solving. Create one for each solve that runs at the same time.");
    }

    // Duals stay in the solver's memory until someone asks for them or that memory is needed again.
    private void ReclaimDuals()
    {
        if (unreadDuals is not null && unreadDuals.TryGetTarget(out Lazy<IReadOnlyList<Tensor<T>>>? earlier)) _ = earlier.Value;
        loan?.End();
        (unreadDuals, loan) = (null, null);
    }

    private Solution<T> SolveTogether(IReadOnlyList<Tensor<T>>? targets, SolveOptions options, CancellationToken cancellationToken)
    {
        if (split is null) return SolveAlone(targets, options, cancellationToken);
        return split.Peers.Together(() =>
        {
            split.RequireSameOptions(options);
            return SolveAlone(targets, options, cancellationToken);
        });
    }

    private Solution<T> SolveAlone(IReadOnlyList<Tensor<T>>? targets, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate();
        Enter();
        try
        {
            const string HalfUpdated = "The last update of this solver failed midway. Update it again with valid data.";
            if (isHalfUpdated) throw new InvalidOperationException(HalfUpdated);

            var writer = new SolutionWriter<T>(Problem);
            if (targets is not null) writer.RequireTargets(targets);
            ReclaimDuals();
            loan = targets is null ? null : new Loan();

            // A solve answers to its own token alone, even inside Create.
            using var shield = StopScope.Never();
            using var team = new Team(options.Threads ?? split?.Peers.Cores ?? Environment.ProcessorCount);
            lock (gate) return Run(writer, team, targets, options, cancellationToken);
        }
        finally
        {
            Volatile.Write(ref busy, 0);
        }
    }

    private Solution<T> Run(
        SolutionWriter<T> writer, Team team, IReadOnlyList<Tensor<T>>? targets, SolveOptions options, CancellationToken cancellationToken)
    {
        Problem.Engine.Team = team;
        try
        {
            List<string> warnings = [.. Advice];
            options = Restacking.Translate(options, Problem, warnings);
            using Archive? archive = Archive.IsWanted(options) ? OpenArchive(options, warnings) : null;
            options = archive?.Options ?? options;
            warnings.AddRange(Problem.Warnings);

            Problem.Engine.Calls.Forget();
            var stop = new StopSignal(options, Problem.Bound.Decomposition.Peers, cancellationToken);
            var context = new SolveContext(options, new Certifier(portfolio.Certificates, options), warnings);
            Action<SolveProgress, Place>? watch = options.Watch is { } listener ? (now, point) => writer.Show(listener, now, point) : null;
            SolveResult result = new SolveLoop(context, portfolio.Enter(context), stop, archive, watch).Run();

            Solution<T> solution = writer.Write(result, context, stop, targets is null ? null : (targets, loan!));
            if (loan is null) unreadDuals = new(solution.LazyDuals);
            return solution;
        }
        catch (OutOfMemoryException error) when (error is not InsufficientMemoryException)
        {
            throw FreeMemory.RanOut("its solve", Problem.LeastBytes, error);
        }
        finally
        {
            Problem.Engine.Team = Team.Solo;
        }
    }

    private Archive OpenArchive(SolveOptions options, List<string> warnings)
    {
        var identity = Identity.Of(Problem, options, portfolio.BeginsOutsideEngine(options));
        return new Archive(Problem, options, identity, new FieldStream<T>(Problem.Engine), warnings);
    }
}
