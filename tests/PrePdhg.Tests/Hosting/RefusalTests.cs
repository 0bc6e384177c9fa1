using System.Runtime.InteropServices;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

[Collection(nameof(Alone))]
public sealed class RefusalTests
{
    private const int MiB = 1 << 20;

    private static readonly Dictionary<string, Func<Func<Solver<double>>>> Large = new()
    {
        ["TGV"] = () => Given(Noise(800 * 800), noisy => TgvSolver(800, noisy)),
        ["parallel MRI"] = () => Given(Sense(48), problem => problem.Interpret()),
        ["a wide blur"] = () => Given(
            Problem.Over(768, 768).Smooth(Convolution(Dense(15, 15)) >> SquaredL2.Around(Noise(768 * 768))).G(Gradient2D >> L21),
            problem => problem.Interpret()),
    };

    public static TheoryData<string> Names => [.. Large.Keys];

    private static Problem LargeProgram => Covering(100_000);

    public static string SolveLargeProgram()
    {
        Solver<double> solver = LargeProgram.Interpret();
        return $"{solver.Explain()}\n{solver.Solve(new SolveOptions { MaxIterations = 10 })}";
    }

    /// <summary>Takes most of a small machine outside the heap, and then asks for more than is left.</summary>
    public static string AskOnAFullMachine()
    {
        var page = new byte[4096];
        nint taken = Marshal.AllocHGlobal(160 * MiB);
        for (int start = 0; start < 160 * MiB; start += page.Length) Marshal.Copy(page, 0, taken + start, page.Length);
        return $"{GC.CollectionCount(0)} collections, fits: {FreeMemory.Fits(90 * MiB)}";
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ARefusalStatesWhatTheIterationsNeed(string name)
    {
        Func<Solver<double>> create = Large[name]();
        double need = NeedOfIterations(create());

        HeapLimit.Run((long)(0.6 * need), () =>
        {
            var refusal = Assert.Throws<InsufficientMemoryException>(create);
            Assert.Null(refusal.InnerException);
            Assert.InRange(BytesIn(refusal.Message) / need, 0.8, 1.2);
        });
    }

    [Fact]
    public void MemoryThatRunsOutWhileSettingUpIsARefusalToo()
    {
        Problem problem = Problem.Over(4).F(L1).G(MatrixFree(new Greedy()) >> SquaredL2);
        HeapLimit.Run(64 * MiB, () =>
        {
            var refusal = Assert.Throws<InsufficientMemoryException>(() => problem.Interpret());
            Assert.IsType<OutOfMemoryException>(refusal.InnerException);
        });
    }

    [Fact]
    public void AMatrixMethodWithoutRoomLeavesTheProblemToAScheme()
    {
        Assert.Contains("\nby the interior-point method", LargeProgram.Interpret().Explain(), StringComparison.Ordinal);

        string account = FreshProcess.Run(nameof(SolveLargeProgram), ("DOTNET_GCHeapHardLimit", $"{88 * MiB:X}"));
        Assert.Matches("(?s)\nby diagonal PDHG.*IterationLimit after 10 ", account);
    }

    [Fact]
    public void RanksShareTheirMachineButNotAHeapLimit()
    {
        double machine = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        int tooMany = (int)(4 * machine / (64 * MiB));
        HeapLimit.Run(100 * MiB, () =>
        {
            FreeMemory.Require("It needs", 64 * MiB, held: 0, processes: 2);
            var refusal = Assert.Throws<InsufficientMemoryException>(() => FreeMemory.Require("It needs", 64 * MiB, held: 0, tooMany));
            Assert.Contains($"each of the {tooMany} ranks", refusal.Message, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void TheLoadOfTheMachineCountsBeforeTheFirstCollection() => Assert.Equal(
        "0 collections, fits: False", FreshProcess.Run(nameof(AskOnAFullMachine), ("DOTNET_GCTotalPhysicalMemory", $"{256 * MiB:X}")));

    private static Func<Solver<double>> Given<TData>(TData data, Func<TData, Solver<double>> create) => () => create(data);

    private static double NeedOfIterations(Solver<double> solver) => solver.Problem.BytesFor(solver.Setup.FirstScheme, []);

    private sealed class Greedy : IMatrixFreeOperator
    {
        public ReadOnlySpan<nint> InputLengths => new nint[] { 4 };

        public ReadOnlySpan<nint> OutputLengths => InputLengths;

        public void Apply(ReadOnlySpan<double> x, Span<double> y)
        {
            GC.KeepAlive(new byte[256 * MiB]);
            x.CopyTo(y);
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x) => y.CopyTo(x);
    }
}
