using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Tests.Input;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Complex variables and data, against closed forms and the same problems stated on real and imaginary parts.</summary>
public class ComplexTests
{
    private static readonly SolveOptions Tight = new() { Tolerance = 1e-10 };
    private static readonly Complex[] B = Draws(1, 12);

    public static TheoryData<string> Pairs => [.. Twins.Keys];

    private static double[] PartsOfB => [.. B.Select(z => z.Real), .. B.Select(z => z.Imaginary)];

    // Each on [3, 4], and its twin on [2, 3, 4].
    private static Dictionary<string, (Term Complex, Term Real)> Twins => new()
    {
        ["modulus"] = (Gradient1D >> 0.3 * L1, Gradient1D >> 0.3 * L21),
        ["isotropic"] = (Gradient2D >> 0.3 * L21, Gradient2D >> 0.3 * CoupledL21(2)),
        ["Huber"] = (Identity >> Huber(0.4), Identity >> GroupHuber(0.4)),
        ["elastic"] = (Identity >> ElasticNet(0.3, 2), Identity >> (0.3 * L21) + (2 * SquaredL2)),
        ["ball"] = (Identity >> L2Ball(1), Identity >> L2Ball(1)),
        ["parts"] = (Parts >> Box(0, 0.5), Identity >> Box(0, 0.5)),
        ["blur"] = (Convolution(new[] { 1.0, 2 }) >> 0.2 * L1, Convolution(new[] { 1.0, 2 }) >> 0.2 * L21),
        ["real number"] = (Identity >> SquaredL2.Around(2), Identity >> SquaredL2.Around(Shaped([2, 0], 2, 1, 1))),
        ["real array"] = (Identity >> SquaredL2.Around(new[] { 1.0, 2, 3, 4 }), Identity
            >> SquaredL2.Around(Shaped([1, 2, 3, 4, 0, 0, 0, 0], 2, 1, 4))),
        ["weights"] = (Weights(Draw(2, 4)) >> L1, Weights(Draw(2, 4)) >> L21),
        ["slots"] = (Stack(Identity, Gradient1D) >> Separable(0.2 * L1, SquaredL2), (Identity >> 0.2 * L21) + (Gradient1D >> SquaredL2)),
        ["least squares"] = (Identity >> LeastSquares(Gradient1D, B), Gradient1D >> SquaredL2.Around(PartsOfB)),
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void AComplexProblemHasTheSolutionOfItsRealTwin(string name)
    {
        Solution<double> complex = Problem.OverComplex(3, 4).F(SquaredL2.Around(B)).G(Twins[name].Complex).Interpret().Solve(Tight);
        Solution<double> real = Problem.Over(2, 3, 4).F(SquaredL2.Around(PartsOfB)).G(Twins[name].Real).Interpret().Solve(Tight);

        Assert.Equal(SolveStatus.Solved, complex.Status);
        Close(real.Objective, complex.Objective, 1e-8);
        Close([.. real.X], complex.X, 1e-4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SparsityBehindAFourierTransformShrinksEachModulus(bool isSingle)
    {
        Tensor<Complex> image = Tensor.Create(B, [3, 4]);
        Problem problem = Problem.OverComplex(3, 4).F(0.5 * L1).G(Fourier() >> SquaredL2.Around(Fourier().ApplyComplex(image)));
        Tensor<Complex> x = isSingle
            ? problem.Interpret<float>().Solve(new() { Tolerance = 1e-6 }).ComplexX
            : problem.Interpret().Solve(Tight).ComplexX;

        Assert.Equal([3, 4], x.Lengths.ToArray());
        Assert.All(x.Zip(B), pair =>
            Assert.InRange(
                (pair.First - (pair.Second * Math.Max(1 - (0.5 / pair.Second.Magnitude), 0))).Magnitude, 0, isSingle ? 3e-3 : 1e-4));
    }

    [Fact]
    public void ARealSparseSignalIsRecoveredFromAFewFrequencies()
    {
        double[] signal = [.. Enumerable.Range(0, 61).Select(i => i is 7 or 30 or 44 ? i - 20.0 : 0)];
        LinearOperator scan = Fourier(1) >> Sample([1, 2, 4, 7, 11, 13, 16, 22, 23, 29], 61);
        Tensor<Complex> seen = scan.ApplyComplex(Tensor.Create(Array.ConvertAll(signal, value => (Complex)value), [61]));
        Solution<double> s = Problem.Over(61).F(L1).Constraint(scan, seen).Interpret().Solve(new() { Tolerance = 1e-8 });

        Close(signal, s.X, 1e-5);
        Assert.Equal([10], s.ComplexDual(0).Lengths.ToArray());
    }

    [Theory]
    [InlineData(37, 53)]
    [InlineData(64, 24)]
    [InlineData(101, 9)]
    public void TheTransformOfAWaveIsOneSpike(int rows, int columns)
    {
        Complex Wave(int i) =>
            Complex.FromPolarCoordinates(
                1, Math.Tau * ((3.0 * ((i / columns) - (rows / 2)) / rows) - (2.0 * ((i % columns) - (columns / 2)) / columns)));
        Tensor<Complex> spectrum =
            Fourier(centered: true).ApplyComplex(Tensor.Create([.. Enumerable.Range(0, rows * columns).Select(Wave)], [rows, columns]));

        spectrum[(rows / 2) + 3, (columns / 2) - 2] -= Math.Sqrt(rows * columns);
        Assert.InRange(spectrum.Max(Complex.Abs), 0, 1e-11);
    }

    [Fact]
    public void AStartMayBeComplexOrRealOrASolution()
    {
        Solver<double> solver = Problem.OverComplex(12).F(SquaredL2.Around(B)).G(Gradient1D >> L1).Interpret();
        Solution<double> At(Start start) => solver.Solve(new() { Start = start, MaxIterations = 0, Tolerance = 0 });

        Assert.Equal(B, At(Start.At(B)).ComplexX);
        Assert.Equal(B.Select(z => (Complex)z.Real), At(Start.At(PartsOfB[..12])).ComplexX);
        Assert.Equal(B, At(Start.From(At(Start.At(B)))).ComplexX);
    }

    [Fact]
    public void WhatHasNoComplexMeaningSaysWhatToWrite()
    {
        Refusal.Names(Problem.OverComplex(12).F(Box(0, 1)), "Box", "Parts >> Box");
        Refusal.Names(Problem.Over(12).F(SquaredL2.Around(B)), "complex", "OverComplex");
        Refusal.Names(Problem.OverComplex(12).G(Weights(B) >> L1), "ComplexWeights");
        Refusal.Names(Problem.OverComplex(12).G(Dct(2) >> L1), "2 axes", "[12]");
        Refusal.Names(Problem.OverComplex(3, 5).F(SquaredL2.Around(B)), "[12]", "[3, 5]");
        Refusal.Names(Problem.OverComplex(3).G(Coils(Tensor.Create(B, [3, 4])) >> L1), "[3, 4]", "[3]");
        Refusal.Names(Problem.OverComplex(2).F(SquaredL2.Around(new Complex[] { 1, new(0, double.NaN) })), "NaN at [1]");
    }

    private static Complex[] Draws(int seed, int count) =>
        [.. Draw(seed, count).Zip(Draw(seed + 1, count), (real, imaginary) => new Complex(real, imaginary))];

    // u vᴴ has the one singular value |u||v|, which the prox lowers by the weight.
    [Fact]
    public void TheNuclearNormShrinksComplexSingularValues()
    {
        Complex[] u = [new(1, 2), new(0, -2)], v = [new(3, 0), new(0, 4), new(0, 0)];
        Tensor<Complex> matrix = Tensor.Create([.. from left in u from right in v select left * Complex.Conjugate(right)], [2, 3]);
        Solution<double> s = Problem.OverComplex(2, 3)
            .F(3 * NuclearNorm)
            .G(SquaredL2.Around(matrix))
            .Solve(new SolveOptions { Tolerance = 1e-10 });

        Assert.Equal((3 * 12) + 4.5, s.Objective, 1e-7);
        Assert.All(s.ComplexX.Zip(matrix), pair => Assert.Equal(0, Complex.Abs(pair.First - (0.8 * pair.Second)), 1e-4));
    }
}
