using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Separable;

/// <summary>Which problems are worth writing out as a matrix, to see if its factor is cheap.</summary>
internal static class Writable
{
    /// <summary>The factor of a stencil is a band, as wide as its grid is across the longest axis.</summary>
    private const int WidestBand = 16;

    private const int MostSmallColumns = 1 << 12;

    /// <summary>Whether it has so few unknowns that writing it out in advance costs little.</summary>
    public static bool IsSmall(BoundModel bound) => bound.Model.X.Sum(x => (double)bound.SizeOf(x.Space)) <= MostSmallColumns;

    /// <summary>Whether it has a matrix, or is small and has one along an axis, as a control problem does.</summary>
    public static bool IsOfMatrices(BoundModel bound)
    {
        static bool IsAlongAnAxis(Linear part) => part is Opaque { Block: MatrixAlongBlock };
        return bound.Model.HasMatrix || (bound.Model.Operators.Any(map => map.AllParts.Any(IsAlongAnAxis)) && IsSmall(bound));
    }

    /// <summary>Those that have a matrix, and those with no blur and no wide grid, such as signals and sums.</summary>
    public static bool Is(BoundModel bound)
    {
        bool IsNarrow(Domain domain)
        {
            Grid grid = bound.GridOf(domain);
            return domain.Rank < 2 || grid.Points / grid.Items / Math.Max(grid.Z, Math.Max(grid.Y, grid.X)) <= WidestBand;
        }

        if (bound.Model.HasMatrix) return true;

        // The grid of a stencil that is not fused is no domain of the model.
        static bool IsWide(Linear map) => !Footprint.Exists(map) && map.Parts.Any(part => part is Stenciled { Stencil.Rank: > 1 });
        bool hasWideOperator = bound.Model.Operators.Any(map => map.Smooths || IsWide(map));
        return bound.Decomposition.HoldsWholeArrays && !hasWideOperator && bound.Model.Domains.All(IsNarrow);
    }
}
