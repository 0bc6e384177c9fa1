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
        Imbalance = storage.State("imbalance", Space);
        Potential = storage.State("potential", Space);
        Direction = storage.State("direction", Space);
        Gain = storage.Control("gain");
        Constant = storage.Control("constant");
        Stretch = storage.Control("stretch");
        Highest = storage.Maximum("highestImbalance");
        MinusLowest = storage.Maximum("minusLowestImbalance");
        LargestPull = storage.Maximum("largestPull");
        LargestPotential = storage.Maximum("largestPotential");

        int[] ranks = [.. model.Terms.Select(term => term.Map.On(index)?.GradientRank ?? 0).Where(rank => rank > 0)];
        int rankOfMeans = ranks.Length > 0 ? ranks.Min() : model.RankOf(index);
        TakeMeans = Calling("MeansOfImbalance", "the mean of each grid", new GridMeans(rankOfMeans));
        if (Space.Domain.Rank == 0) return;

        Symbol = Each.Of(LaplacianSolve.CountOfNumbers(Space.Domain.Rank), _ => storage.Control("symbol"));
        Smooth = Calling("PotentialOfImbalance", "its potential", new LaplacianSolve(Space.Domain.Rank), [.. Symbol.Select(each => (Expr)each)]);

        Routine Calling(string name, string note, Operation operation, params Expr[] numbers) =>
            RoutineBuilder.Build(storage, name, routine => routine.Add(new Call(note, operation, [Imbalance], [Potential], numbers)));
    }

    public int Index { get; }

    public Space Space { get; }

    /// <summary>r = Aᵀz + ∂f.</summary>
    public Field Imbalance { get; }

    /// <summary>Times <see cref="Gain"/>, it is r under the preconditioner. It is r itself unless a routine overwrites it.</summary>
    public Field Potential { get; }

    /// <summary>That of conjugate gradients.</summary>
    public Field Direction { get; }

    /// <summary>Zero leaves the variable out.</summary>
    public Scalar Gain { get; }

    /// <summary>What is added to each entry of the direction.</summary>
    public Scalar Constant { get; }

    /// <summary>How many times further a solution may lie than the sizes of x and of the data show.</summary>
    public Scalar Stretch { get; }

    public Total Highest { get; }

    public Total MinusLowest { get; }

    /// <summary>The largest of the parts that r is the sum of.</summary>
    public Total LargestPull { get; }

    public Total LargestPotential { get; }

    /// <summary>Makes the potential the mean of r.</summary>
    public Routine TakeMeans { get; }

    /// <summary>Makes it r divided by <see cref="Symbol"/>. None without a grid.</summary>
    public Routine? Smooth { get; }

    /// <summary>The numbers of a <see cref="LaplacianSolve"/>.</summary>
    public Scalar[] Symbol { get; } = [];

    public void WriteImbalance(RoutineBuilder routine, Expr[][] pulls)
    {
        Expr[] sum = pulls.Aggregate((total, pull) => total + pull);
        Expr largestPull = pulls.SelectMany(pull => pull).Select(Abs).Largest();
        Tally[] sizes = [new(Highest, sum.Largest()), new(MinusLowest, (-sum).Largest()), new(LargestPull, largestPull)];
        routine.Set("r ← Aᵀz + ∂f", Space, [(Imbalance, sum), (Potential, sum)], sizes);
    }

    public void WriteEnergy(RoutineBuilder routine, Total energy) => routine.Count(
        "r against its potential",
        Space,
        new Tally(energy, Gain * Imbalance.Values.Dot(Potential.Values)),
        new Tally(LargestPotential, Potential.Values.Map(Abs).Largest()));

    // The first direction may hold anything.
    public void WriteTurn(RoutineBuilder routine, Expr share)
    {
        Expr[] kept = Direction.Values.Map(entry => IfLess(0, share, share * entry, 0));
        routine.Set("the next direction", (Direction, (((Expr)Gain * Potential.Values) + kept).Map(entry => entry + Constant)));
    }
}
