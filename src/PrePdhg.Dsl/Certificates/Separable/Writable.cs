using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Separable;

/// <summary>Which problems are worth writing out as a matrix, to see if its factor is cheap.</summary>
internal static class Writable
{
    /// <summary>The factor of a stencil is a band, as wide as its grid is across the longest axis.</summary>
    private const int WidestBand = 16;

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
