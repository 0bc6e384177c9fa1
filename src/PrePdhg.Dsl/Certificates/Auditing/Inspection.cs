using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Distributed;
using PrePdhg.Numerics;

namespace PrePdhg.Certificates.Auditing;

/// <summary>Judges a point and its multipliers row by row and column by column, and keeps what a repair starts from.</summary>
/// <param name="problem">The problem.</param>
/// <param name="scales">Its scales.</param>
/// <param name="epsilon">The unit roundoff of the precision that x is kept in.</param>
internal sealed class Inspection(RowProblem problem, RowScales scales, double epsilon)
{
    /// <summary>Entries under this share of a tolerance times the largest are what is left of zeros, and have no say in a median.</summary>
    private const double Remnant = 1e-3;

    /// <summary>A bound of zero counts as this share of its row's size when rows are pooled.</summary>
    private const double LeastBound = 1e-2;

    /// <summary>An entry of x beyond this many times the longest ordinary move follows an outlier, and counts as no larger.</summary>
    private const double UsualReach = 10;

    private readonly RowSystem k = problem.K;
    private readonly AllReduce allReduce = problem.AllReduce;
    private readonly double[] nearest = new double[problem.Rows];
    private readonly double[] work = new double[problem.Rows];
    private readonly double[] floors = new double[problem.Rows];
    private readonly double[] residual = new double[problem.Columns];
    private readonly double[] columnSizes = new double[problem.Columns];
    private readonly double[] columnWork = new double[problem.Columns];

    public RowProblem Problem => problem;

    public RowScales Scales => scales;

    public double Epsilon => epsilon;

    /// <summary>Two arrays over the rows and one over the columns, which mean nothing between inspections and are free to borrow.</summary>
    public (double[] Rows, double[] OtherRows, double[] Columns) Scratch => (work, floors, columnWork);

    public Image Image { get; } = new(problem.Rows);

    /// <summary>|K||x|.</summary>
    public double[] Sizes { get; } = new double[problem.Rows];

    /// <summary>Points near Kx, and slopes near the multipliers that the functions really have there.</summary>
    public Pair Contact { get; } = new(problem.Rows);

    /// <summary>The multipliers as they were given.</summary>
    public double[] Multipliers { get; private set; } = [];

    public Touch Touch { get; private set; } = null!;

    /// <summary>How far each entry of x may still be from a solution. No constant in a variable changes it.</summary>
    public double[] Distances { get; } = new double[problem.Columns];

    public double Tolerance { get; private set; }

    public double Objective { get; private set; }

    /// <summary>The sum of the sizes of the objective's parts.</summary>
    public double Magnitude { get; private set; }

    public Findings Inspect(double[] x, double[] w, double[] penalties, double tolerance)
    {
        Multipliers = w;
        Tolerance = tolerance;
        Touch = new Touch(Image.High, Contact.Point, penalties);
        k.Apply(x, Image);
        k.RowSizes(x, Sizes);
        AddDataRounding();
        TakeDistances(x);

        Reading value = problem.Evaluate(Image.High, Image.Low, nearest);
        Objective = value.Value;
        Magnitude = value.Magnitude;
        problem.Step(Image.High, new Pair(Image.Low, w), penalties, Contact);
        Reading tangent = problem.Tangent(Touch, Contact.Slope, Contact.Slope);
        double tangentAtPoint = tangent.Value + allReduce.Dot(Contact.Slope, nearest);

        // Beyond a barrier no point nearby has a value near the one that was read, so no tolerance excuses the miss.
        RowMisses misses = JudgeRows(x, tolerance);
        if (value.Gauge > 0) misses = misses with { Worst = Math.Max(misses.Worst, 2 * tolerance) };

        double rounding = epsilon * (value.Magnitude + Leverage());
        double extent = (10 * Math.Abs(value.Value)) + rounding + misses.AtUsualPrices;
        bool isSmall = extent <= tolerance * scales.Objective && misses.Worst <= RoundingBudget.Zero * epsilon;
        if (isSmall) rounding += Sensitivity(value.Value) / RoundingBudget.Zero;

        // The rounding of the tangents excuses a bound below zero, and not an objective above it.
        bool isZero = isSmall && Math.Abs(value.Value) <= RoundingBudget.ZeroLevel(rounding);
        if (isSmall && HasSaneMultipliers()) rounding += epsilon * tangent.Magnitude;
        double dualResidual = JudgeColumns(tolerance);
        return new Findings
        {
            Objective = value.Value,
            Infeasibility = misses.Worst,
            WorstRow = misses.WorstRow,
            MissAgainstData = misses.AgainstData,
            Slack = misses.Slack,
            Complementarity = Math.Abs(value.Value - tangentAtPoint),
            DualResidual = dualResidual,
            DualSlack = allReduce.AbsoluteDot(residual, Distances),
            Rounding = rounding,
            IsZero = isZero,
        };
    }

