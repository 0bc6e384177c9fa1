using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Projections;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>A dense Cholesky factor, renewed only when the ratios between the numbers change.</summary>
internal sealed class FactoredSystem<T> : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[][] grams;
    private readonly double[] sum, ratios, work;
    private Cholesky? factor;
    private bool isFactored;

    public FactoredSystem(Operand<T>[] operands, Team team)
    {
        grams = Array.ConvertAll(operands, operand => Gram(operand.Exact, team));
        sum = grams.Length == 1 ? grams[0] : new double[grams[0].Length];
        ratios = new double[grams.Length + 1];
        work = new double[operands[0].Map.Columns];
    }

    public override string Description => $"a Cholesky factor of order {work.Length}";

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        double unit = numbers[1] > 0 ? numbers[1] : 1;
        bool changed = !isFactored;
        for (int k = 0; k < ratios.Length; k++)
        {
            changed |= ratios[k] != numbers[k] / unit;
            ratios[k] = numbers[k] / unit;
        }

        if (changed) Factor();
        TensorPrimitives.ConvertTruncating<T, double>(right.AsSpan(0, work.Length), work);
        factor!.Solve(work);
        TensorPrimitives.Divide(work, unit, work);
        TensorPrimitives.ConvertTruncating<double, T>(work, solution);
    }

    private static double[] Gram(FlatOperator<double> map, Team team) =>
        map is TransposedOperator<double> { Inner: var inner }
        && inner is MatrixOperator<double> or Projector<double> { Scan.IsCone: false } or IndexOperator<double>
            ? MatrixOperator<double>.KernelOf(inner, team).Gram(outer: true)
            : MatrixOperator<double>.KernelOf(map, team).Gram(outer: false);

    private void Factor()
    {
        // An interrupted factorisation must be done again by the next solve.
        isFactored = false;
        if (grams.Length > 1)
        {
            Array.Clear(sum);
            for (int k = 0; k < grams.Length; k++) TensorPrimitives.MultiplyAdd<double>(grams[k], ratios[k + 1], sum, sum);
        }

        double scale = grams.Length > 1 ? 1 : ratios[1];
        if (factor is null) factor = new Cholesky(sum, work.Length, scale, ratios[0]);
        else factor.Factor(scale, ratios[0]);
        isFactored = true;
    }
}
