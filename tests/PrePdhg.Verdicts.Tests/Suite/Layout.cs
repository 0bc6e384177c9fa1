namespace PrePdhg.Verdicts.Tests;

/// <summary>Where the entries of a matrix lie, or what shape a grid has.</summary>
internal enum Pattern
{
    /// <summary>One dense block, or a few rows of a grid.</summary>
    Block,

    /// <summary>One small block among empty columns.</summary>
    Padded,

    /// <summary>Small blocks along the diagonal, or a square grid.</summary>
    Tiled,

    /// <summary>The same, with each block reaching into the next.</summary>
    Linked,

    /// <summary>Differences of neighbours, with a few other rows.</summary>
    Chain,

    /// <summary>Blocks along the diagonal, and one row through all of them.</summary>
    Bordered,
}

/// <summary>The size and the pattern of a problem, and how it is twisted before its optimum is planted.</summary>
/// <param name="Pattern">Its pattern.</param>
/// <param name="Rows">The rows of a grid.</param>
/// <param name="Columns">Those of a grid or a matrix.</param>
internal sealed record Layout(Pattern Pattern, int Rows, int Columns)
{
    /// <summary>What is added to one entry of the planted point.</summary>
    public double Spike { get; init; }

    /// <summary>What scales the room beside inactive bounds, the depth of a contradiction and the rate of an escape.</summary>
    public double Margin { get; init; } = 1;

    /// <summary>The sum of a blur's taps, if that is nearly zero.</summary>
    public double? KernelSum { get; init; }

    public static Layout Small(Random random, bool isLarger)
    {
        int columns = random.Next(2, 9) + (isLarger ? 22 : 0);
        return new Layout(Pattern.Block, random.Next(2, 5) + (isLarger ? 20 : 0), columns);
    }

    /// <summary>With a count of unknowns between these, evenly spread on a log scale.</summary>
    public static Layout Wide(Random random, Family family, int least, int most)
    {
        int count = (int)(least * Math.Pow((double)most / least, random.NextDouble()));
        if (family < Family.Rof) return new Layout((Pattern)random.Next((int)Pattern.Padded, (int)Pattern.Bordered + 1), 1, count);

        bool isLong = random.Next(3) == 0 && family is not (Family.Deblur or Family.BlurAsTerm);
        int rows = !isLong ? (int)Math.Sqrt(count) : family is Family.TvL1 or Family.SlopeLimits ? 1 : 3;
        int columns = Math.Max(count / rows, (least + rows - 1) / rows);
        return new Layout(isLong ? Pattern.Chain : Pattern.Tiled, rows, columns);
    }
}
