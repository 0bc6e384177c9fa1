using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Distributed;

/// <summary>AᵀA of a multiple of a gradient: within a slice the DCT diagonalises it, and across slices it is tridiagonal.</summary>
/// <param name="Within">The eigenvalues within a slice.</param>
/// <param name="Across">The squared weight of the difference between slices; zero if there is none.</param>
internal sealed record SlicedGradient(double[] Within, double Across)
{
    /// <param name="map">The gradient or its adjoint.</param>
    /// <param name="evaluate">Gives its weights.</param>
    /// <param name="lengths">The last axes of a slice.</param>
    public static SlicedGradient Of(LinearMap map, Func<Expr, double> evaluate, int[] lengths)
    {
        Stencil stencil = ((Stenciled)map.Factors[0]).Stencil;
        if (stencil.IsTransposed) stencil = stencil.Transposed();
        Expr WeightAlong(int axis) => Array.Find(stencil.Taps, tap => tap.Offset == Offset.Along(axis, stencil.Rank))!.Weight;
        double SquaredWeight(int fromEnd) =>
            fromEnd > stencil.Rank ? 0 : Math.Pow(evaluate(map.Scale * WeightAlong(stencil.Rank - fromEnd)), 2);

        return Of(Each.Of(lengths.Length + 1, axis => SquaredWeight(lengths.Length + 1 - axis)), lengths);
    }

    /// <param name="squaredWeights">Those of the difference between slices, and then of each axis of a slice.</param>
    /// <param name="lengths">Those axes.</param>
    public static SlicedGradient Of(double[] squaredWeights, int[] lengths) =>
        new(EigenvaluesOf(squaredWeights[1..], lengths), squaredWeights[0]);

    /// <summary>Those of a gradient's AᵀA, in the order of the DCT's coefficients.</summary>
    public static double[] EigenvaluesOf(double[] squaredWeights, int[] lengths)
    {
        double[] sums = [0];
        foreach ((double squaredWeight, int length) in squaredWeights.Zip(lengths))
        {
            double[] along = Each.Of(length, k => 4 * squaredWeight * Math.Pow(double.SinPi(k / (2.0 * length)), 2));
            sums = [.. sums.SelectMany(outer => along.Select(inner => outer + inner))];
        }

        return sums;
    }

    /// <summary>A symbol that leaves the slices apart.</summary>
    public Majorant Majorant => new(1, Array.ConvertAll(Within, eigenvalue => eigenvalue + (4 * Across)));
}
