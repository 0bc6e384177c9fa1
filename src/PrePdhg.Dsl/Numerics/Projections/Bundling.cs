using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>How the rays of a cone that share a bundle leave the source's plane.</summary>
/// <param name="SourceRow">Where the source lies, in the bundle's rows.</param>
/// <param name="Rise">The slices that a ray climbs in one of those rows, for each detector row that it ends above the middle.</param>
internal readonly record struct Fanning(double SourceRow, double Rise);

/// <summary>
/// Sorts a scan's rays into bundles. Rays that a symmetry of the square takes to each other share one, and so share their weights.
/// </summary>
internal sealed class Bundling
{
    public const int Missed = -1;

    // Lines that agree to these shares of a pixel differ by rounding alone.
    private const double OffsetResolution = 1L << 34;
    private const double SlopeResolution = 1L << 44;
    private const double SourceResolution = 1L << 20;

    public Bundling(ScanGeometry scan)
    {
        BundleOfRay = new int[scan.Views * scan.Rays];
        SymmetryOfRay = new byte[BundleOfRay.Length];
        Dictionary<(long Offset, long Slope, long Source), int> known = [];
        for (int index = 0; index < BundleOfRay.Length; index++)
        {
            (int view, int ray) = Math.DivRem(index, scan.Rays);
            if (ray == 0) StopScope.Poll();

            Upright line = Upright.Of(scan.LineOf(view, ray), scan.Size, isDirected: scan.IsCone);
            BundleOfRay[index] = Missed;
            SymmetryOfRay[index] = (byte)line.Symmetry;
            if (Bundle.Of(line.Offset, line.Slope, scan.Size) is not { } bundle) continue;

            long source = scan.IsCone ? Round(line.PointRow * SourceResolution) : 0;
            (long, long, long) key = (Round(line.Offset * OffsetResolution), Round(line.Slope * SlopeResolution), source);
            if (known.TryAdd(key, Bundles.Count))
            {
                Bundles.Add(bundle);
                if (scan.IsCone) Fannings.Add(new(line.PointRow, scan.Detector.Pitch * bundle.Length / scan.Detector.LengthOf(ray)));
            }

            BundleOfRay[index] = known[key];
        }

        Bundles.TrimExcess();
    }

    /// <summary>In the order of their first rays, so that neighbours cross the same pixels.</summary>
    public List<Bundle> Bundles { get; } = [];

    /// <summary>One for each bundle of a cone beam.</summary>
    public List<Fanning> Fannings { get; } = [];

    public int[] BundleOfRay { get; }

    public byte[] SymmetryOfRay { get; }

    private static long Round(double value) => (long)Math.Round(value);

    /// <summary>A line under the symmetry that suits a bundle: column = Offset + Slope · row, both counted from the centre.</summary>
    private readonly record struct Upright(Symmetry Symmetry, double Offset, double Slope, double PointRow)
    {
        public static Upright Of(ScanLine line, int size, bool isDirected)
        {
            (double u, double v, double du, double dv) = (line.X, -line.Y, line.DirectionX, -line.DirectionY);
            Symmetry symmetry = Math.Abs(du) > Math.Abs(dv) ? Symmetry.Transposes : Symmetry.None;
            if (symmetry == Symmetry.Transposes) (u, v, du, dv) = (v, u, dv, du);

            // A flip would move a ray along a grid line to its other side, but not one through the middles of its pixels.
            if (Math.Abs(du) < Ray.NoTilt) (u, du) = (Math.Floor(u + (size / 2.0)) + 0.5 - (size / 2.0), 0);
            if (du < 0) (u, symmetry) = (-u, symmetry | Symmetry.FlipsColumns);
            if (dv < 0) (v, symmetry) = (-v, symmetry | Symmetry.FlipsRows);

            double slope = Math.Abs(du / dv);
            double offset = u - (v * slope);
            bool turnsHalf = offset < 0 && !isDirected;
            return turnsHalf
                ? new(symmetry ^ (Symmetry.FlipsColumns | Symmetry.FlipsRows), -offset, slope, (size / 2.0) - v)
                : new(symmetry, offset, slope, (size / 2.0) + v);
        }
    }
}
