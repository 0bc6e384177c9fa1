namespace PrePdhg.Verdicts.Tests;

/// <summary>Builds problems around a planted point that meets their optimality conditions, so the optimum is known.</summary>
internal sealed class TidyProblems(Random random, Layout layout)
{
    private static readonly Part Nothing = new(Core.None, []);

    private readonly Planter planter = new(random, layout.Margin);
    private readonly int columns = layout.Columns;
    private readonly int rows = layout.Rows;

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

    private static double[] Opposing(params double[][] slopes) => [.. slopes[0].Select((_, j) => -slopes.Sum(slope => slope[j]))];

    private static PlainMatrix Square(int size, Func<int, Cell[]> row) => new(size, [.. Enumerable.Range(0, size).Select(row)]);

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

    private Cell[][] Block(int height, int firstColumn, int width)
    {
        double EntryAt(int i, int j) => j == i % width ? planter.Sign() * planter.Positive() : planter.Chance(4) ? 0 : planter.Number();
        IEnumerable<Cell> RowAt(int i) => Enumerable.Range(0, width).Select(j => new Cell(firstColumn + j, EntryAt(i, j)));
        return [.. Enumerable.Range(0, height).Select(i => RowAt(i).Where(cell => cell.Value != 0).ToArray())];
    }

    // The height of each block follows from its width.
    private PlainMatrix Matrix(Func<int, int> height)
    {
        if (layout.Pattern == Pattern.Block) return new(columns, Block(height(columns), 0, columns));

        int width = layout.Pattern == Pattern.Padded ? random.Next(4, 60) : random.Next(3, 9);
        int step = layout.Pattern switch
        {
            Pattern.Padded => columns,
            Pattern.Linked => width - 1,
            Pattern.Chain => 50 * width,
            _ => width,
        };
        IEnumerable<int> starts = Enumerable.Range(0, 1 + ((columns - width) / step)).Select(tile => tile * step);
        return new(columns, [.. starts.SelectMany(start => Block(height(width), start, width))]);
    }

    // The rows that run through all of x.
    private PlainMatrix Spanned(PlainMatrix matrix) => layout.Pattern switch
    {
        Pattern.Chain => matrix.Above([.. Enumerable.Range(0, columns - 1).Select(Cell[] (j) => [new(j, -1), new(j + 1, 1)])]),
        Pattern.Bordered => matrix.Above(Block(1, 0, columns)),
        _ => matrix,
    };

    private double[] Spiked(double[] x)
    {
        if (layout.Spike != 0) x[1 + random.Next(layout.Pattern == Pattern.Padded ? 3 : x.Length - 1)] += layout.Spike;
        return x;
    }

    private Instance OnMatrix(Family family)
    {
        double[] x = Spiked([.. Enumerable.Range(0, columns).Select(j => j == 0 || planter.Chance(4) ? 0 : planter.Number())]);
        PlainMatrix a = Spanned(Matrix(width => random.Next(1, width + 5)));
        Sloped g = planter.Choose(LossOf(family), a.Times(x));
        PlainMatrix b = family is Family.OnAffineSet or Family.SquaresInF
            ? Matrix(width => random.Next(1, layout.Pattern == Pattern.Linked ? width - 1 : width))
            : new(columns, family == Family.InHalfSpace ? Block(1, 0, columns) : []);
        Sloped h = Inner(family, b.Times(x));
        Sloped f = Own(family, x);

        double[] wanted = Opposing(a.TransposeTimes(g.Slope), b.TransposeTimes(h.Slope), f.Slope);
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
        double[] x = Spiked([.. Enumerable.Range(0, columns).Select(_ => planter.Number())]);
        PlainMatrix others = Spanned(Matrix(width => width + random.Next(1, layout.Pattern == Pattern.Block ? 12 : 4)))
            .With((row, _) => [.. row.Where(cell => cell.Column < columns - 1), new Cell(columns - 1, 1)]);
        double[] slope = [.. others.Rows.Select(_ => planter.Chance(4) ? 0 : planter.Number())];
        slope[0] += 2 - slope.Sum();
        PlainMatrix a = others.Above(PlainMatrix.RowOf(others.TransposeTimes(slope).Select(sum => sum / 2)));
        return new Instance(family, [columns], Free(x), a, planter.Fit(loss, a.Times(x), [.. slope, -2]), new(columns, []), Nothing);
    }

