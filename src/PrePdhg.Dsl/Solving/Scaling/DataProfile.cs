using System.Numerics;
using PrePdhg.Algebra;
using PrePdhg.Engines;
using PrePdhg.Planning;

namespace PrePdhg.Solving;

/// <summary>What one function's data asks of its argument, from a sample of its entries.</summary>
internal sealed class DataProfile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A slope this many times the median is a wall that x stays away from, and says nothing about z.</summary>
    private const double Outlier = 1e4;

    private readonly Sample<T> sample;
    private readonly double[] favourites;
    private readonly double[] hasFavourite;
    private readonly double[] lower;
    private readonly double[] upper;

    private DataProfile(Engine<T> engine, Function function, bool takesAll)
    {
        sample = new Sample<T>(engine, function.Space, takesAll);
        double[] Of(Func<Piece, Expr[]> part) => sample.Of(function.Gather(part));
        double[] OfGroup(Func<Piece, Expr> part) => Of(piece => Each.Repeat(part(piece), piece.Components.Length));

        HasFavourites = function.Pieces.Any(piece => !piece.Favourite.AreZero());
        HasBox = function.Pieces.Any(piece => piece.HasBox);
        favourites = HasFavourites ? Of(piece => piece.Favourite) : [];
        hasFavourite = HasFavourites ? OfGroup(piece => piece.HasFavourite) : [];
        lower = HasBox ? Of(piece => piece.Lower) : [];
        upper = HasBox ? Of(piece => piece.Upper) : [];
        Slope = Math.Sqrt(WithoutOutliers(Of(piece => piece.Steepness)).Average(slope => slope * slope));
        Curvature = WithoutOutliers(OfGroup(piece => piece.Curvature)).Average();
        Extent = function.Pieces.Max(piece => piece.Atom is { Minimiser: null, Size: { IsUniform: true } size } ? engine.Bound.Evaluate(size) : 0);
    }

    /// <summary>Whether it favours points other than zero.</summary>
    public bool HasFavourites { get; }

    public bool HasBox { get; }

    /// <summary>The root mean square of its slopes, without its curvature.</summary>
    public double Slope { get; }

    public double Curvature { get; }

    /// <summary>The radius or margin of its atom, or zero.</summary>
    public double Extent { get; }

    /// <summary>The mean of the favourites that a weight leaves in force.</summary>
    public double MeanFavourite => HasFavourites && hasFavourite.Sum() is > 0 and var count ? Sums.Dot<double>(favourites, hasFavourite) / count : 0;

    public static DataProfile<T> Of(Engine<T> engine, Function function)
    {
        // A sample can miss all of a few point sources.
        var profile = new DataProfile<T>(engine, function, takesAll: false);
        bool isEven = profile.Spread == 0 && profile.lower.All(bound => bound == profile.lower[0]);
        bool hasArrays = function.Pieces.Any(piece => piece.Favourite.Concat(piece.IsPoint ? piece.Lower : []).Any(value => !value.IsUniform));
        return isEven && hasArrays && !profile.sample.IsComplete ? new(engine, function, takesAll: true) : profile;
    }

    /// <summary>The root mean square distance of the favourites from their mean.</summary>
    public double Spread
    {
        get
        {
            double mean = MeanFavourite;
            double count = hasFavourite.Sum();
            return count > 0 ? Math.Sqrt(favourites.Zip(hasFavourite, (favourite, counts) => counts * (favourite - mean) * (favourite - mean)).Sum() / count) : 0;
        }
    }

    /// <summary>The sampled entries of a whole array.</summary>
    public double[] Pick(double[] all) => sample.Pick(all);

    /// <summary>The way from each sampled entry to its favourite, or else into its box. It is zero for an entry that may stay.</summary>
    public double[] Ways(double[] from) => Each.Of(from.Length, i =>
    {
        double goal = HasFavourites && hasFavourite[i] > 0 ? favourites[i] : from[i];
        return (HasBox ? Math.Min(Math.Max(goal, lower[i]), upper[i]) : goal) - from[i];
    });

    /// <summary>The least distance from a sampled entry to a finite bound that it does not lie on, or zero. Moving bounds out cannot lower it.</summary>
    public double Room(Func<int, double> from)
    {
        IEnumerable<double> distances = lower.Select((bound, i) => Math.Abs(bound - from(i))).Concat(upper.Select((bound, i) => Math.Abs(bound - from(i))));
        return distances.Where(distance => distance > 0 && double.IsFinite(distance)).DefaultIfEmpty().Min();
    }

    /// <summary>The sampled entry of the box nearest to a level.</summary>
    public double Nearest(int entry, double level) => Math.Min(Math.Max(level, lower[entry]), upper[entry]);

    private static double MedianOf(double[] values)
    {
        var magnitudes = new Magnitudes();
        foreach (double value in values) magnitudes.Add(value);
        return magnitudes.Median();
    }

    private static IEnumerable<double> WithoutOutliers(double[] values)
    {
        double most = Outlier * MedianOf(values);
        return values.Where(value => value <= most).DefaultIfEmpty();
    }
}
