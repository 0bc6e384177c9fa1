namespace PrePdhg.Blocks.Stacking;

/// <summary>About how many times further x can move than Kx shows, for each part of K.</summary>
internal static class Conditioning
{
    /// <summary>A column that is nearer than this to the span of others depends on them exactly, in a part of few columns.</summary>
    private const double Dependent = 1e-14;

    /// <summary>Beyond so many columns the rounding of a sine grows with the root of their count.</summary>
    private const double FewColumns = 512;

    /// <summary>It keeps pivots from zero, and is so faint that no chain of columns can magnify it to a sine.</summary>
    private const double Damping = 1e-80;

    /// <summary>The inverse of the least sine between a column and those before it, of the columns that do not depend on them.</summary>
    public static double[] Of(FactorPlan plan, Units units)
    {
        int columns = plan.K.Columns;
        var factor = new WeightedFactor(plan);
        factor.Weigh([.. units.OfRow.Select((unit, row) => row < columns ? 0 : 1 / (unit * unit))], Damping);

        var counts = new int[units.Parts.Count];
        for (int j = 0; j < columns; j++) counts[units.Parts.Of(j)]++;

        bool IsIndependent(int column, double sine) =>
            sine > Dependent * Math.Sqrt(Math.Max(counts[units.Parts.Of(column)] / FewColumns, 1));

        var isDeficient = new bool[counts.Length];
        for (int j = 0; j < columns; j++) isDeficient[units.Parts.Of(j)] |= !IsIndependent(j, factor.SineOf(j));

        // Where columns are to spare, those eliminated first may be a poor basis by chance. Only a whole row of R shows a faint direction.
        double[] ofRows = factor.LargestInRows();
        double[] conditioning = Array.ConvertAll(counts, _ => 1.0);
        for (int j = 0; j < columns; j++)
        {
            int part = units.Parts.Of(j);
            double sine = isDeficient[part] ? ofRows[j] : factor.SineOf(j);
            if (IsIndependent(j, sine)) conditioning[part] = Math.Max(conditioning[part], 1 / sine);
        }

        return conditioning;
    }
}
