using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Calls;

/// <summary>The run-time half of a <see cref="LaplacianSolve"/>.</summary>
internal sealed class LaplacianSolver<T>(int rank, int[] shape, IDecomposition decomposition)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SlabPoisson<T>? across = decomposition.PoissonAcross<T>(rank, shape);
    private readonly Basis basis = Basis.Of(shape, rank, isPeriodic: false);
    private readonly double[] lastNumbers = new double[LaplacianSolve.CountOfNumbers(rank)];
    private BasisFilter<T>? filter;
    private T[] inverse = [];

    public void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        if (across is not null)
        {
            SolveAcrossSlabs(across, numbers, right, solution, team);
            return;
        }

        if (filter is null || !numbers.AsSpan().SequenceEqual(lastNumbers)) Invert(numbers);
        filter!.Apply(right, solution, inverse, team);
    }

    private void SolveAcrossSlabs(SlabPoisson<T> poisson, double[] numbers, T[] right, T[] solution, Team team)
    {
        int[] lengths = basis.Lengths[1..];
        poisson.Solve(SlicedGradient.Of(numbers[1..^2], lengths), shift: numbers[0], right, solution, team);
        if (numbers[^1] == 0) return;

        double[] evenWeights = Each.Of(rank, _ => numbers[^1]);
        poisson.Solve(SlicedGradient.Of(evenWeights, lengths), shift: numbers[^2], solution, solution, team);
    }

    private void Invert(double[] numbers)
    {
        filter ??= new BasisFilter<T>(basis, isItemwise: !decomposition.HoldsWholeArrays);
        Array.Resize(ref inverse, filter.SymbolLength);
        numbers.CopyTo(lastNumbers, 0);

        (double[] weights, double[] ones) = (numbers[1..^2], Each.Of(rank, _ => 1.0));
        (int[] outer, int columns) = (basis.Lengths[..^1], basis.Lengths[^1]);
        double[] weightedRows = SlicedGradient.EigenvaluesOf(weights[..^1], outer);
        double[] plainRows = SlicedGradient.EigenvaluesOf(ones[..^1], outer);
        double[] alongRow = SlicedGradient.EigenvaluesOf([1], [columns]);
        (double shift, double weight, double secondShift, double secondWeight) = (numbers[0], weights[^1], numbers[^2], numbers[^1]);
        filter.Arrange(inverse, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (row, entries) =>
        {
            for (int k = 0; k < columns; k++)
            {
                double first = shift + weightedRows[row] + (weight * alongRow[k]);
                double second = secondShift + (secondWeight * (plainRows[row] + alongRow[k]));
                entries[k] = first * second > 0 ? 1 / (first * second) : 0;
            }
        });
    }
}
