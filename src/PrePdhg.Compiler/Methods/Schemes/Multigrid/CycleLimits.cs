using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Methods.Schemes.Multigrid;

/// <summary>Which operators a cycle takes entry by entry. On coarse levels each pair of linked planes fills a box of offsets.</summary>
internal static class CycleLimits
{
    private const int LargestBox = 200;

    /// <summary>Past this many entries at a point, a cycle costs more than the iterations that it saves.</summary>
    private const int MostEntries = 1000;

    /// <summary>Whether it is a stencil whose box is not too large. Any other operator counts as its norm.</summary>
    public static bool Takes(LinearMap map) => map.IsLocal && BoxOf(map) <= LargestBox;

    /// <summary>Whether the automatic method should have a cycle at hand: all terms are such stencils, and some link points.</summary>
    public static bool Suit(ProblemModel model)
    {
        LinearMap[] maps = Array.ConvertAll(model.Terms, term => term.Map);
        if (!maps.All(Takes) || !maps.Any(map => map.Rows!.Any(LinksPoints))) return false;
        IEnumerable<double> boxes =
            from map in maps
            from row in map.Rows!
            from first in row
            from second in row
            group map by (first.Variable, first.Component, second.Variable, second.Component) into sharing
            select sharing.Distinct().Max(BoxOf);
        return boxes.Sum() <= MostEntries;
    }

    public static bool LinksPoints(Tap[] row) => row.Any(tap => tap.Offset != row[0].Offset);

    private static double BoxOf(LinearMap map)
    {
        double Width(Func<Offset, int> part)
        {
            IEnumerable<Tap[]> rows = map.Rows!.Where(row => row.Length > 0);
            IEnumerable<double> spans = rows.Select(row => (double)row.Max(tap => part(tap.Offset)) - row.Min(tap => part(tap.Offset)));
            return (2 * spans.Append(1).Max()) + 1;
        }

        int rank = map.Space.Domain.Rank;
        return (rank > 2 ? Width(at => at.Z) : 1) * (rank > 1 ? Width(at => at.Y) : 1) * Width(at => at.X);
    }
}
