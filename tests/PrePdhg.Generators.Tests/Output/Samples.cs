namespace PrePdhg.Generators.Tests;

/// <summary>Declarations that several tests share.</summary>
internal static class Samples
{
    /// <summary>The README's program, to the letter but for the lines that make its image and hand back its solution.</summary>
    public const string Imaging = """
        using System.Numerics.Tensors;
        using PrePdhg;
        using static PrePdhg.Functions;
        using static PrePdhg.Operators;

        Tensor<double> noisy = Tensor.Create([0.0, 0, 0, 0, 5, 0, 0, 0, 0], [3, 3]);

        Solution<double> s = Imaging.DenoiseSolver(noisy, lambda: 1.0).Solve(new SolveOptions { Tolerance = 1e-6 });
        // s.X, s.Status, s.Objective, s.Bound, s.Iterations

        return s is { Status: SolveStatus.Solved, Engine: SolverEngine.Generated } ? (int)System.Math.Round(1000 * s.Objective) : -1;

        static partial class Imaging
        {
            [GenerateSolver]                                   // emits DenoiseSolver; [GenerateSolver<float>] for single precision
            public static Problem Denoise(Tensor<double> noisy, double lambda) =>
                Problem.Over(noisy.Lengths)
                    .F(lambda * L1.Around(noisy))              // f(x)
                    .G(Gradient2D >> L1);                      // g(Ax); metrics and steps are automatic

            [GenerateSolver]
            public static Problem Cut(Tensor<double> unary, Tensor<double> edges) =>
                Problem.Over(unary.Lengths)
                    .F(Linear(unary) + Box(0, 1))
                    .G(Gradient2D >> Weights(edges) >> L1, Metric.Gram(Inner.Sweeps(2)));

            [GenerateSolver]
            public static Problem Regress(Tensor<double> a, Tensor<double> b, double lambda) =>
                Problem.Over(a.Lengths[1])
                    .F(lambda * L1)
                    .G(Matrix(a) >> SquaredL2.Around(b));      // SquaredL2 is half the squared norm
        }
        """;

    private static readonly Lazy<Build> Built = new(() =>
        (Consumer.Strict with
        {
            Options = Consumer.Strict.Options.WithOutputKind(
            Microsoft.CodeAnalysis.OutputKind.ConsoleApplication)
        }).GenerateVerbatim(Imaging));

    public static Build ImagingBuild => Built.Value;

    /// <summary>Total variation denoising of a signal.</summary>
    public static string Rof(string method, string mark = "GenerateSolver", string g = "L1") => $$"""
        static partial class Signal
        {
            [{{mark}}]
            public static Problem Rof(double[] noisy, double lambda) =>
                Problem.Over(noisy.Length).F(lambda * SquaredL2.Around(noisy)).G(Gradient1D >> {{g}}).By(Method.{{method}});
        }
        """;

    /// <summary>A square stencil of this width under sweeps.</summary>
    public static string Swept(int width, string method = "Method.IPrePdhg()")
    {
        IEnumerable<string> taps =
            from row in Enumerable.Range(-width / 2, width)
            from column in Enumerable.Range(-width / 2, width)
            select FormattableString.Invariant($"({row}, {column}, {1 + row - (column * column)}.5)");
        return $$"""
            static partial class Wide
            {
                [GenerateSolver]
                public static Problem Fit(Tensor<double> noisy, Method method) =>
                    Problem.Over(noisy.Lengths).F(SquaredL2.Around(noisy)).G(Stencil({{string.Join(", ", taps)}}) >> L1).By({{method}});
            }
            """;
    }

    /// <summary>The lines of the generated files whose names start so.</summary>
    public static int Lines(this Build build, string start) => build.Result.GeneratedSources
        .Where(source => source.HintName.StartsWith(start, StringComparison.Ordinal))
        .Sum(source => source.SourceText.Lines.Count - 1);

    public static string File(this Build build, string hint) =>
        build.Result.GeneratedSources.Single(source => source.HintName == hint + ".g.cs").SourceText.ToString();
}
