using System.Globalization;
using System.Numerics.Tensors;
using PrePdhg.Models;

namespace PrePdhg.Cli.Tests.Commands;

public sealed class MatrixVerbTests : CommandTests
{
    // max 3x + 5y + 10 with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18 is 46 at (2, 6), where the rows are worth 0, 3/2 and 1.
    private const string Factory = """
        OBJSENSE MAX
        ROWS
         N gain
         L one
         L two,2
         L three
        COLUMNS
         x gain 3 one 1
         x three 3
         y gain 5 two,2 2
         y three 2
         idle gain 0.5 three 1
        RHS
         r one 4 two,2 12
         r three 18 gain -10
        ENDATA
        """;

    [Theory]
    [InlineData("")]
    [InlineData("--engine interpreted")]
    [InlineData("--method pdhg")]
    [InlineData("--optimum 46")]
    public void LpWritesValuesAndDualsByName(string options)
    {
        Save("a.mps", Factory);
        Outcome outcome = Solve($"lp ~/a.mps --tol 1e-9 {options} -o ~/out.csv");
        Assert.Equal(46, outcome.Objective, 1e-6);
        if (options == "") Assert.InRange(outcome.Number("bound"), 46, 46.0001);

        string[] lines = File.ReadAllLines(PathOf("out.csv"));
        string[][] cells = [.. lines.Skip(1).Select(line => line.Split(','))];
        Assert.Equal("kind,name,value,dual", lines[0]);
        Assert.Equal(
            ["column,x", "column,y", "column,idle", "row,one", "row,\"two,2\"", "row,three"],
            cells.Select(row => string.Join(',', row[..^2])));
        AssertNear([2, 6, 0, 2, 12, 18], [.. cells.Select(row => double.Parse(row[^2], CultureInfo.InvariantCulture))], 1e-5);
        AssertNear([0, 0, -0.5, 0, 1.5, 1], [.. cells.Select(row => double.Parse(row[^1], CultureInfo.InvariantCulture))], 1e-3);
    }

    [Fact]
    public void LpWritesTheFilesOwnColumnsToAnArray()
    {
        Save("a.mps", Factory);
        Assert.Contains("upper bound", Run("lp ~/a.mps -o ~/x.npy").Output);
        AssertNear([2, 6, 0], Get("x.npy").Values, 1e-5);
    }

    [Theory]
    [InlineData("ENDATA", "BOUNDS\n LO b x 5\nENDATA", "infeasible")]
    [InlineData("ENDATA", "BOUNDS\n LO b x 2\n UP b x 1\nENDATA", "infeasible")]
    [InlineData(" L three", " G three", "unbounded")]
    public void LpProvesThatThereIsNoAnswer(string old, string changed, string status)
    {
        Save("a.mps", Factory.Replace(old, changed));
        Outcome outcome = Run("lp ~/a.mps --json");
        Assert.Equal((1, status), (outcome.Code, outcome.Text("status")));
    }