    private Instance OnGrid(Family family)
    {
        int size = rows * columns;
        double[] levels = [0, planter.Number(), planter.Number()];
        double LevelAt(int j) => levels[j == 0 || planter.Chance(4) ? j % 3 : 3 * (j % columns) / columns];
        double[] x = Spiked([.. Enumerable.Range(0, size).Select(LevelAt)]);

        // Under a kernel whose taps cancel, only a picture without changes down its columns has a residual of ordinary size.
        bool isStriped = layout.KernelSum is not null;
        if (isStriped) x = [.. x.Select((_, j) => x[j % columns])];

        PlainMatrix a = Differences(downToo: family is not (Family.TvL1 or Family.SlopeLimits));
        double[] y = a.Times(x);
        Sloped g = family switch
        {
            Family.Rof or Family.Deblur => planter.Choose(Core.L21, y),
            Family.LipschitzFit => planter.Choose(Core.GroupBall, y),
            Family.SlopeLimits => planter.Box(y, hasEquations: true),
            _ => planter.Sparsity(y),
        };

        Sloped box = family is Family.Rof or Family.Cut ? planter.Box(x, hasEquations: false) : new Sloped(Free(x), new double[size]);
        if (isStriped) Array.Clear(g.Slope, 0, size);
        double[] wanted = Opposing(a.TransposeTimes(g.Slope), box.Slope);
        var instance = new Instance(family, [rows, columns], box.Part, a, g.Part, new(size, []), Nothing);
        return family switch
        {
            Family.Cut => instance with { F = box.Part.With((entry, j) => entry with { Cost = wanted[j] }) },
            Family.DataAsTerm =>
                instance with { B = Square(size, i => [new(i, 1)]), H = planter.Fit(Core.Squared, x, wanted) },
            Family.Deblur or Family.BlurAsTerm => WithBlur(instance, x, wanted),
            _ => instance with { F = Boxed(planter.Fit(family == Family.TvL1 ? Core.L1 : Core.Squared, x, wanted), box.Part) },
        };
    }

    private PlainMatrix Differences(bool downToo)
    {
        int size = rows * columns;
        Cell[][] Along(int step, Func<int, bool> hasNext) => Square(size, i => hasNext(i) ? [new(i, -1), new(i + step, 1)] : []).Rows;
        return new(size, [.. downToo ? Along(columns, i => i + columns < size) : [], .. Along(1, i => (i + 1) % columns > 0)]);
    }

    private Instance WithBlur(Instance instance, double[] x, double[] wanted)
    {
        double[] kernel = layout.KernelSum is { } sum ? [0, 1, sum - 1] : instance.Kernel;
        int SourceOf(int i, int tap) => (i / columns * columns) + ((i + 1 - tap + columns) % columns);
        PlainMatrix blur = Square(x.Length, i => PlainMatrix.Merged(kernel.Select((value, tap) => new Cell(SourceOf(i, tap), value))));
        double[] residual = layout.KernelSum is null ? Unblurred(blur, wanted) : [.. wanted.Chunk(columns).SelectMany(Integrated)];

        Entry[] entries = [.. blur.Times(x).Zip(residual, (value, r) => new Entry { Planted = value, Centre = value - r })];
        return instance with { B = blur, H = new Part(Core.Squared, entries), Kernel = kernel };
    }

    // The blur is symmetric and near the identity, so a fixed-point iteration inverts it.
    private static double[] Unblurred(PlainMatrix blur, double[] wanted)
    {
        double[] residual = wanted;
        for (int round = 0; round < 60; round++)
        {
            double[] blurred = blur.Times(residual);
            residual = [.. residual.Select((entry, i) => entry + wanted[i] - blurred[i])];
        }

        return residual;
    }