    /// <summary>How far each row lies outside its domain.</summary>
    public double[] Misses() => [.. Image.Low.Zip(nearest, (point, inside) => point - inside)];

    private double Leverage() => allReduce.AbsoluteDot(Contact.Slope, Sizes);

    // Multipliers that have run off would make any gap look like rounding.
    private bool HasSaneMultipliers() =>
        allReduce.All(Contact.Slope.Zip(scales.Prices).All(row => Math.Abs(row.First) <= 1e6 * row.Second));

    private void AddDataRounding()
    {
        foreach (RowBlock block in problem.Blocks)
        {
            double share = problem.Data.Rounding + (block.Plan.HasSummedData ? RoundingBudget.Product * RowSystem.Epsilon : 0);
            if (share > 0) TensorPrimitives.MultiplyAdd(block.In(Sizes), share, block.In(Image.Error), block.In(Image.Error));
        }
    }

    private void TakeDistances(double[] x)
    {
        foreach (RowBlock variable in problem.Variables)
        {
            double mean = allReduce.Sum(CarefulSum.Of(variable.In(x))) / variable.WholeCount;
            for (int j = variable.Start; j < variable.Start + variable.Count; j++)
            {
                Distances[j] = Math.Min(Math.Abs(x[j]), Math.Abs(x[j] - mean)) + (scales.HasMove(j) ? scales.Moves[j] : 0);
            }
        }
    }

    // A row whose own entries all vanish still needs a size. It gets the one that it has at the median entry of x.
    private RowMisses JudgeRows(double[] x, double tolerance)
    {
        if (!problem.Blocks.Any(block => block.Function.HasDomain)) return default;

        Units units = k.Units;
        double SizeOf(int column)
        {
            double size = Math.Abs(x[column]) / units.OfRow[column];
            return scales.LongestMoveOf(units.Parts.Of(column)) is > 0 and var move ? Math.Min(size, UsualReach * move) : size;
        }

        double[] medians = units.Parts.Medians(row => row < x.Length ? SizeOf(row) : 0, Remnant * tolerance);
        for (int j = 0; j < x.Length; j++) columnWork[j] = medians[units.Parts.Of(j)] * units.OfRow[j];
        k.RowSizes(columnWork, floors);

        // A bound that is not zero is met for its own sake, down to the rounding of the other rows. Only the rows of a
        // picture, which are all of one kind and too many for a factor, share their floor.
        bool meetsEachBound = k is MatrixRows || problem.Data.Bound.Model.HasMatrix;
        double besideABound = meetsEachBound ? Math.Min(RoundingBudget.Zero * epsilon / tolerance, 1) : 1;
        for (int i = 0; i < k.Rows; i++)
        {
            double bound = Math.Abs(Image.High[i] + nearest[i]);
            bool isBoundZero = bound <= RoundingBudget.Zero * RowSystem.Epsilon * Sizes[i];
            work[i] = bound + Sizes[i] + (isBoundZero ? floors[i] : besideABound * floors[i]);
        }

        problem.Level(work);
        TakeCentredSizes();
        return AddUpMisses(tolerance);
    }

    // A constant in x excuses rounding, and nothing more.
    private void TakeCentredSizes()
    {
        k.RowSizes(Distances, floors);
        for (int i = 0; i < k.Rows; i++)
        {
            floors[i] = scales.HasMove(i) ? Math.Min(Math.Abs(Image.High[i] + nearest[i]) + floors[i], work[i]) : work[i];
        }

        problem.Level(floors);
    }

