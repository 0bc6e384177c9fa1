namespace PrePdhg.Verdicts.Tests;

/// <summary>Builds small problems around a planted point that meets their optimality conditions, so the optimum is known.</summary>
internal sealed class TidyProblems(Random random, bool isLarge)
{
    public static readonly double[] Kernel = [0.125, 0.75, 0.125];

    private static readonly Part Nothing = new(Core.None, []);

    private readonly Planter planter = new(random);
    private readonly int columns = random.Next(2, 9) + (isLarge ? 22 : 0);
    private readonly int rows = random.Next(2, 5) + (isLarge ? 20 : 0);

    public Instance Create(Family family) => family switch
    {
        Family.InfeasibleProgram => WithContradiction(Create(Family.LinearProgram)),
        Family.UnboundedProgram => WithEscape(Create(Family.LinearProgram)),
        Family.LeastSquaresFit => Regression(family, Core.Squared),
        Family.MedianFit => Regression(family, Core.L1),
        Family.HuberFit => Regression(family, Core.Huber),
        >= Family.Rof => OnGrid(family),
        _ => OnMatrix(family),
    };

    private static double[] Pull(double[][] matrix, double[] slope, int count) =>
        [.. Enumerable.Range(0, count).Select(j => matrix.Zip(slope, (row, z) => row[j] * z).Sum())];

    private static double[] Opposing(params double[][] slopes) => [.. slopes[0].Select((_, j) => -slopes.Sum(slope => slope[j]))];

