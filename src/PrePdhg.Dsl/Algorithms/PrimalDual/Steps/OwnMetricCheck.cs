using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Algorithms.PrimalDual.Steps;

/// <summary>
/// Makes a matrix Q that the user gives by its solve meet the convergence condition. Some multiple of it does exactly when it is
/// symmetric and positive, so it is tested for that, and the multiple is measured.
/// </summary>
internal sealed class OwnMetricCheck(IEngine engine)
{
    /// <summary>It allows for a solve in single precision.</summary>
    private const double Rounding = 1e-5;

    private const double Accuracy = 1e-5;
    private const int MostSteps = 200;

    private readonly BoundModel bound = engine.Bound;

    public void Stretch(Preconditioned scheme)
    {
        if (scheme.OwnM1 is { } primal)
        {
            int[] variables = Each.Of(bound.Model.X.Length, j => j);
            FlatOperator<double>[] maps = Array.ConvertAll(bound.Model.Terms, term => engine.Operators.Exact.Of(term.Map, variables));
            Stretch(primal, StackOperator<double>.Of(maps).Transposed(), "M1");
        }

        foreach (TermMetric metric in scheme.Metrics.Where(metric => metric.Choice.Own is not null))
        {
            Stretch(metric.Choice.Own!, engine.Operators.Exact.Of(metric.Term.Map), $"M2 for {metric.Term.Z.Name}");
        }
    }

    private static ArgumentException Refusal(string role, string fault) =>
        new($"The solver of {role} {fault}, so no multiple of its matrix meets the convergence condition M2 ⪰ A M1⁻¹ Aᵀ.");

    // A map that is not linear fails this too, as conjugate gradients do when they stop early.
    private static void RequireSymmetry(Action<double[], double[]> solve, int size, string role)
    {
        (double[] u, double[] v) = (Lanczos.Probe(size, seed: 2), Lanczos.Probe(size, seed: 3));
        (double[] solvedU, double[] solvedV) = (new double[size], new double[size]);
        solve(u, solvedU);
        solve(v, solvedV);
        (double left, double right) = (Sums.Dot<double>(u, solvedV), Sums.Dot<double>(solvedU, v));
        if (!double.IsFinite(left + right)) throw Refusal(role, "gives numbers that are not finite");

        // Random signs make an asymmetry add up as a root of the size, and not as the product of the norms.
        double scale = Sums.Norm<double>(solvedU) + Sums.Norm<double>(solvedV);
        if (Math.Abs(left - right) <= Rounding * scale) return;
        throw Refusal(role, $"is not a symmetric linear map: ⟨u, Q⁻¹v⟩ is {Text.Of(left)} but ⟨Q⁻¹u, v⟩ is {Text.Of(right)}");
    }

    private static double RequirePositive(Action<double[], double[]> solve, int size, string role)
    {
        double largest = Lanczos.Largest(size, solve, Accuracy, MostSteps);
        void Reflected(double[] x, double[] y)
        {
            solve(x, y);
            for (int i = 0; i < size; i++) y[i] = (largest * x[i]) - y[i];
        }

        double least = largest > 0 ? largest - Lanczos.Largest(size, Reflected, Accuracy, MostSteps) : largest;
        if (largest > 0 && least >= -Rounding * largest) return largest;
        throw Refusal(role, $"is not positive: Q⁻¹ has an eigenvalue of {Text.Of(least)} or less");
    }

    /// <summary>Finds the least ρ with ρQ ⪰ BBᵀ, which is the largest eigenvalue of BᵀQ⁻¹B.</summary>
    private void Stretch(OwnMetric metric, FlatOperator<double> b, string role)
    {
        IMetricSolver solver = bound.Arguments.Payload<IMetricSolver>(metric.Solver);
        void Solve(double[] residual, double[] result)
        {
            Array.Clear(result);
            solver.Solve(residual, result);
        }

        (double[] image, double[] solved) = (new double[b.Rows], new double[b.Rows]);
        void Sandwich(double[] x, double[] y)
        {
            b.Apply(x, image, Use.Forward, engine.Team);
            Solve(image, solved);
            b.Apply(solved, y, Use.Transposed, engine.Team);
        }

        RequireSymmetry(Solve, b.Rows, role);
        bound[metric.InverseNorm] = Norms.Margin * RequirePositive(Solve, b.Rows, role);

        // Any multiple serves an operator that is zero.
        double stretch = Lanczos.Largest(b.Columns, Sandwich, Accuracy, MostSteps);
        bound[metric.Stretch] = stretch > 0 ? Norms.Margin * stretch : 1;
    }
}
