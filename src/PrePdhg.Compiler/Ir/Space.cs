namespace PrePdhg.Compiler.Ir;

/// <summary>A grid whose points line up across arrays, so that one loop can visit them all.</summary>
internal sealed class Domain(int id)
{
    /// <summary>The id of a domain that stands for all levels of a multigrid hierarchy, and is no grid of the model.</summary>
    public const int OfLevels = -1;

    public int Id { get; } = id;

    /// <summary>How many trailing axes stencils reach along.</summary>
    public int Rank { get; set; }

    /// <summary>The cell after which every colouring on this grid repeats. Rows are stored by column modulo its width.</summary>
    public Offset Period { get; set; } = Offset.One;
}

/// <summary>A shape as far as code depends on it: leading axes of known length over a grid of unknown size.</summary>
internal sealed class Space
{
    private Space? merged;

    /// <summary>The one space that stands for all that were found to be the same.</summary>
    public Space Root => merged?.Root ?? this;

    public int[] Axes { get; set; } = [];

    /// <summary>Whether it holds complex numbers. Its first axis is then their real and imaginary parts.</summary>
    public bool IsComplex { get; private init; }

    /// <summary>The known axes as the user counts them.</summary>
    public int[] DeclaredAxes => IsComplex ? [.. Axes.Skip(1)] : Axes;

    public Domain Domain { get; set; } = null!;

    /// <summary>How many values each grid point holds.</summary>
    public int Components => Axes.Aggregate(1, (product, length) => product * length);

    public static Space Of(bool isComplex) => new() { IsComplex = isComplex, Axes = isComplex ? [2] : [] };

    public void Merge(Space other)
    {
        if (other.Root != Root) other.Root.merged = Root;
    }
}
