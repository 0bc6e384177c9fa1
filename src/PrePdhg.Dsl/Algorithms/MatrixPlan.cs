using PrePdhg.Algorithms.CoordinateDescent;
using PrePdhg.Algorithms.InteriorPoint;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms;

/// <summary>Which of the methods for matrices a problem allows, and what they are likely to cost. It keeps what they set up.</summary>
internal sealed class MatrixPlan
{
    /// <summary>An interior-point solve that costs less than this is over before PDHG is set up.</summary>
    private const double Trifle = 1e7;

    /// <summary>The same for a sparse matrix, on which PDHG takes thousands of iterations where a dense one takes hundreds.</summary>
    private const double SparseTrifle = 5e7;

    /// <summary>The same with a cone or a quadratic form, where it takes thousands of iterations with a prox that is not cheap.</summary>
    private const double ConicTrifle = 3e9;

    /// <summary>One that costs no more than this many products goes first too, since PDHG seldom needs fewer.</summary>
    private const double FewProducts = 1000;

    /// <summary>What the interior-point method takes for each entry of x and z of a signal, with its matrix and factor.</summary>
    private const int BytesPerEntry = 520;

    private readonly Lazy<SeparableProblem?> problem;
    private MatrixMemory? memory;
    private SaddleSystem? system;
    private double refusedCost;

    // The last system that was planned, for this data or for earlier data.
    private (SaddleSystem System, bool HasRigidRows, int[] Equations)? planned;

    private MatrixPlan(ExactData data, MatrixPlan? earlier)
    {
        SeparableProblem? before = earlier is { problem.IsValueCreated: true } ? earlier.problem.Value : null;
        problem = new(() => SeparableProblem.Read(data, before), LazyThreadSafetyMode.PublicationOnly);
        planned = earlier?.planned;
        ProblemModel model = data.Bound.Model;
        bool hasStencils = model.Terms.Any(term => term.Map.Rows?.Any(row => row.Length > 1) == true);

        // Sweeps end most easy problems sooner than they could be written out.
        if (!Writable.IsOfMatrices(data.Bound))
        {
            CheapCost = Trifle;
            BytesOfStencils = BytesPerEntry * model.X.Concat(model.Z).Sum(each => (double)data.Bound.SizeOf(each.Space));
            return;
        }

        if (hasStencils && !Writable.IsSmall(data.Bound)) return;
        if (Problem is not { } separable || !IsInRange(separable.A)) return;

        bool mayDescend = model.HasMatrix && !separable.IsLifted;
        DescendsOnX = mayDescend && ColumnDescent.Fit(separable);
        DescendsOnZ = mayDescend && !DescendsOnX && !hasStencils && RowDescent.Fit(separable);
        if (Descends && !HasRoomForDescent()) DescendsOnX = DescendsOnZ = false;

        bool isConic = model.Pieces.Any(piece => piece.Atom is { Traits.IsCone: true } or WholeAtom { Block: QuadraticFormBlock });
        double trifle = isConic ? ConicTrifle : separable.A is WrittenDense || hasStencils ? Trifle : SparseTrifle;
        CheapCost = Math.Max(trifle, FewProducts * separable.A.PassCost);
        GoesFirst = Descends || (SystemWithin(CheapCost) is { } cheap && HasRoomFor(Memory.OfInteriorPoint(cheap)));
    }

    /// <summary>None if it turns out that it cannot be written out.</summary>
    public SeparableProblem? Problem => problem.Value is { G.Count: > 0 } found ? found : null;

    /// <summary>For a problem without a matrix, about the memory of a solve by a factor. Asking writes nothing out.</summary>
    public double? BytesOfStencils { get; }

    public bool DescendsOnX { get; }

    public bool DescendsOnZ { get; }

    public bool Descends => DescendsOnX || DescendsOnZ;

    /// <summary>An interior-point solve that costs no more than this need not wait until another method has spent as much.</summary>
    public double CheapCost { get; }

    /// <summary>Whether a solve tries these methods before the plan's schemes are set up at all.</summary>
    public bool GoesFirst { get; }

    public MatrixMemory Memory => memory ??= new MatrixMemory(Problem!);

    /// <summary>The size of the descent, as its first gradient suggests.</summary>
    public DescentSize LikelyDescent =>
        field ??= DescentSide.Create(Problem!, DescendsOnZ, Problem!.Origin(), tolerance: 0, Team.Solo).Descent.Size;

    /// <summary>None unless the method is automatic, and the model has a conic form and is worth writing out.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="earlier">The plan for its last data. If the matrix is the same, its analysis and its factor's memory are kept.</param>
    public static MatrixPlan? Of(IBoundProblem problem, MatrixPlan? earlier = null)
    {
        if (problem.Plan is not { IsAutomatic: true, Model.HasConicForm: true }) return null;
        if (!Writable.Is(problem.Bound)) return null;

        // That checks their data, and copies it.
        foreach (WholeAtom atom in problem.Plan.Model.Pieces.Select(piece => piece.Atom).OfType<WholeAtom>())
        {
            problem.Engine.Calls.Bind(atom);
        }

        return SeparableProblem.HasEntries(problem.Exact) ? new MatrixPlan(problem.Exact, earlier) : null;
    }

    /// <summary>The system of an interior-point solve that is likely to cost no more than this, if there is one.</summary>
    public SaddleSystem? SystemWithin(double cost)
    {
        if (system is null && cost > refusedCost && IsWorthPlanning(cost)) (system, refusedCost) = (TryPlan(cost), cost);
        return system is not null && CentralPath.CostOf(system) <= cost ? system : null;
    }

    /// <summary>The same, but it changes no solve. The system may cost somewhat more.</summary>
    public SaddleSystem? Preview(double cost) => system ?? (IsWorthPlanning(cost) ? TryPlan(cost) : null);

    /// <summary>Whether the rest of such a solve costs less, so that its factor decides.</summary>
    public bool IsWorthPlanning(double cost) => Problem is { } separable && CentralPath.LeastCostOf(separable.A) <= cost;

    private SaddleSystem? TryPlan(double cost)
    {
        SeparableProblem separable = Problem!;
        int[] equations = separable.FindEquations();
        bool hasRigidRows = equations.Length > separable.F.CountOf((in ScalarFunction f) => f.IsFree);
        if (!separable.IsCurved && !separable.IsLifted) equations = [];

        double mostCost = cost / CentralPath.UsualIterations;
        if (planned is ({ } known, bool wasRigid, int[] before)
            && known.Matrix == separable.A && wasRigid == hasRigidRows && before.SequenceEqual(equations))
        {
            return known.FactorCost <= mostCost ? known : null;
        }

        planned = null;
        if (!FreeMemory.Has(SaddleSystem.BytesToPlan(separable.A))) return null;
        if (SaddleSystem.TryPlan(separable.A, hasRigidRows, mostCost, separable.Cones, equations) is not { } found) return null;
        planned = (found, hasRigidRows, equations);
        return found;
    }

    // The likely size takes a product to find, and seldom matters.
    private bool HasRoomForDescent() =>
        HasRoomFor(Memory.OfDescent(DescentSize.Largest(Problem!.A, DescendsOnZ))) || HasRoomFor(Memory.OfDescent(LikelyDescent));

    // The matrix is written out by now.
    private bool HasRoomFor(double bytes) => FreeMemory.Fits(bytes + Memory.Shared - Problem!.A.OwnBytes);

    // Otherwise the set-up of the schemes says what is wrong.
    private static bool IsInRange(WrittenMatrix a) => double.IsFinite(Batch<double>.Sum(a.SquaredColumnNorms));
}