    // The work array holds the size of each row, and the floors its centred size.
    private RowMisses AddUpMisses(double tolerance)
    {
        (double worst, int worstRow) = (0, 0);
        double againstData = 0;
        CarefulSum slack = default;
        CarefulSum atUsualPrices = default;
        for (int i = 0; i < k.Rows; i++)
        {
            double miss = Math.Abs(Image.Low[i] - nearest[i]);
            if (miss == 0) continue;
            double share = Math.Max(miss / work[i], (miss - (RoundingBudget.Miss * epsilon * work[i])) / floors[i]);
            if (!(share <= worst)) (worst, worstRow) = (share, i);

            // A multiplier may not have grown yet, so what rounding cannot explain is also charged at the usual price.
            double unexplained = Math.Max(miss - Math.Min(RoundingBudget.Miss * epsilon * work[i], 10 * tolerance * scales.Moves[i]), 0);
            slack.Add((miss * Math.Abs(Multipliers[i])) + (unexplained * scales.Prices[i]));
            atUsualPrices.Add(miss * scales.Prices[i]);
            againstData = Math.Max(againstData, miss / scales.Moves[i]);
        }

        double worstOfAll = allReduce.Largest(worst);
        return new RowMisses(
            Math.Max(worstOfAll, PooledMiss()),
            (long)allReduce.Least(worst < worstOfAll ? double.PositiveInfinity : problem.Order.WholeOf(worstRow)),
            allReduce.Sum(slack),
            allReduce.Sum(atUsualPrices),
            allReduce.Largest(againstData));
    }

    // Rows whose terms cancel have sizes far above their bounds, so the misses together must be small for the bounds too.
    private double PooledMiss()
    {
        CarefulSum squaredMiss = default;
        CarefulSum squaredBound = default;
        foreach (RowBlock block in problem.Blocks.Where(block => block.Function.HasDomain))
        {
            for (int i = block.Start; i < block.Start + block.Count; i++)
            {
                double miss = Math.Max(Math.Abs(Image.Low[i] - nearest[i]) - (RoundingBudget.Miss * epsilon * work[i]), 0);
                double bound = Math.Max(Math.Abs(Image.High[i] + nearest[i]), LeastBound * floors[i]);
                squaredMiss.Add(miss * miss);
                squaredBound.Add(bound * bound);
            }
        }

        double missed = allReduce.Sum(squaredMiss);
        return missed == 0 ? 0 : Math.Sqrt(missed / allReduce.Sum(squaredBound));
    }

    private double JudgeColumns(double tolerance)
    {
        Units units = k.Units;
        double[] w = Contact.Slope;
        double[] medians = units.Parts.Medians(row => w[row] * units.OfRow[row], Remnant * tolerance);
        for (int i = 0; i < k.Rows; i++)
        {
            double usual = medians[units.Parts.Of(i)] / units.OfRow[i];
            work[i] = Math.Abs(w[i]) + usual + (epsilon * scales.Prices[i] / tolerance);
        }

        k.ColumnSizes(work, columnSizes);
        k.ApplyTransposed(w, residual);

        double worst = 0;
        for (int j = 0; j < k.Columns; j++)
        {
            if (residual[j] != 0) worst = Math.Max(worst, Math.Abs(residual[j]) / columnSizes[j]);
        }

        return allReduce.Largest(worst);
    }

    // What the objective gains when every row moves by its rounding. At a kink the multipliers do not tell.
    private double Sensitivity(double objective)
    {
        double gain = 0;
        foreach (double sign in (ReadOnlySpan<double>)[-1, 1])
        {
            TensorPrimitives.MultiplyAdd<double>(Sizes, sign * RoundingBudget.Miss * epsilon, Image.Low, work);
            gain += Math.Max(problem.Evaluate(Image.High, work, floors).Value - objective, 0);
        }

        return gain;
    }

    private readonly record struct RowMisses(double Worst, long WorstRow, double Slack, double AtUsualPrices, double AgainstData);
}
