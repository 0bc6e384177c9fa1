using System.Numerics.Tensors;
using PrePdhg.Tests.Input;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Labels, low rank, sums and missing data, against answers from elsewhere.</summary>
public class ImagingBlockTests
{
    private static readonly SolveOptions Tight = new() { Tolerance = 1e-9 };

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 3)]
    [InlineData(3, 0)]
    [InlineData(12, 12)]
    [InlineData(40, 40)]
    public void EachPointIsProjectedAsSortingWouldDo(int labels, int declared)
    {
        const int Points = 19;
        double[] y = Draw(labels, labels * Points, 2), p = [.. GroupSimplex(declared).Prox(Shaped(y, labels, Points), 1)];
        foreach (int point in Enumerable.Range(0, Points))
        {
            double[] own = [.. y.Where((_, i) => i % Points == point)], sorted = [.. own.OrderDescending()];
            double threshold = Enumerable.Range(1, labels).Max(count => (sorted[..count].Sum() - 1) / count);
            Close([.. own.Select(entry => Math.Max(entry - threshold, 0))], p.Where((_, i) => i % Points == point), 1e-14);
        }
    }

    // On a line the relaxation of Potts' model is exact.
    [Theory]
    [InlineData(4, 4)]
    [InlineData(7, 0)]
    public void LabelsOnALineCostWhatDynamicProgrammingFinds(int labels, int declared)
    {
        const int Length = 40;
        double[] costs = Draw(3, labels * Length), best = new double[labels];
        for (int i = 0; i < Length; i++) best = [.. best.Select((stay, k) => costs[(k * Length) + i] + Math.Min(stay, best.Min() + 0.6))];
        Solution<double> s = Problem.Over(labels, Length)
            .F(Linear(costs) + GroupSimplex(declared))
            .G(Gradient1D >> 0.3 * L1)
            .Interpret()
            .Solve(Tight);

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (s.Status, s.Rule));
        Close(best.Min(), s.Objective, 1e-8);
    }

    [Theory]
    [InlineData(9, 14)]
    [InlineData(33, 20)]
    [InlineData(1, 5)]
    public void SingularValuesAreShrunk(int rows, int columns)
    {
        // The DCT along both axes turns a diagonal matrix into a full one with the same singular values.
        double[] values = [.. Enumerable.Range(0, Math.Min(rows, columns)).Select(k => k % 3 == 2 ? 0 : 5 * Math.Pow(0.5, k / 2))];
        Tensor<double> With(Func<double, double> change) =>
            Dct().Apply(Shaped(
                [.. Enumerable.Range(0, rows * columns).Select(i => i / columns == i % columns ? change(values[i % columns]) : 0)],
                rows,
                columns));

        Close(values.Sum(), NuclearNorm.ValueAt(With(value => value)), 1e-11);
        Close([.. With(value => Math.Max(value - 0.7, 0))], NuclearNorm.Prox(With(value => value), 0.7), 1e-12);
    }

    [Fact]
    public void AMatrixOfRankOneIsCompleted()
    {
        double[] u = Draw(1, 20), v = Draw(2, 20), full = [.. u.SelectMany(a => v.Select(b => (2 + a) * (2 + b)))];
        double[] mask = [.. Draw(3, 400).Select(chance => chance < 0.3 ? 1.0 : 0)], seen = [.. full.Zip(mask, (entry, isSeen) =>
            isSeen == 1 ? entry : double.NaN)];
        Solution<double> s = Problem.Over(20, 20).F(NuclearNorm).G(mask * EqualTo(seen)).Interpret().Solve(new() { Tolerance = 1e-7 });

        Assert.Equal(SolveStatus.Solved, s.Status);
        Close(full, s.X, 1e-4);
    }

    // On a line the cost of transport is the area between the cumulative masses.
    [Fact]
    public void SumsAlongBothAxesStateATransportPlan()
    {
        double[] from = [0.5, 0.1, 0, 0.4], to = [0.2, 0.2, 0.5, 0.1];
        double[] distances = [.. Enumerable.Range(0, 16).Select(i => (double)Math.Abs((i / 4) - (i % 4)))];
        Solution<double> s = Problem.Over(4, 4)
            .F(Linear(distances) + NonNegative)
            .Constraint(SumAlong(1), from)
            .Constraint(SumAlong(0), to)
            .Interpret()
            .Solve(Tight);

        Close(0.3 + 0.2 + 0.3, s.Objective, 1e-8);
    }

    [Fact]
    public void SignedWeightsFoldedIntoANormKeepTheirDuals()
    {
        double[] w = Draw(1, 2 * 30), b = Draw(2, 30);
        Solution<double> Solve(double[] weights) =>
            Problem.Over(5, 6).F(4 * SquaredL2.Around(b)).G(Gradient2D >> Weights(weights) >> L1).Interpret().Solve(Tight);
        Solution<double> signed = Solve(w);

        Close(Solve([.. w.Select(Math.Abs)]).Objective, signed.Objective, 1e-8);
        Close(Times(4, Plus(b, -1, [.. signed.X])), (Gradient2D >> Weights(w)).Adjoint.Apply(signed.Duals[0]), 1e-3);
    }

    [Fact]
    public void DataUnderAZeroWeightMayBeNaN()
    {
        double[] mask = [1, 0, 1, 1, 0, 1], zeros = [3, 0, 1, 4, 0, 2], gaps = [3, double.NaN, 1, 4, double.PositiveInfinity, 2];
        Func<double[], Problem>[] problems =
        [
            b => Problem.Over(6).F(mask * L1.Around(b)),
            b => Problem.Over(6).F(mask * Poisson(b)),
            b => Problem.Over(6).F(mask * EqualTo(b)),
            b => Problem.Over(6).G(Mask(mask) >> SquaredL2.Around(b)),
            b => Problem.Over(6).G(Convolution(new[] { 1.0, 2 }) >> Weights(mask) >> Huber(1).Around(b)),
            b => Problem.Over(6).F(LeastSquares(Mask(mask), b)),
        ];

        Assert.All(problems, problem => Assert.Equal(
            problem(zeros).G(Gradient1D >> 0.3 * L1).Interpret().Solve().X,
            problem(gaps).G(Gradient1D >> 0.3 * L1).Interpret().Solve().X));
        Assert.All(problems, problem => Refusal.Names(problem([.. gaps.Reverse().Skip(1), 0]), "Infinity at [0]"));
    }

    [Fact]
    public void TheCheckFindsAWrongProxOfAWholeArray()
    {
        Assert.True(Checks.Prox(WholeArray(new Spread()), 3, 5).Passed);
        Assert.False(Checks.Prox(WholeArray(new Spread(isMistaken: true)), 3, 5).Passed);
    }
}
