using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>The copy of one function's dual that a repair moves, by accelerated projections.</summary>
/// <param name="storage">Takes its fields.</param>
/// <param name="function">The function.</param>
/// <param name="products">Those with its operator.</param>
/// <param name="start">The scheme's own dual.</param>
internal sealed class RepairedDual(Storage storage, Function function, TermProducts products, Field start)
{
    public Function Function => function;

    public TermProducts Products => products;

    public LinearMap? Map => products.Map;

    /// <summary>The last projection.</summary>
    public Field Projected { get; } = storage.State("projected", function.Space);

    /// <summary>That, carried on by the momentum.</summary>
    public Field Ahead { get; } = storage.State("ahead", function.Space);

    /// <summary>Whether AᵀA is a multiple of I.</summary>
    public bool IsOrthogonal => Map is null || Map.Factors.All(part => part is Opaque { Spectrum: Spectrum.Orthogonal });

    /// <summary>Whether its operator is a blur, a projection or the like, which makes it the term that holds the data.</summary>
    public bool HoldsData => !IsOrthogonal && !Map!.IsLocal;

    public Dual ConjugateAt(RoutineBuilder routine, Expr[] slope) =>
        function.Conjugate(routine, slope, hint: Each.Zeros(function.Space), step: 1);

    public void WriteStart(RoutineBuilder routine) => routine.Set("start from z", (Projected, start.Values), (Ahead, start.Values));

    /// <summary>Projects a moved dual on the slopes that the function has.</summary>
    public void WriteStep(RoutineBuilder routine, Expr[] moved, Expr momentum)
    {
        Expr[] nearest = ConjugateAt(routine, moved).Slope;
        routine.Set("project, with momentum", (Projected, nearest), (Ahead, nearest + (momentum * (nearest - Projected.Values))));
    }
}
