using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Matrices;

public sealed class ProjectorTests
{
    [Fact]
    public void TheFanBeamOfTheCtExperimentHasItsKnownSumEmptyRowsAndNorm()
    {
        SparseMatrix matrix = Projectors.FanBeam(256, [.. Enumerable.Range(0, 36).Select(view => 10.0 * view)], 362);
        double[] sums = RowSums(matrix);
        Assert.Equal(2603334.44136, sums.Sum(), 1e-4);
        Assert.Equal(520, sums.Count(sum => sum == 0));

        var kernel = new SparseKernel<double>(matrix);
        double[] x = [.. Enumerable.Repeat(1.0 / 256, matrix.Columns)], y = new double[matrix.Rows];
        double squaredNorm = 0;
        for (int step = 0; step < 20; step++)
        {
            kernel.Multiply(x, y, Team.Solo);
            kernel.MultiplyTransposed(y, x, Team.Solo);
            squaredNorm = Math.Sqrt(x.Sum(item => item * item));
            for (int i = 0; i < x.Length; i++) x[i] /= squaredNorm;
        }

        Assert.Equal(9822.7895, squaredNorm, 1e-3);
    }

    [Fact]
    public void RightAnglesSumColumnsAndRowsInTurn()
    {
        SparseMatrix matrix = Projectors.ParallelBeam(2, [0, 90, 180, -90], 2);
        int[][] expected = [[0, 2], [1, 3], [2, 3], [0, 1], [1, 3], [0, 2], [0, 1], [2, 3]];
        Assert.Equal(expected, Enumerable.Range(0, 8).Select(row => matrix.ColumnsOf(row).ToArray()));
        Assert.All(RowSums(matrix), sum => Assert.Equal(2, sum));
    }

    [Fact]
    public void RaysAlongGridLinesCountOnce()
    {
        Assert.Equal([4, 4, 4, 4, 0, 0, 4, 4, 4, 4], RowSums(Projectors.ParallelBeam(4, [0, 90], 5)));
        Assert.Equal([4, 4, 4, 4], RowSums(Projectors.FanBeam(4, [0, 90, 180, 270], 1)));
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-14)]
    [InlineData(1e-9)]
    [InlineData(90 + 2e-14)]
    [InlineData(270 - 1e-9)]
    public void RaysBarelyOffGridLinesKeepTheirLength(double degrees)
    {
        Assert.All(RowSums(Projectors.ParallelBeam(64, [degrees], 65))[1..^1], sum => Assert.Equal(64, sum, 1e-9));
        Assert.Equal(64, RowSums(Projectors.FanBeam(64, [degrees], 3))[1], 1e-9);
    }

    [Fact]
    public void ADiagonalRayTouchesOnlyTheDiagonal()
    {
        SparseMatrix matrix = Projectors.ParallelBeam(4, [45], 1);
        Assert.Equal([0, 5, 10, 15], matrix.ColumnsOf(0).ToArray());
        Assert.All(matrix.ValuesOf(0).ToArray(), length => Assert.Equal(Math.Sqrt(2), length, 1e-14));
    }

    [Fact]
    public void EntriesMatchClippingEachPixelOnItsOwn()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 100; trial++)
        {
            int size = random.Next(1, 10), rays = random.Next(2, 14);
            double degrees = 1000 * (random.NextDouble() - 0.5), spacing = 0.2 + random.NextDouble(), angle = double.DegreesToRadians(degrees);
            SparseMatrix parallel =
                Projectors.ParallelBeam(size, [degrees], rays, spacing), fan = Projectors.FanBeam(size, [degrees], rays);
            for (int ray = 0; ray < rays; ray++)
            {
                double offset = (ray - (rays - 1) / 2.0) * spacing, tilt = Math.Atan(1.0 / 3) * (2.0 * ray / (rays - 1) - 1);
                CheckRay(parallel, ray, size, offset * Math.Cos(angle), offset * Math.Sin(angle), angle);
                CheckRay(fan, ray, size, -2 * size * Math.Sin(angle), 2 * size * Math.Cos(angle), angle + tilt);
            }
        }
    }

    [Fact]
    public void BadGeometryNamesTheArgument()
    {
        Assert.Throws<ArgumentException>("size", () => Projectors.FanBeam(0, [0], 1));
        Assert.Throws<ArgumentException>("size", () => Projectors.FanBeam(50000, [0], 1));
        Assert.Throws<ArgumentException>("degrees", () => Projectors.FanBeam(4, [], 1));
        Assert.Throws<ArgumentException>("degrees", () => Projectors.ParallelBeam(4, [double.NaN], 1));
        Assert.Throws<ArgumentException>("rays", () => Projectors.FanBeam(4, [0], 0));
        Assert.Throws<ArgumentException>("rays", () => Projectors.FanBeam(4, [0, 1], int.MaxValue));
        Assert.Throws<InsufficientMemoryException>(() => Projectors.ParallelBeam(40000, [0, 90], 40000).EntryCount);
        Assert.Throws<ArgumentException>("spacing", () => Projectors.ParallelBeam(4, [0], 1, 0));
    }

    private static double[] RowSums(SparseMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix.ValuesOf(row).ToArray().Sum())];

    private static void CheckRay(SparseMatrix matrix, int row, int size, double x, double y, double angle)
    {
        double dx = Math.Sin(angle), dy = -Math.Cos(angle);
        List<int> pixels = [];
        List<double> lengths = [];
        for (int pixel = 0; pixel < size * size; pixel++)
        {
            double left = (pixel % size - size / 2.0 - x) / dx, right = left + 1 / dx;
            double top = (size / 2.0 - pixel / size - y) / dy, bottom = top - 1 / dy;
            double length = Math.Min(Math.Max(left, right), Math.Max(top, bottom)) - Math.Max(Math.Min(left, right), Math.Min(top, bottom));
            if (length < 1e-10) continue;
            pixels.Add(pixel);
            lengths.Add(length);
        }

        Assert.Equal(pixels, matrix.ColumnsOf(row).ToArray());
        Sample.AssertClose([.. lengths], matrix.ValuesOf(row).ToArray(), 1e-11);
    }
}
