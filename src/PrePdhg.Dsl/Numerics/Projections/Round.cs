using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>Bundles that go through the image together, and the rays that they stand for.</summary>
/// <param name="Bundles">Their numbers in the scan's bundling.</param>
/// <param name="Rays">The rays.</param>
/// <param name="Slots">For each ray, the place of its bundle in this round times the lanes, plus its first lane.</param>
/// <param name="Symmetry">
/// That of all lanes, which are then neighbouring slices. Without one, the lanes are the eight symmetries of one slice.
/// </param>
internal sealed record Round(int[] Bundles, int[] Rays, int[] Slots, Symmetry? Symmetry)
{
    public const int Lanes = 8;

    /// <summary>A round's sums may take about as much memory as the sinogram, or this many vectors if that is more.</summary>
    private const int LeastSums = 1 << 15;
    private const int RaysPerBundle = 6;

    public int SlicesAtOnce => Symmetry is null ? 1 : Lanes;

    /// <summary>The rounds that fill more lanes: across the symmetries, or across the slices.</summary>
    public static Round[] Plan(Bundling bundling, int slices, int detectorRows)
    {
        int most = Math.Max(bundling.BundleOfRay.Length / RaysPerBundle, LeastSums / detectorRows) + 1;
        Round[] bySymmetry = [.. Split(bundling, null, most)];
        if (slices == 1) return detectorRows == 1 ? bySymmetry : BySlot(bySymmetry);

        Round[] bySlice = [.. Enumerable.Range(0, Lanes).SelectMany(symmetry => Split(bundling, (Symmetry)symmetry, most))];
        long Work(Round[] rounds) => rounds.Sum(round => (long)round.Bundles.Length * (((slices - 1) / round.SlicesAtOnce) + 1));
        return Work(bySlice) < Work(bySymmetry) ? bySlice : bySymmetry;
    }

    /// <summary>About how many lanes a parallel scan would fill, without bundling its rays.</summary>
    public static double LikelyLanes(ScanGeometry scan, int slices)
    {
        const int DigitsOfDegrees = 9;
        HashSet<double> tilts = [];
        foreach (double degrees in scan.Degrees) tilts.Add(Math.Round(Math.Abs(Math.IEEERemainder(degrees, 90)), DigitsOfDegrees));

        int raysPerOffset = double.IsInteger(2 * scan.Detector.Center) ? 2 : 1;
        double bySymmetry = Math.Min((double)raysPerOffset * scan.Views / tilts.Count, Lanes);
        double bySlice = (double)slices / (((slices - 1) / Lanes) + 1);
        return Math.Max(bySymmetry, bySlice);
    }

    // The sums of a cone fit no cache, so the rays of a bundle must fetch theirs together.
    private static Round[] BySlot(Round[] rounds)
    {
        foreach (Round round in rounds) Array.Sort(round.Slots, round.Rays);
        return rounds;
    }

    private static IEnumerable<Round> Split(Bundling bundling, Symmetry? symmetry, int most)
    {
        bool Belongs(int ray) =>
            bundling.BundleOfRay[ray] != Bundling.Missed && (symmetry is null || (Symmetry)bundling.SymmetryOfRay[ray] == symmetry);
        IEnumerable<int> rays = Enumerable.Range(0, bundling.BundleOfRay.Length).Where(Belongs);

        var isUsed = new bool[bundling.Bundles.Count];
        foreach (int ray in rays) isUsed[bundling.BundleOfRay[ray]] = true;

        var placeOf = new int[isUsed.Length];
        foreach (int[] bundles in Enumerable.Range(0, isUsed.Length).Where(bundle => isUsed[bundle]).Chunk(most))
        {
            StopScope.Poll();
            for (int place = 0; place < bundles.Length; place++) placeOf[bundles[place]] = place;
            int[] own = [.. rays.Where(ray => bundling.BundleOfRay[ray] >= bundles[0] && bundling.BundleOfRay[ray] <= bundles[^1])];
            int SlotOf(int ray) => (placeOf[bundling.BundleOfRay[ray]] * Lanes) + (symmetry is null ? bundling.SymmetryOfRay[ray] : 0);
            yield return new Round(bundles, own, Array.ConvertAll(own, SlotOf), symmetry);
        }
    }
}
