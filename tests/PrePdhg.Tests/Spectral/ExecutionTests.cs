using System.Numerics;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Spectral;

/// <summary>What all transforms promise about threads, memory and bad arguments.</summary>
public sealed class ExecutionTests
{
    public static TheoryData<string> LargeShapes => ["1 of 330x211", "2 of 37x40x44", "300 of 250", "5 of 20000", "1 of 72000"];

    [Theory]
    [MemberData(nameof(LargeShapes))]
    public void ThreadsChangeNoBitAndLaterCallsAllocateNothing(string text)
    {
        Check<double>(Shape.Parse(text));
        Check<float>(Shape.Parse(text));
    }

    [Fact]
    public void ShortArraysAreRefused()
    {
        foreach (Action<double[], double[], Team> transform in Transforms<double>(Shape.Parse("2 of 4x5")))
        {
            Assert.Throws<ArgumentException>(() => transform(new double[39], new double[40], Team.Solo));
            Assert.Throws<ArgumentException>(() => transform(new double[40], new double[39], Team.Solo));
        }

        double[] data = new double[20];
        Assert.Throws<ArgumentException>(() => new CosineFilter<double>([4, 5], 1).Apply(data, data, [1], Team.Solo));
        Assert.Throws<ArgumentException>(() => new FourierFilter<double>([4, 5], 1).Apply(data, data, [1], null, false, Team.Solo));
    }

    [Fact]
    public void ImpossibleShapesAreRefused()
    {
        Assert.Throws<ArgumentException>(() => new Dct<double>([], 1));
        Assert.Throws<ArgumentException>(() => new Dct<double>([2, 2, 2, 2], 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => new RealFft<double>([4, 0], 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => new RealFft<double>([4], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Wavelet<double>([4], 1, vanishingMoments: 5, levels: 1));
    }

    private static void Check<T>(Shape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var team = new Team(3);
        T[] input = Samples.Padded<T>(Samples.Random(shape.Size, seed: 8)), alone = new T[shape.Size], together = new T[shape.Size];
        foreach (Action<T[], T[], Team> transform in Transforms<T>(shape))
        {
            transform(input, alone, Team.Solo);
            transform(input, together, team);
            Assert.True(MemoryMarshal.AsBytes(alone.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(together.AsSpan())));
            Assert.Equal(0, LeastAllocation(() => transform(input, alone, Team.Solo)));
            Assert.Equal(0, LeastAllocation(() => transform(input, together, team)));
        }
    }

    // The counter can jump when a test on another thread sets off a collection; a real allocation shows in every call.
    private static long LeastAllocation(Action call) => Enumerable.Range(0, 3).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        call();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });

    private static Action<T[], T[], Team>[] Transforms<T>(Shape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var fft = new RealFft<T>(shape.Lengths, shape.Batch);
        var fourier = new FourierFilter<T>(shape.Lengths, shape.Batch);
        var dct = new Dct<T>(shape.Lengths, shape.Batch);
        var cosine = new CosineFilter<T>(shape.Lengths, shape.Batch);
        var wavelet = new Wavelet<T>(shape.Lengths, shape.Batch, vanishingMoments: 3, levels: 3);
        double[] kernel = Samples.Random(shape.ItemSize, seed: 9);
        (double[] real, double[] imaginary) = fourier.SymbolOf(kernel);
        T[] re = Samples.Padded<T>(real), im = Samples.Padded<T>(imaginary), symbol = cosine.Arrange<T>(kernel);
        return
        [
            (input, output, team) =>
            {
                fft.Forward(input, team);
                fft.Inverse(output, team);
            },
            (input, output, team) => fourier.Apply(input, output, re, im, conjugate: false, team),
            (input, output, team) => cosine.Apply(input, output, symbol, team),
            dct.Forward, dct.Inverse, wavelet.Forward, wavelet.Inverse,
        ];
    }
}
