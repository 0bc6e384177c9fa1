using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Algorithms.PrimalDual.Steps;

/// <summary>The largest eigenvalue of Σ wᵢAᵢᵀAᵢ, from above for choosing steps and from below for refusing them.</summary>
internal sealed class StackNorms(IEngine engine)
{
    private readonly int[] variables = Each.Of(engine.Bound.Model.X.Length, j => j);

    /// <summary>It is 1 for no terms.</summary>
    public double Bound(Coupling[] terms, Func<Coupling, double> weight) => terms.Length == 0
        ? 1
        : variables.Max(j => terms
            .Where(term => term.Map.Variables.Contains(j))
            .Sum(double (Coupling term) => weight(term) * engine.Operators.SquaredNorm(term.Map)));

    public double Estimate(Coupling[] terms, Func<Coupling, double> weight) =>
        Estimate(terms, term => Each.Of(engine.Bound.SizeOf(term.Space), _ => weight(term)), null);

    /// <summary>With a weight for each row, and one for each column if given.</summary>
    public double Estimate(Coupling[] terms, Func<Coupling, double[]> rowWeights, double[]? columnWeights)
    {
        if (terms.Length == 0) return 0;
        static double[] Roots(double[] values)
        {
            var roots = new double[values.Length];
            TensorPrimitives.Sqrt<double>(values, roots);
            return roots;
        }

        FlatOperator<double>[] maps = Array.ConvertAll(terms, term => engine.Operators.Exact.Of(term.Map, variables));
        double[] rowScales = Roots([.. terms.SelectMany(rowWeights)]);
        double[]? columnScales = columnWeights is null ? null : Roots(columnWeights);
        return Norms.Estimate(StackOperator<double>.Of(maps), engine.Team, 1e-5, rowScales, columnScales);
    }
}
