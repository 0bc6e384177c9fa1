using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.Models;

namespace PrePdhg.Cli.Tests.Commands;

public sealed class MethodTests : CommandTests
{
    private static readonly Dictionary<string, (Method Method, string Options)> Settings = new()
    {
        ["pdhg"] = (Method.Pdhg(0.25, 0.4), "--tau 0.25 --sigma 0.4"),
        ["diagonal"] = (Method.DiagonalPdhg, ""),
        ["auto"] = (Method.IPrePdhg(0.25, 3), "--tau 0.25 --sweeps 3"),
        ["ipreadmm"] = (Method.IPreAdmm(0.25, 1), "--tau 0.25 --sweeps 1"),
        ["chambolle-pock"] = (Method.ChambollePock(0.25, 0.4, 0.5), "--tau 0.25 --sigma 0.4 --theta 0.5"),
        ["arrow-hurwicz"] = (Method.ArrowHurwicz(0.25, 0.4), "--tau 0.25 --sigma 0.4"),
        ["ipdha1"] = (Method.Ipdha1(4, 2.5), "--tau 0.25 --sigma 0.4"),
        ["ipdha2"] = (Method.Ipdha2(4, 2.5), "--tau 0.25 --sigma 0.4"),
        ["rpdha1"] = (Method.Rpdha1(4, 2.5, 0.7), "--tau 0.25 --sigma 0.4 --relaxation 0.7"),
        ["rpdha2"] = (Method.Rpdha2(4, 2.5, 1.2), "--tau 0.25 --sigma 0.4 --relaxation 1.2"),
        ["admm-swapped"] = (Method.Admm(0.25, AdmmForm.Swapped), "--tau 0.25"),
        ["peaceman-rachford"] = (Method.PeacemanRachford(0.25, 0.6), "--tau 0.25 --relaxation 0.6"),
        ["pdfp"] = (Method.Pdfp(0.1, 0.25), "--tau 0.25 --sigma 0.1"),
    };

    public static TheoryData<string> All => [.. MethodOptions.Names];

    public static TheoryData<string> WithSettings => [.. Settings.Keys];

    [Theory]
    [MemberData(nameof(All))]
    public void Rof(string method)
    {
        Put("in.npy", Noise(42), 6, 7);
        AssertReachesTheOptimum("denoise ~/in.npy --fidelity l2 --lambda 8", method);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Lasso(string method)
    {
        Put("a.npy", [.. Noise(60).Select(value => value - 0.5)], 6, 10);
        Put("b.npy", Noise(6, seed: 2), 6);
        const string Line = "lasso ~/a.npy ~/b.npy --lambda 0.1";
        if (method == "proven") Run($"{Line} --method proven").AssertRefused("strongly convex", "--method auto");
        else AssertReachesTheOptimum(Line, method);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Ct(string method)
    {
        Put("in.npy", [.. Noise(30).Select(value => 4 * value)], 5, 6);
        const string Line = "ct ~/in.npy --size 4 --geometry parallel --lambda 0.3";
        if (method == "proven") Run($"{Line} --method proven").AssertRefused("strongly convex", "--method auto");
        else AssertReachesTheOptimum(Line, method);
    }

    [Theory]
    [MemberData(nameof(WithSettings))]
    public void SettingsReachTheMethod(string name)
    {
        Put("in.npy", Noise(42), 6, 7);
        Tensor<double> expected = Problems.Denoise(Tensors.Wrap(Noise(42), 6, 7), 8, Fidelity.L2, method: Settings[name].Method)
            .Interpret().Solve(new SolveOptions { Tolerance = 0, MaxIterations = 4 }).X;
        Outcome outcome = Run(
            $"denoise ~/in.npy --fidelity l2 --lambda 8 --method {name} {Settings[name].Options} --tol 0 --max-iterations 4 -o ~/out.npy --json");
        Assert.Equal((1, 4), (outcome.Code, outcome.Iterations));
        AssertNear([.. expected], Get("out.npy").Values, 1e-9);
    }

    private void AssertReachesTheOptimum(string line, string method)
    {
        double optimum = Solve($"{line} --engine interpreted --tol 1e-9").Objective;
        foreach ((string precision, double tolerance) in new[] { ("double --tol 1e-6", 1e-5), ("single --tol 1e-4", 1e-3) })
        {
            Outcome outcome = Solve($"{line} --method {method} --precision {precision}");
            Assert.Equal("generated", outcome.Text("engine"));
            Assert.Equal(optimum, outcome.Objective, tolerance * optimum);
        }
    }
}