    private static double[][] Tabulate(int height, int width, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, height).Select(i => Enumerable.Range(0, width).Select(j => entry(i, j)).ToArray())];

    private static Part Boxed(Part part, Part box) =>
        part.With((entry, j) => entry with { Lower = box.Entries[j].Lower, Upper = box.Entries[j].Upper });

    private static Part Free(double[] x) => new(Core.None, [.. x.Select(value => new Entry { Planted = value })]);

    private static Core LossOf(Family family) => family switch
    {
        Family.LinearProgram or Family.QuadraticProgram => Core.None,
        Family.Svm => Core.Hinge,
        Family.LogisticFit => Core.Logistic,
        Family.PoissonFit => Core.Poisson,
        Family.OwnLoss => Core.SquaredHinge,
        Family.ConjugateLoss => Core.SoftDual,
        Family.NormFit => Core.L2,
        Family.MinimaxFit => Core.MaxNorm,
        Family.BallConstraint => Core.L2Ball,
        Family.L1BallConstraint => Core.L1Ball,
        Family.OnSimplex or Family.OnAffineSet or Family.SquaresInF => Core.L1,
        _ => Core.Squared,
    };

    private double[][] Matrix(int height) =>
        Tabulate(height, columns, (i, j) =>
            j == i % columns ? planter.Sign() * planter.Positive() : planter.Chance(4) ? 0 : planter.Number());

    private Instance OnMatrix(Family family)
    {
        double[] x = [.. Enumerable.Range(0, columns).Select(j => j == 0 || planter.Chance(4) ? 0 : planter.Number())];
        double[][] a = Matrix(random.Next(1, columns + 5));
        Sloped g = planter.Choose(LossOf(family), Instance.Times(a, x));
        double[][] b = family is Family.OnAffineSet or Family.SquaresInF ? Matrix(random.Next(1, columns))
            : family == Family.InHalfSpace ? Matrix(1)
            : [];
        Sloped h = Inner(family, Instance.Times(b, x));
        Sloped f = Own(family, x);

        double[] wanted = Opposing(Pull(a, g.Slope, columns), Pull(b, h.Slope, columns), f.Slope);
        Part closed = family == Family.QuadraticProgram
            ? Boxed(planter.Fit(Core.Squared, x, wanted), f.Part)
            : f.Part.With((entry, j) => entry with { Cost = wanted[j] });
        return new Instance(family, [columns], closed, a, g.Part, b, h.Part);
    }

    private Sloped Own(Family family, double[] x)
    {
        if (family is Family.OnSimplex or Family.InBall) return planter.Choose(family == Family.InBall ? Core.L2Ball : Core.Simplex, x);
        if (family > Family.InBall) return new Sloped(Free(x), new double[columns]);

        Sloped box = planter.Box(x, hasEquations: false);
        if (family is < Family.Lasso or > Family.ConjugateLoss) return box;
        Sloped norm = planter.Sparsity(x);
        return new Sloped(Boxed(norm.Part, box.Part), [.. norm.Slope.Zip(box.Slope, (u, v) => u + v)]);
    }

    private Sloped Inner(Family family, double[] y)
    {
        double[] slope = [.. y.Select(_ => family != Family.InHalfSpace ? planter.Number() : planter.Chance(2) ? 0 : planter.Positive())];
        Entry[] entries = [.. y.Zip(slope, (value, u) => family switch
        {
            Family.OnAffineSet => new Entry { Planted = value, Lower = value, Upper = value },
            Family.InHalfSpace => new Entry { Planted = value, Upper = u == 0 ? value + 1 : value },
            _ => new Entry { Planted = value, Centre = value - u },
        })];
        return new Sloped(new Part(family == Family.SquaresInF ? Core.Squared : Core.None, entries), slope);
    }

    // The last row is the one that makes Aᵀz vanish, and the last column is the intercept's.
    private Instance Regression(Family family, Core loss)
    {
        double[] x = [.. Enumerable.Range(0, columns).Select(_ => planter.Number())];
        double[][] others = [.. Matrix(columns + random.Next(1, 12)).Select(double[] (row) => [.. row[..^1], 1])];
        double[] slope = [.. others.Select(_ => planter.Chance(4) ? 0 : planter.Number())];
        slope[0] += 2 - slope.Sum();
        double[][] a = [.. others, [.. Pull(others, slope, columns).Select(sum => sum / 2)]];
        return new Instance(family, [columns], Free(x), a, planter.Fit(loss, Instance.Times(a, x), [.. slope, -2]), [], Nothing);
    }

    private Instance OnGrid(Family family)
    {
        int size = rows * columns;
        double[] levels = [0, planter.Number(), planter.Number()];
        double[] x = [.. Enumerable.Range(0, size).Select(j => levels[j == 0 || planter.Chance(4) ? j % 3 : 3 * (j % columns) / columns])];
        double[][] a = Differences(downToo: family is not (Family.TvL1 or Family.SlopeLimits));
        double[] y = Instance.Times(a, x);
        Sloped g = family switch
        {
            Family.Rof or Family.Deblur => planter.Choose(Core.L21, y),
            Family.LipschitzFit => planter.Choose(Core.GroupBall, y),
            Family.SlopeLimits => planter.Box(y, hasEquations: true),
            _ => planter.Sparsity(y),
        };

        Sloped box = family is Family.Rof or Family.Cut ? planter.Box(x, hasEquations: false) : new Sloped(Free(x), new double[size]);
        double[] wanted = Opposing(Pull(a, g.Slope, size), box.Slope);
        var instance = new Instance(family, [rows, columns], box.Part, a, g.Part, [], Nothing);
        return family switch
        {
            Family.Cut => instance with { F = box.Part.With((entry, j) => entry with { Cost = wanted[j] }) },
            Family.DataAsTerm =>
                instance with { B = Tabulate(size, size, (i, j) => i == j ? 1 : 0), H = planter.Fit(Core.Squared, x, wanted) },
            Family.Deblur or Family.BlurAsTerm => WithBlur(instance, x, wanted),
            _ => instance with { F = Boxed(planter.Fit(family == Family.TvL1 ? Core.L1 : Core.Squared, x, wanted), box.Part) },
        };
    }

    private double[][] Differences(bool downToo)
    {
        int size = rows * columns;
        double[][] Along(int step, Func<int, bool> hasNext) =>
            Tabulate(size, size, (i, j) => !hasNext(i) ? 0 : j == i + step ? 1 : j == i ? -1 : 0);
        return [.. downToo ? Along(columns, i => i + columns < size) : [], .. Along(1, i => (i + 1) % columns > 0)];
    }

    // The blur is symmetric and near the identity, so a fixed-point iteration inverts it.
    private Instance WithBlur(Instance instance, double[] x, double[] wanted)
    {
        double Tap(int i, int j) => i / columns != j / columns
            ? 0
            : Kernel.Where((_, tap) => (i + tap - 1 + columns) % columns == j % columns).Sum();
        double[][] blur = Tabulate(x.Length, x.Length, Tap);
        double[] residual = wanted;
        for (int round = 0; round < 60; round++)
        {
            double[] blurred = Instance.Times(blur, residual);
            residual = [.. residual.Select((entry, i) => entry + wanted[i] - blurred[i])];
        }

        Entry[] entries = [.. Instance.Times(blur, x).Zip(residual, (value, r) => new Entry { Planted = value, Centre = value - r })];
        return instance with { B = blur, H = new Part(Core.Squared, entries) };
    }

    // Two new rows whose sum, with a third, asks for 0 ≥ a positive number.
    private Instance WithContradiction(Instance program)
    {
        double[][] added = Matrix(2);
        double[] y = Instance.Times(added, program.Planted);
        double[] sum = [.. added[0].Zip(added[1], (a, b) => a + b)];
        Entry[] entries =
        [
            new() { Planted = y[0], Lower = y[0], Upper = y[0] + 8 },
            new() { Planted = y[1], Lower = y[1], Upper = y[1] + 8 },
            new() { Planted = y[0] + y[1] - 1, Lower = y[0] + y[1] - 8, Upper = y[0] + y[1] - 1 },
        ];
        return program with
        {
            Family = Family.InfeasibleProgram,
            A = [.. program.A, .. added, sum],
            G = program.G with { Entries = [.. program.G.Entries, .. entries] },
        };
    }

    // Every bound in the way of one direction is lifted, and the cost falls along it.
    private Instance WithEscape(Instance program)
    {
        double[] d = [.. Enumerable.Range(0, columns).Select(j => j == 0 ? 0 : j == 1 ? 1 : planter.Number())];
        double rate = program.F.Costs.Zip(d, (cost, entry) => cost * entry).Sum();
        static Part Opened(Part part, double[] direction) => part.With((entry, i) => entry with
        {
            Lower = direction[i] < 0 ? double.NegativeInfinity : entry.Lower,
            Upper = direction[i] > 0 ? double.PositiveInfinity : entry.Upper,
        });
        Part f = Opened(program.F, d).With((entry, j) => j == 1 ? entry with { Cost = entry.Cost - rate - 1 } : entry);
        return program with { Family = Family.UnboundedProgram, F = f, G = Opened(program.G, Instance.Times(program.A, d)) };
    }
}
