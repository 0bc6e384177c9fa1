using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>A matrix Q of the user's, known by its solve, and the numbers that the driver measures to make it a valid metric.</summary>
internal sealed class OwnMetric(Node solver, Storage storage)
{
    public Node Solver => solver;

    /// <summary>The least ρ, with a margin, for which ρQ is above AAᵀ as a block of M2, or above AᵀA as M1.</summary>
    public Scalar Stretch { get; } = storage.Control("stretch");

    /// <summary>The least β, with a margin, for which βQ is above I.</summary>
    public Scalar InverseNorm { get; } = storage.Control("inverseNorm");

    /// <summary>Q⁻¹ times the fields, laid end to end.</summary>
    public Field[] Solve(RoutineBuilder routine, params Field[] residuals)
    {
        Field[] changes = Array.ConvertAll(residuals, residual => routine.Scratch("change", residual.Space));
        routine.Add(new Call("solve QΔ = r by your solver", new OwnSolve(solver), residuals, changes));
        return changes;
    }
}
