using System.Text.RegularExpressions;

namespace PrePdhg.Generators.Tests;

/// <summary>The source of a seeded random declaration, and grids to solve it on.</summary>
internal sealed class RandomProblem
{
    private readonly Random random;
    private readonly RandomBlocks blocks;
    private readonly int rank;
    private readonly bool isForSlabs;

    public RandomProblem(int seed, bool isForSlabs = false)
    {
        this.isForSlabs = isForSlabs;
        random = new Random(HashOf(seed));
        rank = random.Next(10) switch { < 3 when !isForSlabs => 1, < 8 => 2, _ => 3 };
        (blocks, Name) = (new RandomBlocks(random, rank, isForSlabs), $"Seed{seed}");
        Source = $$"""
            static partial class {{Name}}
            {
                [GenerateSolver{{(seed % 5 == 4 ? "<float>" : "")}}]
                public static Problem Declare(Data d)
                {
                    {{Body()}}
                }
            }
            """;
        nint[] Around(int width) => [.. Enumerable.Range(1, rank - 1).Select(_ => (nint)random.Next(2, rank == 3 ? 7 : 12)), width];
        SmallGrids =
        [
            [.. Enumerable.Repeat(1, rank)],
            [.. Enumerable.Repeat(1, rank - 1), random.Next(2, 40)],
            [.. Around(1)],
            Around(blocks.Any(2, 3, 4, 5, 7, 8, 9)),
            [2, .. Around(blocks.Any(15, 16, 17, 23, 24, 25, 31, 32, 33))],
            Around(blocks.Any(47, 48, 49, 63, 64, 65, 97, 128, 131)),
            rank == 1 ? [random.Next(200, 700)] : Around(random.Next(140, 200)),
        ];
        LargeGrid = rank switch { 1 => [blocks.Any(3, 401), 0], 2 => [random.Next(300, 500), 0], _ => [random.Next(150, 200), 5, 0] };
        LargeGrid[^1] = (33_000 / Data.Count(LargeGrid[..^1])) + 1;
    }

    public string Name { get; }

    /// <summary>The axes that its first variable has before those of the grid.</summary>
    public int LeadingAxes { get; private set; }

    public string Source { get; }

    /// <summary>From a single point to several times the widest vector of cells; one has channels.</summary>
    public nint[][] SmallGrids { get; }

    /// <summary>Large and tall enough for threads to share both pipelines and single loops.</summary>
    public nint[] LargeGrid { get; }

    /// <summary>Whether it is free of iterative inner solves, which take the interpreter too long on the large grid.</summary>
    public bool IsQuick => !Regex.IsMatch(Source, @"pdha1|\.Admm|Rachford|Exact");

    // The first draws of Random are nearly linear in its seed.
    private static int HashOf(int seed) => (int)((ulong)(seed + 1) * (ulong)(seed + 7) * 0x9E3779B97F4A7C15 >> 33);

    private string Body()
    {
        (string method, bool takesMetrics) = isForSlabs ? ("Auto", false) : Method();
        bool several = blocks.Chance(0.2), isPdfp = method.StartsWith("Pdfp", StringComparison.Ordinal);
        Form first = rank > 1 && blocks.Chance(0.2) ? new([rank]) : Form.Plain, second = rank > 1 && first.Axes is [] ? new([rank]) : first;

        LeadingAxes = first.Axes.Length;

        // Only an operator or a grouped function tells the plan of a leading axis, so f acts entry by entry.
        string F(Form form) => method == "ProvenIPrePdhg"
            ? $"SquaredL2.Around({blocks.Values("Noise", form)})"
            : blocks.Function(form.Axes is [] ? form : Form.Plain, form.Axes is []);
        List<string> clauses = several
            ? [$"Variable u = Variable.Over({first}), w = Variable.Over({second});\n        return Problem.Over(u, w)", $".F(u >> {F(first)})", $".F(w >> {F(second)})"]
            : [$"return Problem.Over({first})", blocks.Chance(0.92) ? $".F({F(first)})" : ""];
        for (int term = 0; term == 0 || (term < 3 && blocks.Chance(0.3)); term++)
        {
            (string map, Form output) = !several ? blocks.Operator(first, mayBeOpaque: true)
                : term == 0 ? ($"(u >> {(second == first ? blocks.Square(first) : $"Gradient{rank}D")}) - (w >> {blocks.Any("Identity", blocks.Square(second))})", second)
                : blocks.Operator(second, mayBeOpaque: true);
            if (several && term > 0) map = "w >> " + map;
            string metric = takesMetrics && blocks.Chance(0.5) ? ", " + Metric(output) : "";
            clauses.Add(
                blocks.Chance(isPdfp ? 0.5 : 0.08) ? $".Smooth({map} >> {blocks.Smooth(output)})"
                : blocks.Chance(0.1) ? $".Constraint({map}, {blocks.Values("Noise", output)}{(blocks.Chance(0.3) && takesMetrics ? ", Metric.Gram(Inner.Exact) + 0.5 * Metric.Identity" : metric)})"
                : $".G({map} >> {blocks.Function(output, mayBeWhole: metric == "")}{metric})");
        }

        return string.Join("\n            ", clauses.Append($".By(Method.{method});"));
    }

    private (string Code, bool TakesMetrics) Method()
    {
        string step = blocks.Number(0.1, 0.8), dual = blocks.Any("false", "true");
        return random.Next(22) switch
        {
            < 8 => ($"IPrePdhg({step}, {blocks.Any(1, 2, 2, 3, 5)})", true),
            8 or 9 => ($"IPreAdmm({step}, {blocks.Any(1, 2, 4)})", true),
            10 or 11 => ("Auto", blocks.Chance(0.3)),
            12 => ($"Pdhg({step})", false),
            13 => ("DiagonalPdhg", false),
            14 => (blocks.Any($"ChambollePock({step}, theta: 0.6)", $"ArrowHurwicz({step})"), false),
            15 => (blocks.Any($"Ipdha2({step})", $"Rpdha2({step})"), false),
            16 => (blocks.Any($"Ipdha1({step})", $"Rpdha1({step})", "ProvenIPrePdhg"), false),
            17 or 18 => ($"Admm({step}, AdmmForm.{blocks.Any(Enum.GetNames<AdmmForm>())})", false),
            19 => (blocks.Any($"PeacemanRachford({step}, 0.7, {dual})", $"DouglasRachford({step}, {dual})"), false),
            _ => (blocks.Any("Pdfp()", "Pdfp(gamma: 0.001)"), false),
        };
    }

    private string Metric(Form form)
    {
        string inner = blocks.Any("Sweeps(1)", "Sweeps(2)", "Sweeps(2)", "Sweeps(4)", "ProximalGradient(3)", "Fista(4)")
            + (blocks.Chance(0.15) ? ".Until(0.05)" : "");
        return random.Next(8) switch
        {
            0 => "Metric.Scalar",
            1 => "Metric.Diagonal",
            2 => $"Metric.Gram(Inner.{inner}) + {blocks.Number()} * Metric.Identity",
            3 => $"1.5 * Metric.Gram(Inner.{inner}) + Metric.Fixed({blocks.Values("Positive", form.Flat > 0 ? form : Form.Plain)})",
            _ => $"Metric.Gram(Inner.{inner})",
        };
    }
}
