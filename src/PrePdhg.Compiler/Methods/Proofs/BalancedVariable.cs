using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Proofs;

/// <summary>A variable whose f cannot take every slope, so that a repair must make Aᵀz + ∂f vanish on it.</summary>
internal sealed class BalancedVariable
{
    public BalancedVariable(ProblemModel model, int index)
    {
        Storage storage = model.Storage;
        Index = index;
        Space = model.X[index].Space;
        Potential = storage.State("potential", Space);
        Gain = storage.Control("gain");
        Constant = storage.Control("constant");
        Stretch = storage.Control("stretch");
        Highest = storage.Maximum("highestImbalance");
        MinusLowest = storage.Maximum("minusLowestImbalance");
        LargestPull = storage.Maximum("largestPull");
        LargestPotential = storage.Maximum("largestPotential");

        int RankOf(Coupling term) =>
            term.Map.On(index)?.Factors is [Stenciled { Stencil: { IsGradient: true } stencil }] ? stencil.Rank : 0;

        int[] ranks = [.. model.Terms.Select(RankOf).Where(rank => rank > 0)];
        int rankOfMeans = ranks.Length > 0 ? ranks.Min() : model.RankOf(index);
        TakeMeans = Calling("MeansOfImbalance", "the mean of each grid", new GridMeans(rankOfMeans));
        if (model.Terms.FirstOrDefault(term => term.Map.IsPeriodicGradient && term.Map.Variables[0] == index) is { Map: var wrapping })
        {
            var solve = new LinearSolve([wrapping], [index], Outer: false) { IsByTransform = true };
            (PeriodicGradient, InvertPeriodic) = (wrapping, Calling("PeriodicPotential", "solve AᵀAφ = r", solve, 0, 1));
        }

        if (Space.Domain.Rank == 0) return;

        Symbol = Each.Of(LaplacianSolve.CountOfNumbers(Space.Domain.Rank), _ => storage.Control("symbol"));
        Expr[] symbol = Array.ConvertAll(Symbol, scalar => (Expr)scalar);
        Smooth = Calling("PotentialOfImbalance", "its potential", new LaplacianSolve(Space.Domain.Rank), symbol);

        Routine Calling(string name, string note, Operation operation, params Expr[] numbers) =>
            RoutineBuilder.Build(storage, name, routine => routine.Add(new Call(note, operation, [Potential], [Potential], numbers)));
    }

    public int Index { get; }

    public Space Space { get; }

    /// <summary>It first holds the imbalance r = Aᵀz + ∂f, which a preconditioner then turns into φ where it lies.</summary>
    public Field Potential { get; }

    /// <summary>The last factor of the preconditioner. Zero leaves the variable out.</summary>
    public Scalar Gain { get; }

    /// <summary>What is then added to each entry.</summary>
    public Scalar Constant { get; }

    /// <summary>How many times further a solution may lie than the sizes of x and of the data show.</summary>
    public Scalar Stretch { get; }

    public Total Highest { get; }

    public Total MinusLowest { get; }

    /// <summary>The largest of the parts that r is the sum of.</summary>
    public Total LargestPull { get; }

    /// <summary>Before the gain.</summary>
    public Total LargestPotential { get; }

    /// <summary>Makes the potential the mean of r.</summary>
    public Routine TakeMeans { get; }

    /// <summary>Makes it r divided by <see cref="Symbol"/>. None without a grid.</summary>
    public Routine? Smooth { get; }

    /// <summary>The operator of a term that is a gradient of it and wraps around, if there is one.</summary>
    public LinearMap? PeriodicGradient { get; }

    /// <summary>Makes the potential (AᵀA)⁺r for that operator.</summary>
    public Routine? InvertPeriodic { get; }

    /// <summary>The numbers of a <see cref="LaplacianSolve"/>.</summary>
    public Scalar[] Symbol { get; } = [];

    public void WriteImbalance(RoutineBuilder routine, Expr[][] pulls)
    {
        Expr[] sum = SumOf(pulls);
        Expr largestPull = pulls.SelectMany(pull => pull).Select(Abs).Largest();
        Tally[] sizes = [new(Highest, sum.Largest()), new(MinusLowest, (-sum).Largest()), new(LargestPull, largestPull)];
        routine.Set("r ← Aᵀz + ∂f", Space, [(Potential, sum)], sizes);
    }

    // Working r out again saves an array.
    public void WriteEnergy(RoutineBuilder routine, Expr[][] pulls, Total energy)
    {
        Expr[] scaled = ((Expr)Gain * Potential.Values).Map(entry => entry + Constant);
        Tally[] sizes = [new(energy, SumOf(pulls).Dot(scaled)), new(LargestPotential, Potential.Values.Map(Abs).Largest())];
        routine.Set("φ, and ⟨r, φ⟩", Space, [(Potential, scaled)], sizes);
    }

    private static Expr[] SumOf(Expr[][] pulls) => pulls.Aggregate((sum, pull) => sum + pull);
}
