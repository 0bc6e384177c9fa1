namespace PrePdhg.Compiler.Ir;

/// <summary>A step on the grid, in slices, rows and columns. It also serves as a period.</summary>
internal readonly record struct Offset(int Z, int Y, int X)
{
    public static Offset One => new(1, 1, 1);

    public int Volume => Z * Y * X;

    public static Offset operator +(Offset a, Offset b) => new(a.Z + b.Z, a.Y + b.Y, a.X + b.X);

    public static Offset operator -(Offset a, Offset b) => new(a.Z - b.Z, a.Y - b.Y, a.X - b.X);

    public static Offset operator -(Offset a) => default(Offset) - a;

    /// <summary>The unit step along one of the last <paramref name="rank"/> axes.</summary>
    public static Offset Along(int axis, int rank) => (rank - axis) switch { 1 => new(0, 0, 1), 2 => new(0, 1, 0), _ => new(1, 0, 0) };

    public static int Modulo(int value, int period) => ((value % period) + period) % period;

    public static int Floor(int value, int period) => (value - Modulo(value, period)) / period;

    public Offset Modulo(Offset period) => new(Modulo(Z, period.Z), Modulo(Y, period.Y), Modulo(X, period.X));

    /// <summary>The cell this offset falls in, for cells of size <paramref name="period"/>.</summary>
    public Offset Cell(Offset period) => new(Floor(Z, period.Z), Floor(Y, period.Y), Floor(X, period.X));

    /// <summary>The points of one cell, columns slowest: work that crosses columns then comes last and splits the fewest loops.</summary>
    public Offset[] Residues()
    {
        var residues = new Offset[Volume];
        for (int i = 0; i < residues.Length; i++) residues[i] = new(i / Y % Z, i % Y, i / (Y * Z));
        return residues;
    }

    public override int GetHashCode() => (((Z * 1021) + Y) * 1021) + X;
}

/// <summary>A box of offsets. A masked value counts only at points where the whole box lies on the grid.</summary>
internal readonly record struct Reach(Offset Low, Offset High)
{
    public static Reach Spanning(Offset offset) => default(Reach).With(new(offset, offset));

    public Reach With(Reach other) => new(
        new(Math.Min(Low.Z, other.Low.Z), Math.Min(Low.Y, other.Low.Y), Math.Min(Low.X, other.Low.X)),
        new(Math.Max(High.Z, other.High.Z), Math.Max(High.Y, other.High.Y), Math.Max(High.X, other.High.X)));

    public Reach Shifted(Offset by) => new(Low + by, High + by);

    public override int GetHashCode() => (Low.GetHashCode() * 31) + High.GetHashCode();
}
