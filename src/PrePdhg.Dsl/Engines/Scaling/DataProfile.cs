using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines.Scaling;

/// <summary>What one function's data asks of its argument, from a sample of its entries.</summary>
internal sealed class DataProfile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A slope this many times the median is a wall that x stays away from, and says nothing about z.</summary>
    private const double Outlier = 1e4;

    private readonly Sample<T> sample;
    private readonly Spares spares;
    private readonly double[] favourites;
    private readonly double[] hasFavourite;
    private readonly double[] lower;
    private readonly double[] upper;

    private DataProfile(Engine<T> engine, Function function, Sample<T> sample)
    {
        this.sample = sample;
        spares = engine.Spares;
        double[] Of(Func<Piece, Expr[]> part) => sample.Of(function.Gather(part));
        Expr[] ForGroups(Func<Piece, Expr> part) => function.Gather(piece => Each.Repeat(part(piece), piece.Components.Length));

        HasFavourites = function.Pieces.Any(piece => !piece.Favourite.AreZero());
        HasBox = function.Pieces.Any(piece => piece.HasBox);
        favourites = HasFavourites ? Of(piece => piece.Favourite) : [];
        hasFavourite = HasFavourites ? sample.Of(ForGroups(piece => piece.HasFavourite)) : [];
        lower = HasBox ? Of(piece => piece.Lower) : [];
        upper = HasBox ? Of(piece => piece.Upper) : [];

        double[] slopes = WithoutOutliers(sample.Typical(function.Gather(piece => piece.Steepness)));
        double[] curvatures = WithoutOutliers(sample.Typical(ForGroups(piece => piece.Curvature)));
        Slope = Sums.Norm<double>(slopes) / Math.Sqrt(slopes.Length);
        Curvature = curvatures.Average();
        TakeMoments();
        Extent = function.Pieces.Max(piece =>
            piece.Atom?.Traits is { Minimiser: null, Size: { IsUniform: true } size } ? engine.Bound.Evaluate(size) : 0);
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
    public double MeanFavourite { get; private set; }

    /// <summary>Their root mean square distance from that mean.</summary>
    public double Spread { get; private set; }

    /// <summary>Those among the favourites' distances, if it <see cref="IsStraight"/>.</summary>
    public Outliers? Outliers { get; private set; }

    /// <summary>Whether it pulls no harder on an entry that is far off, so that the first steps must allow for outliers.</summary>
    public bool IsStraight => Curvature == 0 && (HasFavourites || HasBox);

    public static DataProfile<T> Of(Engine<T> engine, Function function)
    {
        // A sample can miss all of a few point sources, or an outlier.
        var profile = new DataProfile<T>(engine, function, new Sample<T>(engine, function.Space, takesAll: false));
        bool isEven = profile.Spread == 0 && !profile.lower.AsSpan().ContainsAnyExcept(profile.lower.FirstOrDefault());
        static IEnumerable<Expr> DataOf(Piece piece) => piece.Favourite.Concat(piece.IsPoint ? piece.Lower : []);
        bool hasArrays = function.Pieces.SelectMany(DataOf).Any(value => !value.IsUniform);
        if (!hasArrays || profile.sample.IsComplete) return profile;
        if (isEven) return new(engine, function, new Sample<T>(engine, function.Space, takesAll: true));
        return profile.IsStraight && profile.sample.TakeInOutlier() ? new(engine, function, profile.sample) : profile;
    }

    /// <summary>The sampled entries of a whole array.</summary>
    public double[] Pick(Action<IImageVisitor<double>> show) => sample.Pick(show);

    /// <summary>The way from each sampled entry to its favourite, or else into its box. It is zero for an entry that may stay.</summary>
    public double[] Ways(double[] from)
    {
        double[] ways = spares.Take(from.Length);
        for (int i = 0; i < ways.Length; i++)
        {
            double goal = HasFavourites && hasFavourite[i] > 0 ? favourites[i] : from[i];
            ways[i] = (HasBox ? Math.Min(Math.Max(goal, lower[i]), upper[i]) : goal) - from[i];
        }

        return ways;
    }

    /// <summary>
    /// The least distance from a sampled entry to a finite bound that it does not lie on, or zero. Moving bounds out cannot lower it.
    /// </summary>
    public double Room(Func<int, double> from)
    {
        double least = double.PositiveInfinity;
        for (int i = 0; i < lower.Length; i++)
        {
            double point = from(i);
            if (lower[i] != point) least = Math.Min(least, Math.Abs(lower[i] - point));
            if (upper[i] != point) least = Math.Min(least, Math.Abs(upper[i] - point));
        }

        return double.IsFinite(least) ? least : 0;
    }

    /// <summary>The sampled entry of the box nearest to a level.</summary>
    public double Nearest(int entry, double level) => Math.Min(Math.Max(level, lower[entry]), upper[entry]);

    private static double[] WithoutOutliers(double[] values)
    {
        var magnitudes = new Magnitudes();
        foreach (double value in values) magnitudes.Add(value);
        double most = Outlier * magnitudes.Median();
        return magnitudes.Largest <= most ? values : Array.FindAll(values, value => value <= most);
    }

    // One outlier cannot be it.
    private double MiddleOfThree()
    {
        (int first, int last) = (Array.IndexOf(hasFavourite, 1), Array.LastIndexOf(hasFavourite, 1));
        int middle = Array.IndexOf(hasFavourite, 1, (first + last) / 2);
        (double low, double high) = (Math.Min(favourites[first], favourites[last]), Math.Max(favourites[first], favourites[last]));
        return Math.Clamp(favourites[middle], low, high);
    }

    private void TakeMoments()
    {
        double count = hasFavourite.Sum();
        if (count == 0) return;

        // Counting from one of them keeps equal favourites from getting a spread by rounding.
        double origin = MiddleOfThree();
        var deviations = spares.Take(favourites.Length);
        for (int i = 0; i < deviations.Length; i++) deviations[i] = hasFavourite[i] * (favourites[i] - origin);
        if (IsStraight) Outliers = Outliers.Among(deviations, count);

        double mean = deviations.Sum() / count;
        for (int i = 0; i < deviations.Length; i++) deviations[i] -= hasFavourite[i] * mean;
        MeanFavourite = origin + mean;
        Spread = Sums.Norm<double>(deviations) / Math.Sqrt(count);
    }
}