    // Solves rⱼ − (1 − sum)·rⱼ₊₁ = wantedⱼ round one row. What is wanted adds up to zero, and so must r.
    private double[] Integrated(double[] wanted)
    {
        double decay = 1 - layout.KernelSum.Value;
        var particular = new double[columns];
        for (int j = 1; j < columns; j++) particular[j] = (particular[j - 1] - wanted[j - 1]) / decay;
        double[] free = [.. particular.Select((_, j) => Math.Pow(decay, -j))];
        double share = particular.Sum() / free.Sum();
        return [.. particular.Zip(free, (own, other) => own - (share * other))];
    }

    // Two new rows whose sum, with a third, asks for 0 ≥ a positive number. Along a chain, the differences add up to it.
    private Instance WithContradiction(Instance program)
    {
        if (layout.Pattern == Pattern.Chain) return WithBrokenChain(program);

        var added = new PlainMatrix(columns, Block(2, 0, layout.Pattern == Pattern.Block ? columns : 4));
        if (layout.Spike != 0) added = added.With((row, _) => row.Where(cell => Math.Abs(program.F.Entries[cell.Column].Planted) <= 2));
        double[] y = added.Times(program.Planted);
        Cell[] sum = PlainMatrix.Merged(added.Rows.SelectMany(row => row));
        Entry[] entries =
        [
            new() { Planted = y[0], Lower = y[0], Upper = y[0] + 8 },
            new() { Planted = y[1], Lower = y[1], Upper = y[1] + 8 },
            new() { Planted = y[0] + y[1] - layout.Margin, Lower = y[0] + y[1] - 8, Upper = y[0] + y[1] - layout.Margin },
        ];
        return Contradicted(program, [.. added.Rows, sum], entries);
    }

    // No difference of the first stretch may fall below its planted value, and yet their sum must. The tolerance of each adds up.
    private Instance WithBrokenChain(Instance program)
    {
        int last = layout.Spike != 0 ? 1 : Math.Min(columns - 1, random.Next(1, 1000));
        IEnumerable<Cell[]> steps = Enumerable.Range(0, last).Select(Cell[] (j) => [new(j, -1), new(j + 1, 1)]);
        var added = new PlainMatrix(columns, [.. steps, [new(0, -1), new(last, 1)]]);
        double[] y = added.Times(program.Planted);
        double depth = layout.Margin * (1 + (last / 4) + (Math.Abs(y[^1]) / 4));
        IEnumerable<Entry> rising = y[..^1].Select(value => new Entry { Planted = value, Lower = value });
        return Contradicted(program, added.Rows, [.. rising, new Entry { Planted = y[^1] - depth, Upper = y[^1] - depth }]);
    }

    private static Instance Contradicted(Instance program, Cell[][] added, Entry[] entries) => program with
    {
        Family = Family.InfeasibleProgram,
        A = program.A.Above(added),
        G = program.G with { Entries = [.. program.G.Entries, .. entries] },
    };

    // Every bound in the way of one direction is lifted, and the cost falls along it.
    private Instance WithEscape(Instance program)
    {
        int moving = layout.Pattern == Pattern.Block || planter.Chance(2) ? columns : 4;
        double Heading(int j) => j == 0 || j >= moving ? 0 : j == 1 || layout.Pattern == Pattern.Chain ? 1 : planter.Number();
        double[] d = [.. Enumerable.Range(0, columns).Select(Heading)];
        double rate = program.F.Costs.Zip(d, (cost, entry) => cost * entry).Sum();
        static Part Opened(Part part, double[] direction) => part.With((entry, i) => entry with
        {
            Lower = direction[i] < 0 ? double.NegativeInfinity : entry.Lower,
            Upper = direction[i] > 0 ? double.PositiveInfinity : entry.Upper,
        });
        Part f = Opened(program.F, d).With((entry, j) => j == 1 ? entry with { Cost = entry.Cost - rate - layout.Margin } : entry);
        return program with { Family = Family.UnboundedProgram, F = f, G = Opened(program.G, program.A.Times(d)) };
    }
}
