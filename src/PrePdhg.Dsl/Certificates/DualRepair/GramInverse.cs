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
        Action<double[], double[]>? onHeld = WithHalos(map, data);
        if (data.Widening is not { } widening) return onHeld;
        if (data.AllReduce.Any(onHeld is null)) return null;

        int[][] shapes = [data.Bound.ShapeOf(map.InputSpaces[map.Variables[0]])];
        return (right, solution) => widening.Run(onHeld!, (right, shapes), (solution, shapes));
    }

    private static Action<double[], double[]>? WithHalos(LinearMap map, ExactData data)
    {
        FlatOperator<double> held = data.Operators.Exact.Of(map);
        if (held.Traits.GridRank >= data.Bound.Partition?.Axes)
        {
            SlabPoisson<double>? poisson = map.GradientRank > 0 ? new(map, map.InputSpaces[map.Variables[0]], data.Bound) : null;
            return poisson is null ? null : (right, solution) => poisson.Solve(beta: 1, right, solution, data.Operators.Team);
        }

        SpectralSystem<double>? gram = SpectralSystem<double>.TryCreate([new(held, held)], data.Operators.Team);
        return gram is null ? null : (right, solution) => gram.Solve(GramAlone, right, solution, data.Operators.Team);
    }
}
