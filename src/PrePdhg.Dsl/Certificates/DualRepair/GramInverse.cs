using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>Finds a quick way to multiply by (AᵀA)⁺, for a map of one variable.</summary>
internal static class GramInverse
{
    private static readonly double[] GramAlone = [0, 1];

    /// <summary>It takes an array and fills another; none if no transform serves.</summary>
    public static Action<double[], double[]>? Of(LinearMap map, ExactData data)
    {
        int[] shape = data.Bound.ShapeOf(map.InputSpaces[map.Variables[0]]);
        Action<double[], double[]>? onHeld = OnHeldEntries(map, shape, data);
        return data.AllReduce.Any(onHeld is null) ? null : data.Decomposition.OnOwnEntries(onHeld!, shape);
    }

    private static Action<double[], double[]>? OnHeldEntries(LinearMap map, int[] shape, ExactData data)
    {
        if (data.Decomposition.PoissonAcross<double>(map.GradientRank, shape) is { } poisson)
        {
            var gradient = SlicedGradient.Of(map, data.Bound.Evaluate, poisson.Lengths);
            return (right, solution) => poisson.Solve(gradient, shift: 0, right, solution, data.Operators.Team);
        }

        FlatOperator<double> held = data.Operators.Exact.Of(map);
        if (data.Decomposition.Cuts(held.Traits.GridRank)) return null;

        SpectralSystem<double>? gram = SpectralSystem<double>.TryCreate([new(held, held)], data.Operators.Team);
        return gram is null ? null : (right, solution) => gram.Solve(GramAlone, right, solution, data.Operators.Team);
    }
}
