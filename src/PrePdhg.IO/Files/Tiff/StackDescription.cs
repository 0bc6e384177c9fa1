using System.Globalization;
using System.Text.Json;
using System.Xml;

namespace PrePdhg.IO.Files;

/// <summary>What a TIFF's description says about its pages: ImageJ's lines, OME's XML, or tifffile's JSON.</summary>
/// <param name="Axes">Those that the pages run over, the slowest first.</param>
internal sealed record StackDescription((AxisKind Kind, int Length)[] Axes)
{
    private const int MostAxes = 32;

    public double Pages => Axes.Aggregate(1.0, (product, axis) => product * axis.Length);

    public bool IsImageJ { get; init; }

    /// <summary>Whether only the first page need have tags.</summary>
    public bool MayBeTruncated { get; init; }

    public double? SliceSize { get; init; }

    /// <summary>The size of a pixel, where the resolution tags are not what gives it.</summary>
    public (double? Row, double? Column) PixelSize { get; init; }

    public string? Unit { get; init; }

    /// <summary>For each page, its place among the axes, where that is not its own number.</summary>
    public int[]? Places { get; init; }

    /// <summary>Null for free text. A description that cannot be understood is taken as such.</summary>
    public static StackDescription? Parse(string text, TiffPage page, int pages)
    {
        try
        {
            StackDescription? found = text.StartsWith("ImageJ=", StringComparison.Ordinal) ? OfImageJ(text)
                : text.StartsWith('{') ? OfJson(text, page)
                : text.StartsWith('<') && text.Contains("OME", StringComparison.Ordinal) ? OmeXml.Parse(text, page.Samples, pages)
                : null;
            return found is { Axes.Length: <= MostAxes } && found.Axes.All(axis => axis.Length > 0) ? found : null;
        }
        catch (Exception error)
            when (error is JsonException or XmlException or InvalidOperationException or FormatException or OverflowException)
        {
            return null;
        }
    }

    /// <summary>A description of axes that no input file described. ImageJ's has the voxel size, but takes few types and orders.</summary>
    public static string? Of(NumericArray array, bool hasAlpha)
    {
        (int Length, AxisKind Kind)[] axes = [.. array.Lengths.Zip(array.Kinds).Skip(array.IsColour ? 1 : 0).SkipLast(2)];
        if (axes is [] || (axes is [{ Kind: AxisKind.Slice or AxisKind.Unknown }] && array.Voxel?.Slice is null)) return null;

        string letters = string.Concat(axes.Select(axis => "QRCTZYX"[(int)axis.Kind]));
        bool suitsImageJ = !array.IsColour && !hasAlpha && array.Format is SampleFormat.UInt8 or SampleFormat.UInt16 or SampleFormat.Single;
        if (suitsImageJ && letters is "T" or "Z" or "C" or "TZ" or "TC" or "ZC" or "TZC") return ImageJText(axes, array.Voxel);

        int samples = (array.IsColour ? 3 : 1) + (hasAlpha ? 1 : 0);
        int[] shape = [.. axes.Select(axis => axis.Length), .. array.Lengths[^2..], .. Enumerable.Repeat(samples, samples > 1 ? 1 : 0)];
        string spacing = array.Voxel is { Slice: { } depth } voxel
            ? FormattableString.Invariant($", \"spacing\": {depth}, \"unit\": \"{JsonEncodedText.Encode(voxel.Unit ?? "pixel")}\"")
            : "";
        return $"{{\"shape\": [{string.Join(", ", shape)}], \"axes\": \"{letters}YX{(samples > 1 ? "S" : "")}\"{spacing}}}";
    }

    private static string ImageJText((int Length, AxisKind Kind)[] axes, Voxel? voxel)
    {
        static string KeyOf(AxisKind kind) => kind switch { AxisKind.Time => "frames", AxisKind.Slice => "slices", _ => "channels" };
        List<FormattableString> lines =
            [$"ImageJ=1.11a", $"images={axes.Aggregate(1, (product, axis) => product * axis.Length)}", $"hyperstack=true"];
        foreach ((int length, AxisKind kind) in axes) lines.Add($"{KeyOf(kind)}={length}");
        if (voxel?.Slice is { } depth) lines.Add($"spacing={depth}");
        if (voxel?.Unit is { } unit) lines.Add($"unit={(voxel.Metres == 1e-6 ? "um" : unit)}");
        return string.Concat(lines.Select(line => FormattableString.Invariant(line) + '\n'));
    }

    private static StackDescription OfImageJ(string text)
    {
        ILookup<string, string> values = text.Split('\n')
            .Select(line => line.Split('=', 2))
            .Where(pair => pair.Length == 2)
            .ToLookup(pair => pair[0], pair => pair[1].Trim());
        int Count(string key) => int.Parse(values[key].FirstOrDefault("1"), CultureInfo.InvariantCulture);

        var named = new StackDescription(
            [(AxisKind.Time, Count("frames")), (AxisKind.Slice, Count("slices")), (AxisKind.Channel, Count("channels"))]);
        string? unit = values["unit"].FirstOrDefault()?.Replace("\\u00B5", "µ", StringComparison.OrdinalIgnoreCase);

        // ImageJ leaves out a spacing of one unit.
        bool hasSpacing = double.TryParse(values["spacing"].FirstOrDefault(), CultureInfo.InvariantCulture, out double spacing);
        return named with
        {
            Axes = named.Pages == 1 ? [(AxisKind.Slice, Count("images"))] : named.Axes,
            IsImageJ = true,
            MayBeTruncated = true,
            SliceSize = hasSpacing ? Math.Abs(spacing) : unit is null ? null : 1,
            Unit = unit,
        };
    }

    private static StackDescription? OfJson(string text, TiffPage page)
    {
        using var document = JsonDocument.Parse(text);
        JsonElement? Member(string name, JsonValueKind kind) =>
            document.RootElement.TryGetProperty(name, out JsonElement value) && value.ValueKind == kind ? value : null;
        if (Member("shape", JsonValueKind.Array) is not { } list) return null;

        int[] shape = [.. list.EnumerateArray().Select(length => length.GetInt32())];
        string letters = Member("axes", JsonValueKind.String)?.GetString() ?? "";
        double pages = shape.Aggregate(1.0, (product, length) => product * length) / page.Height / page.Width / page.Samples;

        // The shape ends with the axes inside a page.
        List<(AxisKind, int)> axes = [];
        for (double product = 1; product < pages && axes.Count < shape.Length; product *= shape[axes.Count - 1])
        {
            axes.Add((KindOf(letters.ElementAtOrDefault(axes.Count)), shape[axes.Count]));
        }

        var found = new StackDescription([.. axes])
        {
            MayBeTruncated = Member("truncated", JsonValueKind.True) is not null,
            SliceSize = Member("spacing", JsonValueKind.Number)?.GetDouble(),
            Unit = Member("unit", JsonValueKind.String)?.GetString(),
        };
        return found.Pages == pages ? found : null;
    }

    private static AxisKind KindOf(char letter) => char.ToUpperInvariant(letter) switch
    {
        'T' => AxisKind.Time,
        'Z' or 'Y' or 'X' => AxisKind.Slice,
        'Q' or 'I' or '\0' => AxisKind.Unknown,
        'R' or 'M' => AxisKind.Series,
        _ => AxisKind.Channel,
    };
}