    [Theory]
    [InlineData(" L one", " G one", "row 'one'")]
    [InlineData("ENDATA", "BOUNDS\n LO b x 2\n UP b x 1\nENDATA", "column 'x'")]
    public void LpCallsWhatIsMissedByItsName(string old, string changed, string name)
    {
        Save("a.mps", Factory.Replace(old, changed));
        Outcome outcome = Run("lp ~/a.mps --method pdhg --max-iterations 1");
        Assert.Contains($": {name} misses its constraint", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void LpNeedsNoRowsAndRelaxesOnRequest()
    {
        Save("a.mps", "ROWS\n N cost\nCOLUMNS\n x cost -2\nBOUNDS\n BV b x\nENDATA\n");
        Run("lp ~/a.mps").AssertRefused("line 6", "'x'", "--relax");
        Assert.Equal(-2, Solve("lp ~/a.mps --relax").Objective, 1e-6);
    }

    // x² + xy + y² − 6x on x + y ≤ 2 and x, y ≥ 0 is least at (2, 0).
    [Theory]
    [InlineData("MIN", -6, "QUADOBJ\n x x 2 y 1\n y y 2", -8)]
    [InlineData("MIN", -6, "QMATRIX\n x x 2\n x y 1\n y x 1\n y y 2", -8)]
    [InlineData("MAX", 6, "QUADOBJ\n x x -2\n y x -1\n y y -2", 8)]
    public void AQuadraticSectionJoinsTheObjective(string sense, double cost, string section, double optimum)
    {
        WriteQuadratic(sense, cost, section);

        Assert.Equal(optimum, Solve("lp ~/a.mps -o ~/out.csv").Objective, 1e-6);
        string[] reducedCosts = [.. File.ReadLines(PathOf("out.csv")).Skip(1).Select(line => line.Split(',')[3])];
        Assert.Equal(-optimum / 2, double.Parse(reducedCosts[1], System.Globalization.CultureInfo.InvariantCulture), 1e-5);
    }

    [Theory]
    [InlineData("QUADOBJ\n x y 1\n y x 1", "line 14", "one triangle")]
    [InlineData("QMATRIX\n x x 2\n x y 1\n y y 2", "line 14", "both triangles")]
    [InlineData("QUADOBJ\n x z 1", "line 13", "no column 'z'")]
    [InlineData("QUADOBJ\n x x 1\nQMATRIX\n y y 1", "line 14", "both state")]
    [InlineData("QUADOBJ\n x x 1 y 2\n y y 1", "Quadratic", "not positive semidefinite")]
    public void AQuadraticSectionThatIsNotOneConvexFormIsRefused(string section, string place, string cause)
    {
        WriteQuadratic("MIN", 1, section);
        Run("lp ~/a.mps").AssertRefused(place, cause);
    }

    private void WriteQuadratic(string sense, double cost, string section) => Save(
        "a.mps",
        $"NAME\nOBJSENSE\n {sense}\nROWS\n N cost\n L sum\nCOLUMNS\n x cost {cost} sum 1\n y sum 1\nRHS\n sum 2\n{section}\nENDATA\n");

    [Theory]
    [InlineData("a.csv", "")]
    [InlineData("a.mtx", "")]
    [InlineData("a.csv", "--method pdhg")]
    public void TheLassosInterceptTakesTheMean(string matrix, string options)
    {
        SaveShiftedColumn();
        Outcome outcome = Solve($"lasso ~/{matrix} ~/b.npy --intercept --lambda 2 --tol 1e-10 {options} -o ~/x.csv");
        AssertNear([2.5, 10.5], Get("x.csv").Values, 1e-4);
        Assert.Equal(10.5, outcome.Number("intercept"), 1e-4);
    }

    [Fact]
    public void APathRunsFromZeroToTheGivenWeight()
    {
        SaveShiftedColumn();
        Assert.Equal(3, Solve("lasso ~/a.csv ~/b.npy --intercept --path 3 --lambda 3 --tol 1e-10 -o ~/x.csv").Number("lambda"));
        Assert.Equal([3, 3], Get("x.csv").Lengths);
        AssertNear([12, 0, 13, 6, 1.5, 11.5, 3, 2.25, 10.75], Get("x.csv").Values, 1e-4);
        Run("lasso ~/a.csv ~/b.npy --intercept --path 3 --lambda 20").AssertRefused("starts at the weight 12");
        Assert.Equal(1, Run("lasso ~/a.csv ~/b.npy --path 3 --max-iterations 0").Code);
    }

    [Fact]
    public void TheLibrarysPathIsTheSame()
    {
        Tensor<double> a = Tensor.Create(new double[] { 0, 0, 2, 2 }, [4, 1]);
        Tensor<double> b = Tensor.Create(new double[] { 10, 10, 16, 16 }, [4]);
        var path = new LassoPath(a, b) { HasIntercept = true };
        Assert.Equal(12, path.LargestLambda());
        AssertNear([0, 1.5, 2.25], [.. path.Solve([12, 6, 3]).Select(solution => solution.X[0])], 1e-6);
        AssertNear(
            [7],
            [.. new LassoPath(SparseMatrix.FromTriplets(4, 1, [2, 3], [0, 0], [2, 2]), b).Solve([8]).Select(solution => solution.X[0])],
            1e-6);
    }

    // Centred, the column is ±1 and b is ±3, so x = (12 − λ)/4 and the intercept is 13 − x.
    private void SaveShiftedColumn()
    {
        Save("a.csv", "0\n0\n2\n2\n");
        Save("a.mtx", "%%MatrixMarket matrix coordinate real general\n4 1 2\n3 1 2\n4 1 2\n");
        Put("b.npy", [10, 10, 16, 16], 4);
    }
}
