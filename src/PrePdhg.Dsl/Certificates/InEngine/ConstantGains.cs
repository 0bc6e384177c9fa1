using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.InEngine;

/// <summary>‖A1‖² of each term without taps, for a constant in each variable. It takes a product, so a solve finds it once.</summary>
internal sealed class ConstantGains(IBoundProblem problem)
{
    private readonly double[][] gains = Array.ConvertAll(problem.Plan.Model.Terms, _ => new double[problem.Plan.Model.X.Length]);
    private bool areKnown;

    public bool AreKnown => areKnown;

    public double this[Multiplier reader, BalancedVariable variable] => reader.Term is { } term ? gains[term][variable.Index] : 0;

    /// <summary>Takes what the engine has measured.</summary>
    public void Note(Multiplier reader, BalancedVariable variable, double gain)
    {
        Precision precision = problem.Bound.Precision;
        if (precision.IsSingle && IsRounding(gain, reader, precision.Epsilon))
        {
            double exact = ExactGain(reader.Map, variable);
            gain = gain > 0 ? Math.Min(gain, exact) : exact;
        }

        // A transform leaves rounding where it should give zero, as when the middle of k-space is not sampled.
        bool hasTransform = reader.Map.Factors.Any(factor => factor is Opaque { Spectrum: Spectrum.Orthogonal });
        gains[reader.Term!.Value][variable.Index] = hasTransform && IsRounding(gain, reader, RoundingBudget.Epsilon) ? 0 : gain;
        areKnown = true;
    }

    public void Persist(SolveState state)
    {
        state.Note(ref areKnown);
        foreach (double[] ofTerm in gains) state.Note(ofTerm);
    }

    private bool IsRounding(double gain, Multiplier reader, double epsilon)
    {
        double usual = problem.Scales.Gains[reader.Term!.Value] * Math.Sqrt(problem.Bound.CountOf(reader.Function.Space));
        return Math.Sqrt(gain) <= RoundingBudget.ZeroLevel(epsilon * usual);
    }

    private double ExactGain(LinearMap map, BalancedVariable variable)
    {
        FlatOperator<double> exact = problem.Exact.MapOf(map.On(variable.Index)!, [variable.Index]);
        var constant = new double[exact.Columns];
        var image = new double[exact.Rows];
        Array.Fill(constant, 1);
        exact.Apply(constant, image, Use.Forward, problem.Engine.Team);
        return problem.Bound.AllReduce.Dot(image, image);
    }
}
