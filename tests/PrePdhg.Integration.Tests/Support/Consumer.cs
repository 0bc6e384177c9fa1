namespace PrePdhg.Integration.Tests;

/// <summary>A user's console project, which knows nothing of this repository's build settings.</summary>
internal static class Consumer
{
    /// <summary>Three declarations, each on data small enough to solve by hand.</summary>
    public const string Sample = """
        using System.Numerics.Tensors;
        using PrePdhg;
        using static PrePdhg.Functions;
        using static PrePdhg.Operators;

        Tensor<double> noisy = Tensor.Create(new double[] { 0, 0, 0, 0, 5, 0, 0, 0, 0 }, [3, 3]);
        Solution<double> s = Imaging.DenoiseSolver(noisy, lambda: 1.0).Solve(new SolveOptions { Tolerance = 1e-6 });
        Show(s);
        Show(Imaging.CutSolver(Tensor.Create(new double[] { -3, 2, -3, 2 }, [2, 2]), Tensor.Create(new double[] { 1, 1, 1, 1, 1, 1, 1, 1 }, [2, 2, 2])).Solve());
        Show(Imaging.RegressSolver(Tensor.Create(new double[] { 1, 0, 0, 1 }, [2, 2]), Tensor.Create(new double[] { 3, 0.5 }), 1).Solve());

        static void Show(Solution<double> s) => Console.WriteLine(FormattableString.Invariant($"{s.Status} {s.Engine} {s.Objective:F3} {s.Bound:F3}"));

        static partial class Imaging
        {
            [GenerateSolver]
            public static Problem Denoise(Tensor<double> noisy, double lambda) =>
                Problem.Over(noisy.Lengths)
                    .F(lambda * L1.Around(noisy))
                    .G(Gradient2D >> L1);

            [GenerateSolver]
            public static Problem Cut(Tensor<double> unary, Tensor<double> edges) =>
                Problem.Over(unary.Lengths)
                    .F(Linear(unary) + Box(0, 1))
                    .G(Gradient2D >> Weights(edges) >> L1, Metric.Gram(Inner.Sweeps(2)));

            [GenerateSolver]
            public static Problem Regress(Tensor<double> a, Tensor<double> b, double lambda) =>
                Problem.Over(a.Lengths[1])
                    .F(lambda * L1)
                    .G(Matrix(a) >> SquaredL2.Around(b));
        }
        """;

    // The spike is removed at a cost of 5; the left column earns 6 and cuts two edges; x = (2, 0) costs 2 + ½ + ⅛.
    public static readonly string[] SampleOutput =
        ["Solved Generated 5.000 5.000", "Solved Generated -4.000 -4.000", "Solved Generated 2.625 2.625"];

    // NuGet never replaces a package that it has cached under the same version, so each run has its own cache.
    public static string PackageReference(string package, string version, string feed, string cache) => $"""
        <PropertyGroup>
          <RestoreAdditionalProjectSources>{feed}</RestoreAdditionalProjectSources>
          <RestorePackagesPath>{cache}</RestorePackagesPath>
        </PropertyGroup>
        <ItemGroup>
          <PackageReference Include="{package}" Version="[{version}]" />
        </ItemGroup>
        """;

    public static void Create(Scratch scratch, string name, string references, string program)
    {
        scratch.Write($"{name}/Program.cs", program);
        scratch.Write($"{name}/{name}.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
              </PropertyGroup>
              {references}
            </Project>
            """);
    }

    /// <summary>Builds the program without a warning, and returns the lines that it prints.</summary>
    public static string[] Run(Scratch scratch, string name, string references, string program)
    {
        Create(scratch, name, references, program);
        scratch.Run("dotnet", "build", name, "-warnaserror");
        return scratch.Run("dotnet", $"{name}/bin/Debug/net10.0/{name}.dll").Trim().ReplaceLineEndings("\n").Split('\n');
    }
}
