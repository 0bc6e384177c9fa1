using System.Numerics.Tensors;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Matrices;

/// <summary>Projectors without a matrix, held to stored ones, to rays clipped against every voxel, and to analytic phantoms.</summary>
public class ScanTests
{
    private static readonly double[] Even = [.. Enumerable.Range(0, 24).Select(view => 15.0 * view)];
    private static readonly double[] Odd = [-31.7, 0, 3, 45, 90, 90, 117.2, 200.01, 400];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(8, 13)]
    [InlineData(9, 14)]
    [InlineData(37, 53)]
    [InlineData(40, 41)]
    public void ProductsHaveTheValuesOfTheStoredMatrix(int size, int rays)
    {
        foreach (double[] degrees in new[] { Even, Odd })
        {
            foreach (SparseMatrix lazy in new[]
            {
                Projectors.FanBeam(size, degrees, rays),
                Projectors.ParallelBeam(size, degrees, rays),
                Projectors.ParallelBeam(size, degrees, rays, 0.7),
            })
            {
                SparseMatrix stored = lazy.Transpose().Transpose();
                Tensor<double> image = Shaped(Draw(1, lazy.Columns));
                Tensor<double> sinogram = Shaped(Draw(2, lazy.Rows));
                Close([.. Matrix(stored).Apply(image)], Matrix(lazy).Apply(image), 1e-9, "product");
                Close([.. Matrix(stored).Adjoint.Apply(sinogram)], Matrix(lazy).Adjoint.Apply(sinogram), 1e-9, "adjoint");
            }
        }
    }

    [Theory]
    [InlineData(2, 10.0)]
    [InlineData(11, 10.0)]
    [InlineData(11, 8.3)]
    public void AStackIsScannedSliceBySlice(int slices, double center)
    {
        LinearOperator scan = Projection(ScanGeometry.Parallel(18, center == 10 ? Even : Odd, 21, center: center));
        double[] stack = Draw(3, slices * 18 * 18);
        Close(
            [.. stack.Chunk(18 * 18).SelectMany(slice => scan.Apply(Shaped(slice, 18, 18)))],
            scan.Apply(Shaped(stack, slices, 18, 18)),
            1e-12);
        Assert.InRange(Checks.Adjoint(scan, slices, 18, 18).Error, 0, 1e-14);
    }

    [Theory]
    [InlineData(6, 7, 40.0, 1.1)]
    [InlineData(5, 8, 40.0, 1.3)]
    [InlineData(30, 21, 14.0, 3.9)]
    [InlineData(1, 1, 25.0, 1.0)]
    public void AConeHasTheLengthsOfItsRaysInEachVoxel(int slices, int rows, double source, double pitch)
    {
        const int Size = 19, Rays = 12;
        const double Center = 5.2, Beyond = 9;
        double[] volume = Draw(4, slices * Size * Size);
        double[] degrees = [.. Odd, 210, 300, 30];
        double Integral(int row, int view, int ray)
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees[view]));
            double across = (ray - Center) * pitch;
            double[] from = [0, -source * cos, -source * sin];
            double[] to = [(row - ((rows - 1) / 2.0)) * pitch, (Beyond * cos) - (across * sin), (Beyond * sin) + (across * cos)];
            return Clipped(volume, [slices, Size, Size], from, to);
        }

        LinearOperator cone = Projection(ScanGeometry.Cone(Size, degrees, Rays, rows, slices, pitch, Center, source, Beyond));
        double[] expected = [.. Enumerable.Range(0, rows * degrees.Length * Rays)
            .Select(k => Integral(k / Rays / degrees.Length, k / Rays % degrees.Length, k % Rays))];
        Close(expected, cone.Apply(Shaped(volume, slices, Size, Size)), 1e-9);
        Assert.InRange(Checks.Adjoint(cone, slices, Size, Size).Error, 0, 1e-14);

        LinearOperator fan = Projection(ScanGeometry.Fan(Size, degrees, Rays, pitch, Center, source, Beyond, flat: true));
        if (slices == 1) Close(expected, fan.Apply(Shaped(volume, Size, Size)), 1e-9);
    }

    [Fact]
    public void ADiscCastsItsChords()
    {
        const int Size = 200, Rays = 150;
        const double X = 31, Y = -18, Radius = 40, Center = 80.25, Pitch = 1.5;
        double[] disc = [.. Enumerable.Range(0, Size * Size)
            .Select(k => Math.Clamp(Radius + 0.5 - double.Hypot((k % Size) - 99.5 - X, 99.5 - (k / Size) - Y), 0, 1))];
        Tensor<double> sinogram = Projection(ScanGeometry.Parallel(Size, Odd, Rays, Pitch, Center)).Apply(Shaped(disc, Size, Size));
        foreach ((int view, double degrees) in Odd.Index())
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
            for (int ray = 0; ray < Rays; ray++)
            {
                double distance = Math.Abs(((ray - Center) * Pitch) - (X * cos) - (Y * sin));
                if (Math.Abs(distance - Radius) > 4)
                {
                    Assert.Equal(2 * Math.Sqrt(Math.Max((Radius * Radius) - (distance * distance), 0)), sinogram[view, ray], 2.0);
                }
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NeitherThreadsNorEarlierProductsChangeABit(bool isCone)
    {
        ScanGeometry scan = isCone ? ScanGeometry.Cone(40, Even, 50, 9) : ScanGeometry.Fan(400, Odd, 5000);
        FlatOperator<double> map = new OperatorProbe(Projection(scan), scan.ImageLengths).Map;
        (double[] image, double[] sinogram) = (Draw(5, map.Columns), Draw(6, map.Rows));
        double[] Both(Team team)
        {
            (double[] forward, double[] backward) = (new double[map.Rows], new double[map.Columns]);
            map.Apply(image, forward, Use.Forward, team);
            map.Apply(sinogram, backward, Use.Transposed, team);
            Assert.Equal(Dot(forward, sinogram), Dot(image, backward), 1e-8);
            return [.. forward, .. backward];
        }

        using var three = new Team(3);
        Assert.Equal(Both(Team.Solo), Both(three));
    }

    [Fact]
    public void BadGeometryIsRefusedByName()
    {
        Assert.Throws<ArgumentOutOfRangeException>("sourceDistance", () => ScanGeometry.Fan(10, [0], 5, sourceDistance: 7));
        Assert.Throws<ArgumentOutOfRangeException>("detectorDistance", () => ScanGeometry.Fan(10, [0], 5, detectorDistance: -1));
        Assert.Throws<ArgumentOutOfRangeException>("center", () => ScanGeometry.Parallel(10, [0], 5, center: double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>("pitch", () => ScanGeometry.Parallel(10, [0], 5, pitch: 0));
        Assert.Throws<ArgumentOutOfRangeException>("rows", () => ScanGeometry.Cone(10, [0], 5, 0));
        Assert.Throws<ArgumentException>("pitch", () => ScanGeometry.Fan(10, [0], 5, pitch: 20));

        string message = Assert.Throws<ArgumentException>(
            () => Projection(ScanGeometry.Parallel(10, [0], 5)).Apply(Shaped(new double[90], 9, 10))).Message;
        Assert.Contains("[10, 10]", message);
        Assert.Contains("[9, 10]", message);
    }

    // The line is cut by the six faces of each voxel. Coordinates run along the slices, down and right, from the centre.
    private static double Clipped(double[] volume, int[] shape, double[] from, double[] to)
    {
        double[] direction = Plus(to, -1, from);
        double sum = 0;
        for (int voxel = 0; voxel < volume.Length; voxel++)
        {
            int[] place = [voxel / shape[2] / shape[1], voxel / shape[2] % shape[1], voxel % shape[2]];
            (double enter, double leave) = (double.NegativeInfinity, double.PositiveInfinity);
            for (int axis = 0; axis < 3; axis++)
            {
                // The nudge puts a ray that runs along a face into the voxel beyond it.
                double low = place[axis] - (shape[axis] / 2.0) - from[axis] - 1e-13;
                (double first, double second) = (low / direction[axis], (low + 1) / direction[axis]);
                (enter, leave) = (Math.Max(enter, Math.Min(first, second)), Math.Min(leave, Math.Max(first, second)));
            }

            sum += volume[voxel] * Math.Max(leave - enter, 0);
        }

        return sum * Math.Sqrt(Dot(direction, direction));
    }
}
