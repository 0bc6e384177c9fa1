using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Multigrid;
using PrePdhg.Engines;

namespace PrePdhg.Automatic.Tests.Multigrid;

/// <summary>One cycle as a linear map B = M⁻¹. Convergence rests on B being symmetric and positive, with M ⪰ K.</summary>
public class CycleTests
{
    [Theory]
    [MemberData(nameof(Stencils.Names), MemberType = typeof(Stencils))]
    public void ACycleIsSymmetricAndPositive(string name)
    {
        var cycle = new Cycle(Stencils.Named(name));
        (double[] u, double[] v) = (cycle.InRange(seed: 1), cycle.InRange(seed: 2));
        (double[] ofU, double[] ofV) = (cycle.Apply(u), cycle.Apply(v));

        Assert.Equal(Dot(u, ofV), Dot(ofU, v), 1e-9 * Math.Sqrt(Dot(u, ofU) * Dot(v, ofV)));
        Assert.True(Dot(u, ofU) > 0);
    }

    // Power iterations on BK find its largest eigenvalue, which is where M would fall below K.
    [Theory]
    [MemberData(nameof(Stencils.Names), MemberType = typeof(Stencils))]
    public void ItsMetricIsAboveK(string name)
    {
        var cycle = new Cycle(Stencils.Named(name));
        double[] pull = cycle.InRange(seed: 3);
        double largest = 0;
        for (int step = 0; step < 25; step++)
        {
            double[] move = cycle.Apply(pull);
            double[] next = cycle.TimesK(move);
            largest = Math.Max(largest, Dot(move, next) / Dot(move, pull));
            pull = next;
        }

        Assert.InRange(largest, 0.5, 1 + 1e-9);
    }

    // The larger grids have bands and separators.
    [Theory]
    [InlineData(16, 16, 1)]
    [InlineData(191, 210, 1)]
    [InlineData(400, 3, 1)]
    [InlineData(3, 400, 1)]
    [InlineData(130, 129, 30)]
    [InlineData(130, 129, 0.03)]
    public void ItCutsAnyErrorOfAPoissonProblemWhateverTheShapeAndSpacing(int rows, int columns, double rowGain)
    {
        Problem problem = Problem.Over(rows, columns)
            .F(1e-5 * SquaredL2.Around(Stencils.Noise(1, rows, columns)))
            .G(Stencil((0, 0, -rowGain), (1, 0, rowGain)) >> SquaredL2)
            .G(Gradient1D >> SquaredL2);
        var cycle = new Cycle(problem);
        double[] error = [.. Stencils.Noise(2, rows, columns)];
        double first = Dot(error, cycle.TimesK(error));
        for (int step = 0; step < 8; step++) TensorPrimitives.Subtract<double>(error, cycle.Apply(cycle.TimesK(error)), error);

        Assert.InRange(Math.Sqrt(Dot(error, cycle.TimesK(error)) / first), 0, Math.Pow(0.45, 8));
    }

    private static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    /// <summary>The cycle of a problem at fixed steps, and its K from the scheme's own products.</summary>
    private sealed class Cycle
    {
        private readonly Engine<double> engine;
        private readonly Field[] point;
        private readonly Field[] product;
        private readonly Routine cycle;
        private readonly Routine multiply;

        public Cycle(Problem problem)
        {
            Solver<double> solver = problem.M1(Metric.Multigrid).Interpret();
            solver.Solve(new SolveOptions { MaxIterations = 0, Tolerance = 0 });
            engine = solver.Problem.Engine;
            MultigridScheme scheme = solver.Problem.Plan.Multigrid;
            (point, product) = (solver.Problem.Plan.Model.X, solver.Problem.Plan.Measurement.Best);

            Expr[] steps = [.. scheme.Parts.Select((part, place) => part.Step.Is(1) ? 1 : (Expr)(0.5 + place))];
            cycle = new Routine("Cycle", [scheme.CycleOn(point, "a cycle", steps)]);
            multiply = RoutineBuilder.Build(new Storage(), "TimesK", routine =>
            {
                foreach (Field field in product) routine.Set("zero", (field, Each.Zeros(field.Space)));
                foreach ((CyclePart part, Expr step) in scheme.Parts.Zip(steps)) WritePart(routine, part, step);
            });
        }

        public double[] InRange(int seed) =>
            TimesK([.. Stencils.Noise(seed, point.Sum(field => engine.Bound.SizeOf(field.Space))).Select(entry => entry - 0.5)]);

        public double[] Apply(double[] right) => Run(cycle, right, point);

        public double[] TimesK(double[] x) => Run(multiply, x, product);

        private double[] Run(Routine routine, double[] input, Field[] output)
        {
            engine.Transfer.Write(point, input);
            engine.Run(routine);
            return engine.ReadDoubles(output);
        }

        private void WritePart(RoutineBuilder routine, CyclePart part, Expr step)
        {
            TermProducts products = part.Products;
            Expr[] image = step * part.Shares * products.Forward(routine, point);
            if (products.Image is { } whole) routine.Set("its share", (whole, image));
            Expr[][] pull = products.Image is null ? products.Map.Backward(image) : products.Backward(routine, products.Image);
            foreach (int j in products.Map.Variables) routine.Set("add it", (product[j], product[j].Values + pull[j]));
        }
    }
}
