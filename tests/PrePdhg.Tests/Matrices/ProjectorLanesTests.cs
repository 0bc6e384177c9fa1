using System.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Projections;
using PrePdhg.Numerics.Projections.ParallelBeams;
using PrePdhg.Threading;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Matrices;

/// <summary>Each kind of lanes that this machine has, in both precisions, held to the matrix of rays traced one by one.</summary>
public class ProjectorLanesTests
{
    private static readonly double[] Awkward = [0, 90, 180, -90, 45, 135, 1e-7, 90.0000025, 179.999, 0.3];
    private static readonly double[] Pitches = [1, 1, 0.5, 0.57, 0.65, 0.8, 1.25, 1.41, 1.42, 2];

    [Fact]
    public void ParallelBeamsHaveTheValuesOfTheStoredMatrix()
    {
        var random = new Random(29);
        int tried = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            int size = random.Next(1, 75);
            int rays = random.Next(1, 130);
            double center = trial % 3 == 0 ? random.Next(rays) / 2.0 : (random.NextDouble() * 2 * rays) - (rays / 2.0);
            double[] degrees = [.. random.GetItems(Awkward, 2), .. Enumerable.Range(0, 5).Select(_ => 360 * random.NextDouble())];
            var scan = ScanGeometry.Parallel(size, degrees, rays, Pitches[trial % Pitches.Length], center);

            tried += Hold(ParallelProjector<double, WideLanes<double>>.IfSuited(scan, scan.ImageShape, scan.SinogramShape), 1e-9);
            tried += Hold(ParallelProjector<float, WideLanes<float>>.IfSuited(scan, scan.ImageShape, scan.SinogramShape), 1e-4);
            tried += Hold(ParallelProjector<float, NarrowLanes<float>>.IfSuited(scan, scan.ImageShape, scan.SinogramShape), 1e-4);
            Hold(new PlanarProjector<double>(scan, scan.ImageShape, scan.SinogramShape), 1e-9);
        }

        Assert.True(tried > 50 || !NarrowLanes<float>.IsSupported, $"Only {tried} scans suited the lanes.");
    }

    [Fact]
    public void TheLanesOfBundlesAreForeseenFromTheAngles()
    {
        double[] even = [.. Enumerable.Range(0, 180).Select(view => (double)view)];
        Assert.InRange(Round.LikelyLanes(ScanGeometry.Parallel(50, even, 71), 1), 7.5, 8);
        Assert.InRange(Round.LikelyLanes(ScanGeometry.Parallel(50, even, 71, center: 33.3), 1), 3.5, 4);
        Assert.Equal(1, Round.LikelyLanes(ScanGeometry.Parallel(50, [1, 2, 4], 71, center: 33.3), 1));
        Assert.Equal(6, Round.LikelyLanes(ScanGeometry.Parallel(50, [1, 2, 4], 71, center: 33.3), 12));
    }

    [Theory]
    [InlineData(300, 280)]
    [InlineData(21, 9)]
    [InlineData(10, 21)]
    public void AConeInSinglePrecisionIsThatOfDoublePrecision(int rows, int slices)
    {
        var scan = ScanGeometry.Cone(18, [0, 30, 45, 120, 201.5], 25, rows, slices, pitch: 1.2, center: 11.3, sourceDistance: 200);
        (double[] image, double[] sinogram) = (Draw(1, slices * 18 * 18), Draw(2, rows * 5 * 25));
        double[] exact = Products(Projector<double>.Of(scan, scan.ImageShape, scan.SinogramShape), image, sinogram, Team.Solo);

        Close(exact, Products(Projector<float>.Of(scan, scan.ImageShape, scan.SinogramShape), image, sinogram, Team.Solo), 1e-4);
        Assert.Equal(Dot(exact[..sinogram.Length], sinogram), Dot(exact[sinogram.Length..], image), 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NeitherThreadsNorEarlierProductsChangeABit(bool isCone)
    {
        double[] degrees = [.. Enumerable.Range(0, 61).Select(view => 2.95 * view)];
        ScanGeometry scan = isCone ? ScanGeometry.Cone(40, degrees, 50, 37) : ScanGeometry.Parallel(300, degrees, 333, center: 170.2);
        var projector = Projector<float>.Of(scan, scan.ImageShape, scan.SinogramShape);
        (double[] image, double[] sinogram) = (Draw(3, projector.Columns), Draw(4, projector.Rows));

        using var three = new Team(3);
        Assert.Equal(Products(projector, image, sinogram, Team.Solo), Products(projector, image, sinogram, three));
    }

    private static int Hold<T>(Projector<T> projector, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (projector is null) return 0;
        (double[] image, double[] sinogram) = (Draw(5, projector.Columns), Draw(6, projector.Rows));
        var stored = new MatrixOperator<double>(MatrixOperator<double>.KernelOf(
            new PlanarProjector<double>(projector.Scan, projector.InputShape, projector.OutputShape), Team.Solo));

        // Where a ray is all but level, rounding moves the place at which it changes its column.
        bool isAllButLevel = projector.Scan.Degrees.ToArray().Any(degrees => Math.Abs(Math.IEEERemainder(degrees, 90)) is > 0 and < 0.01);
        double[] expected = Products(stored, image, sinogram, Team.Solo);
        Close(expected, Products(projector, image, sinogram, Team.Solo), isAllButLevel ? 1e-2 : tolerance);
        return 1;
    }

    // The product and then the adjoint, which so meets what the product left behind.
    private static double[] Products<T>(FlatOperator<T> map, double[] image, double[] sinogram, Team team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (T[] forward, T[] backward) = (new T[map.Rows], new T[map.Columns]);
        map.Apply(Array.ConvertAll(image, T.CreateTruncating), forward, Use.Forward, team);
        map.Apply(Array.ConvertAll(sinogram, T.CreateTruncating), backward, Use.Transposed, team);
        return [.. forward.Concat(backward).Select(double.CreateTruncating)];
    }
}
