using System.Numerics.Tensors;
using PrePdhg.Tests.Blocks;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Input;

/// <summary>However the data lies in memory, it is read by its indices, and only when the solver is made.</summary>
public class DataLayoutTests
{
    private static readonly SolveOptions Briefly = new() { MaxIterations = 30, Threads = 1 };

    [Fact]
    public void ViewsAreReadByTheirIndices()
    {
        double[] store = [.. Draw(1, 60).Select(Math.Abs)];
        (string, Tensor<double>)[] views =
        [
            ("transposed", Tensor.Transpose(Shaped(store[..12], 4, 3))),
            ("later rows", Shaped(store, 15, 4).Slice(5..8, ..)),
            ("window", Shaped(store, 6, 10).Slice(2..5, 3..7)),
            ("offset", Tensor.Create(store, 7, [3, 4], [4, 1])),
            ("every other", Tensor.Create(store, [3, 4], [16, 2])),
            ("repeated row", Tensor.Create(store[..4], [3, 4], [0, 1])),
            ("repeated column", Tensor.Create(store[..3], [3, 4], [1, 0])),
            ("one number", Tensor.Create(store[..1], [3, 4], [0, 0])),
        ];
        ForAll(views, view =>
        {
            Tensor<double> plain = Shaped([.. Enumerable.Range(0, 12).Select(i => view[i / 4, i % 4])], 3, 4);
            Assert.Equal(
                Everywhere(plain).Interpret().Solve(Briefly with { Start = Start.At(plain) }).X,
                Everywhere(view).Interpret().Solve(Briefly with { Start = Start.At(view) }).X.ToArray());
            Assert.Equal(plain.ToArray(), Identity.Apply(view));
            Assert.Equal(plain.ToArray(), NonNegative.Prox(view, 1));
        });
    }

    [Fact]
    public void WhatAViewSkipsIsNotChecked() =>
        Assert.Equal(3, L1.Around(Shaped([1, double.NaN, 2, double.NaN], 2, 2).Slice(.., 0..1)).ValueAt(Shaped([0, 0], 2, 1)));

    [Fact]
    public void FloatsAndFlatArraysGiveTheSameSolve()
    {
        float[] floats = [.. Draw(2, 12).Select(entry => (float)entry)];
        double[] doubles = [.. floats.Select(entry => (double)entry)];
        static double[] Solve(Values b) =>
            [.. Problem.Over(3, 4).F(SquaredL2.Around(b)).G(Gradient2D >> (0.1 * L1)).Interpret().Solve(Briefly).X];
        Assert.All<Values>(
            [floats, doubles, Tensor.Create(floats, [3, 4]), Shaped(doubles, 1, 3, 4)],
            b => Assert.Equal(Solve(Shaped(doubles, 3, 4)), Solve(b)));
    }

    [Fact]
    public void TrailingAxesAreRepeated() =>
        Assert.Equal([1, 2, 3, 1, 2, 3], EqualTo(new[] { 1.0, 2, 3 }).Prox(Shaped(new double[6], 2, 3), 1));

    [Fact]
    public void AxesOfLengthOneAreRepeated()
    {
        Tensor<double> ones = Shaped([.. Enumerable.Repeat(1.0, 12)], 2, 2, 3);
        Assert.Equal([4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5], EqualTo(Shaped([4, 5], 2, 1, 1)).Prox(ones, 1));
        Assert.Equal([4, 4, 4, 5, 5, 5, 4, 4, 4, 5, 5, 5], Weights(Shaped([4, 5], 2, 1)).Apply(ones));
        Assert.Equal([1, 2, 3, 1, 2, 3, 4, 5, 6, 4, 5, 6], Weights(Shaped([1, 2, 3, 4, 5, 6], 2, 1, 3)).Apply(ones));

        // One weight for each direction of a gradient.
        Solver<double> solver = Problem.Over(2, 2).G(Gradient2D >> Weights(Shaped([10, 1], 2, 1, 1)) >> L1).Interpret();
        Assert.Equal(42, solver.Solve(new SolveOptions { Start = Start.At(new double[] { 0, 1, 2, 3 }), MaxIterations = 0 }).Objective);
    }

    [Fact]
    public void LaterChangesDoNotReachASolver() => Assert.All([Method.Auto, Method.Pdhg(), Method.DiagonalPdhg, Method.Admm(form: AdmmForm.ThreeSubproblems)], method =>
    {
        Tensor<double> data = Shaped([.. Draw(3, 12).Select(Math.Abs)], 3, 4);
        Problem problem = Everywhere(data, convolves: method != Method.DiagonalPdhg).By(method);
        double[] expected = [.. problem.Interpret().Solve(Briefly).X];
        Solver<double> solver = problem.Interpret();
        data.Fill(double.NaN);
        Assert.Equal(expected, solver.Solve(Briefly).X);
    });

    private static Problem Everywhere(Tensor<double> data, bool convolves = true) => Problem.Over(3, 4)
        .F(SquaredL2.Around(data))
        .G(Gradient2D >> Weights(data) >> L21)
        .G(Identity >> HalfSpace(data, 0.1))
        .G(Identity >> LeastSquares(Weights(data), data))
        .G(Sample([0, 3, 5, 9], 12) >> Matrix(data) >> L2)
        .G((convolves ? Convolution(data) : Identity) >> Weights(data) >> SquaredL2);
}
