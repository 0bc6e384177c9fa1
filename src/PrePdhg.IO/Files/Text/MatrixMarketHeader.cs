using System.Globalization;

namespace PrePdhg.IO.Files;

/// <summary>The banner and the size line of a Matrix Market file.</summary>
/// <remarks>
/// <paramref name="Mirror"/> multiplies an entry across the diagonal: 1, -1, or 0 for a general matrix. <paramref name="Entries"/>
/// counts those listed.
/// </remarks>
internal sealed record MatrixMarketHeader(bool IsCoordinate, bool IsPattern, int Mirror, int Rows, int Columns, long Entries)
{
    public int CellsPerEntry => !IsCoordinate ? 1 : IsPattern ? 2 : 3;

    public static bool IsBanner(string text) =>
        text.AsSpan().TrimStart() is ['%', .. var rest]
            && rest.TrimStart("% ").StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);

    public static MatrixMarketHeader Parse(Line banner, Cells size)
    {
        string[] words = banner.Text.ToLowerInvariant().Replace('%', ' ').Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        if (words is not [_, "matrix", "coordinate" or "array", string field, string symmetry] || (field, words[2]) is ("pattern", "array"))
        {
            throw banner.Error("the banner must be like '%%MatrixMarket matrix coordinate real general'");
        }

        if (field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern"))
        {
            throw banner.Error($"{Line.Quote(field)} entries are not supported; use real, integer or pattern");
        }

        int mirror = symmetry switch
        {
            "general" => 0,
            "symmetric" or "hermitian" => 1,
            "skew-symmetric" => -1,
            _ => throw banner.Error($"{Line.Quote(symmetry)} is not general, symmetric or skew-symmetric"),
        };
        bool isCoordinate = words[2] == "coordinate";
        if (size.Count != (isCoordinate ? 3 : 2))
        {
            throw size.Line.Error(
                $"{Line.Quote(size.Line.Text)} must give the numbers of {(isCoordinate ? "rows, columns and entries" : "rows and columns")}");
        }

        long rows = Integer(size, 0, 1, Array.MaxLength);
        long columns = Integer(size, 1, 1, Array.MaxLength);
        if (mirror != 0 && rows != columns)
        {
            throw size.Line.Error($"a {symmetry} matrix must be square, not {rows} x {columns}");
        }

        long entries = isCoordinate ? Integer(size, 2, 0, long.MaxValue) : mirror == 0 ? rows * columns : rows * (rows + mirror) / 2;
        return new MatrixMarketHeader(isCoordinate, field == "pattern", mirror, (int)rows, (int)columns, entries);
    }

    public static long Integer(Cells cells, int column, long least, long most) =>
        long.TryParse(cells[column], NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) && value >= least && value <= most
            ? value
            : throw cells.Error(column, $"is not a whole number from {least} to {most}");
}
