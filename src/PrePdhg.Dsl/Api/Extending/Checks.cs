using System.Numerics.Tensors;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>The outcome of a check.</summary>
public sealed class CheckResult
{
    internal CheckResult(double error, string? finding) =>
        (Error, Message) = (error, error <= Checks.Tolerance
            ? $"Passed, with a relative error of {Text.Of(error)}."
            : $"{finding} The relative error is {Text.Of(error)}.");

    /// <summary>Whether the error is no more than rounding.</summary>
    public bool Passed => Error <= Checks.Tolerance;

    /// <summary>The largest relative error found; infinite for a NaN.</summary>
    public double Error { get; }

    /// <summary>What was found.</summary>
    public string Message { get; }

    /// <inheritdoc/>
    public override string ToString() => Message;
}

/// <summary>Tests for your own blocks. They use fixed pseudo-random inputs, so they give the same result on every run.</summary>
public static class Checks
{
    internal const double Tolerance = 1e-8;

    private const int Trials = 12;

    /// <summary>Tests ⟨Ax, y⟩ = ⟨x, Aᵀy⟩ on inputs of this shape, and that no x is stretched past a stated norm bound.</summary>
    public static CheckResult Adjoint(LinearOperator map, params ReadOnlySpan<nint> lengths)
    {
        FlatOperator<double> a = new OperatorProbe(Given(map), lengths).Map;
        var random = new Random(1);
        double[] image = new double[a.Rows];
        double[] adjoint = new double[a.Columns];
        var worst = default(Worst);
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] x = Draw(random, a.Columns, 1);
            double[] y = Draw(random, a.Rows, 1);
            a.Apply(x, image, Use.Forward, Team.Solo);
            a.Apply(y, adjoint, Use.Transposed, Team.Solo);
            double left = Sums.Dot<double>(image, y);
            double right = Sums.Dot<double>(x, adjoint);
            worst.Note(
                Math.Abs(left - right),
                (Sums.Norm<double>(image) * Sums.Norm<double>(y)) + (Sums.Norm<double>(x) * Sums.Norm<double>(adjoint)),
                $"⟨Ax, y⟩ is {Text.Of(left)} but ⟨x, Aᵀy⟩ is {Text.Of(right)}.");
        }

        if (worst.Error <= Tolerance && a.KnownNorm is { } bound && Math.Sqrt(Norms.Estimate(a, Team.Solo, 1e-6)) is var norm)
        {
            worst.Note(norm - bound, norm, $"The norm is at least {Text.Of(norm)}, above the stated bound {Text.Of(bound)}.");
        }

        return new CheckResult(worst.Error, worst.Finding);
    }

    /// <summary>
    /// Tests on inputs of this shape, at several sizes and steps, that the prox agrees with the value, with the conjugate
    /// through Fenchel's equation and inequality, and with the conjugate's prox through Moreau's identity.
    /// </summary>
    public static CheckResult Prox(ConvexFunction function, params ReadOnlySpan<nint> lengths)
    {
        FunctionProbe<double> probe = Probes.Of(Given(function), lengths);
        int count = Shapes.Size(Shapes.Of(lengths));
        Random random = new Random(1);
        var worst = default(Worst);
        for (int trial = 0; trial < Trials; trial++)
        {
            double step = 3 * Math.Pow(10, (trial % 3) - 2);
            double size = 2 * Math.Pow(7, (trial % 4) - 1);
            double[] y = Draw(random, count, size), p = probe.Prox(y, step), slope = [.. y.Zip(p, (from, to) => (from - to) / step)];
            double value = probe.Value(p), extent = Sums.Norm<double>(y)
                + Sums.Norm<double>(p), scale = Math.Abs(value) + (extent * extent / step);
            string where = $"At step {Text.Of(step)} and entries up to {Text.Of(size)}";
            worst.Note(double.IsFinite(value) ? 0 : double.NaN, 1, $"{where}, the prox is NaN or lies outside the domain.");
            worst.Note(
                Math.Abs(value + probe.Conjugate(slope, p).ValueAt(slope) - Sums.Dot<double>(slope, p)),
                scale,
                $"{where}, f(p) + f*(u) differs from ⟨u, p⟩ for the prox's slope u.");
            double[] dual = probe.ConjugateProx([.. y.Select(entry => entry / step)], 1 / step);
            worst.Note(TensorPrimitives.Distance<double>(dual, slope), extent / step, $"{where}, Moreau's identity fails.");

            // The slope is a subgradient at p, so its tangent lies under the function at every other point, near or far.
            // Other results of the prox follow the domain's edge, and steps towards y show a prox that stops short of it.
            for (double nearness = 1; nearness > 1e-3; nearness /= 8)
            {
                foreach (double[] other in new[]
                {
                    probe.Prox(Plus(y, 1, Draw(random, count, size * nearness)), step),
                    Plus(p, nearness * step, slope),
                })
                {
                    double tangent = value + Sums.Dot<double>(slope, Plus(other, -1, p));
                    worst.Note(tangent - probe.Value(other), scale, $"{where}, the prox does not minimise step · f(p) + ½‖p − y‖².");
                }

                // A conjugate that is finite outside its domain would give false bounds.
                double[] steeper = Plus(slope, nearness / step, p);
                worst.Note(
                    Sums.Dot<double>(steeper, p) - value - probe.Conjugate(steeper, p).ValueAt(steeper),
                    scale,
                    $"{where}, f*(u) is below ⟨u, p⟩ − f(p). Is it +∞ outside its domain?");
            }
        }

        return new CheckResult(worst.Error, worst.Finding);
    }

    private static double[] Plus(double[] a, double factor, double[] b) => [.. a.Zip(b, (left, right) => left + (factor * right))];

    private static double[] Draw(Random random, int count, double size) =>
        [.. Enumerable.Range(0, count).Select(_ => size * ((2 * random.NextDouble()) - 1))];

    private struct Worst
    {
        public double Error;
        public string? Finding;

        public void Note(double miss, double scale, string finding)
        {
            double error = double.IsNaN(miss) ? double.PositiveInfinity : miss <= 0 ? 0 : miss / scale;
            if (error > Error) (Error, Finding) = (error, finding);
        }
    }
}
