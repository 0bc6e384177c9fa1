using System.Globalization;
using System.Text.Json;
using PrePdhg.Cli.Running;

namespace PrePdhg.Cli.Tests.Commands;

public sealed class ReportTests : CommandTests
{
    private const string Rof = "denoise ~/in.npy --fidelity l2 --lambda 4";

    public ReportTests() => Put("in.npy", Step, 4);

    [Theory]
    [InlineData("generated", "double")]
    [InlineData("interpreted", "double")]
    [InlineData("interpreted", "single")]
    public void JsonIsAloneOnStandardOutput(string engine, string precision)
    {
        Outcome outcome = Solve($"{Rof} --engine {engine} --precision {precision} --explain --plot ~/plot.png -o ~/out.npy");
        Assert.Equal(
            ["status", "iterations", "objective", "bound", "infeasibility", "error", "rule", "proven", "engine", "seconds"],
            outcome.Json.EnumerateObject().Select(entry => entry.Name));
        Assert.Equal((engine, "certified_gap", 0), (outcome.Text("engine"), outcome.Text("rule"), outcome.Number("infeasibility")));
        Assert.True(outcome.Json.GetProperty("proven").GetBoolean());
        Assert.InRange(outcome.Number("bound"), 0.8749, 0.875);
        Assert.InRange(outcome.Number("error"), 0, 1e-4);
        Assert.True(outcome.Number("seconds") > 0);
        Assert.Contains("PDHG", outcome.Error, StringComparison.Ordinal);
        Assert.True(Get("plot.png").IsColour);
        Assert.Equal(precision == "single", Get("out.npy").Values.All(value => (float)value == value));
    }

    [Fact]
    public void NumbersThatAreNotFiniteAreNull()
    {
        var report = new Report(
            SolveStatus.NumericalFailure,
            3,
            double.NaN,
            double.NegativeInfinity,
            0,
            double.PositiveInfinity,
            StoppingRule.Residuals,
            SolverEngine.Generated,
            1);
        var json = JsonElement.Parse(report.ToJson());
        Assert.All(["objective", "bound", "error"], key => Assert.Equal(JsonValueKind.Null, json.GetProperty(key).ValueKind));
        Assert.Equal("numerical_failure", json.GetProperty("status").GetString());
    }

    [Theory]
    [InlineData("--tol 0 --max-iterations 777", "iteration_limit", 777)]
    [InlineData("--tol 0 --max-iterations 777 --method pdhg --tau 0.1", "iteration_limit", 777)]
    [InlineData("--time-limit 0", "time_limit", 0)]
    public void StoppingShortStillWrites(string options, string status, int iterations)
    {
        Outcome outcome = Run($"{Rof} {options} -o ~/out.npy --plot ~/plot.png --json");
        Assert.Equal((1, status, iterations), (outcome.Code, outcome.Text("status"), outcome.Iterations));
        Assert.False(outcome.Json.GetProperty("proven").GetBoolean());
        AssertNear(iterations == 0 ? Step : SmoothedStep, Get("out.npy").Values, 1e-3);
    }

    [Fact]
    public void CancellingAfterSetUpStillWrites()
    {
        using var source = new CancellationTokenSource();
        using var output = new StringWriter();

        // The plan is printed between the set-up and the solve.
        using var error = new CancellingWriter(source);
        int code = Tool.Run(Words($"{Rof} --time-limit 1e300 -o ~/out.npy --explain --json"), new Terminal(output, error), source.Token);

        var outcome = new Outcome(code, output.ToString(), error.ToString());
        Assert.Equal((1, "cancelled", 0), (outcome.Code, outcome.Text("status"), outcome.Iterations));
        AssertNear(Step, Get("out.npy").Values, 1e-3);
    }

    [Fact]
    public void CancellingTheSetUpKeepsAnEarlierResult()
    {
        Put("sinogram.npy", Noise(80), 10, 8);
        Put("out.npy", Step, 4);
        Outcome outcome = Run("ct ~/sinogram.npy --size 8 -o ~/out.npy", new CancellationToken(canceled: true));

        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("nothing was written", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(Step, Get("out.npy").Values);
    }

    [Fact]
    public void AToleranceBeyondThePrecisionFails()
    {
        Put("in.npy", Noise(42), 6, 7);
        Outcome outcome = Run($"{Rof} --precision single --tol 1e-14 --json");
        Assert.Equal((1, "numerical_failure"), (outcome.Code, outcome.Text("status")));
        Assert.StartsWith("prepdhg: warning: ", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--start zero", 4)]
    [InlineData("--tau 1", 4)]
    [InlineData("--tau 1 --start data", 1)]
    [InlineData("", 1)]
    public void TheStartCanBeChosen(string options, double objective) =>
        Assert.Equal(objective, Run($"{Rof} {options} --max-iterations 0 --json").Objective, 1e-12);

    [Fact]
    public void AKnownOptimumStopsAtTheFirstIterationWithinReach()
    {
        const string Line = $"{Rof} --method pdhg --tau 0.1 --optimum 0.875 --tol 1e-3";
        Outcome outcome = Solve(Line);
        Assert.Equal("known_optimum", outcome.Text("rule"));
        Assert.Equal(0.875, outcome.Objective, 0.875e-3);
        Assert.Equal(1, Run($"{Line} --max-iterations {outcome.Iterations - 1}").Code);
    }

    [Fact]
    public void TheCultureChangesNothing()
    {
        // Built by hand, so that the test also bites on a machine without culture data.
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator, german.NumberFormat.NegativeSign) = (",", ".", "\u2212");
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = german;
        try
        {
            Outcome outcome =
                Run("denoise ~/in.npy --fidelity l2 --lambda 2.5 --method pdhg --tau 0.25 --tol 0 --max-iterations 500 -o ~/out.csv");
            Assert.Matches(@"objective +0\.(8|79999)", outcome.Output);
            Assert.Matches(@"\A0\.(2|19999)", File.ReadAllText(PathOf("out.csv")));
            Assert.Same(german, CultureInfo.CurrentCulture);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void HelpShowsAnExampleOfEachVerb()
    {
        Outcome all = Run("--help");
        Assert.Equal((0, ""), (all.Code, all.Error));
        Assert.All(["demo", "denoise", "segment", "emd", "ct", "deblur", "lasso"], verb =>
        {
            Assert.Contains($"\n  prepdhg {verb} ", all.Output, StringComparison.Ordinal);
            Assert.Matches($@"(?s)--max-iterations.*Example:\s+prepdhg {verb} ", Run($"{verb} --help").Output);
        });
    }

    [Theory]
    [InlineData(80)]
    [InlineData(30)]
    public void TheBarFitsItsLineAndWipesIt(int width)
    {
        using var screen = new StringWriter();
        using (var bar = new ProgressBar(screen, () => width, new SolveOptions(), 1e-6))
        {
            bar.Show(new SolveProgress { Error = 1 });
            bar.Show(new SolveProgress { Iteration = 40, Error = 1e-3, Elapsed = TimeSpan.FromSeconds(1) });
        }

        string[] frames = screen.ToString().Split('\r');
        Assert.Contains("50%  iteration 40", frames[1], StringComparison.Ordinal);
        Assert.InRange(frames[1].Length, 1, width - 1);
        Assert.Equal([new string(' ', width - 1), ""], frames[2..]);
    }

    private sealed class CancellingWriter(CancellationTokenSource source) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string value)
        {
            source.Cancel();
            base.WriteLine(value);
        }
    }
}
