using System.Xml;

namespace PrePdhg.IO.Files;

/// <summary>Reads the first image of an OME-TIFF's description.</summary>
internal static class OmeXml
{
    public static StackDescription? Parse(string text, int samples, int pages)
    {
        using var xml = XmlReader.Create(new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
        while (xml.Read() && xml.LocalName != "Pixels") continue;
        if (xml.GetAttribute("DimensionOrder") is not ['X', 'Y', _, _, _] order) return null;

        // Its count of channels includes the samples of a pixel.
        char[] letters = [.. order[2..].Reverse()];
        int[] lengths = Array.ConvertAll(letters, letter => (Whole(xml, $"Size{letter}") ?? 1) / (letter == 'C' ? samples : 1));
        string unit = xml.GetAttribute("PhysicalSizeXUnit") ?? "µm";
        var found = new StackDescription([.. letters.Select(KindOf).Zip(lengths)])
        {
            SliceSize = Size(xml, 'Z', unit),
            PixelSize = (Size(xml, 'Y', unit), Size(xml, 'X', unit)),
            Unit = xml.GetAttribute("PhysicalSizeX") is null ? null : unit,
        };
        return found.Pages == pages ? found with { Places = Places(xml, letters, lengths, pages) } : found;
    }

    private static AxisKind KindOf(char letter) => letter switch { 'T' => AxisKind.Time, 'Z' => AxisKind.Slice, _ => AxisKind.Channel };

    private static int? Whole(XmlReader xml, string name) => xml.GetAttribute(name) is { } text ? XmlConvert.ToInt32(text) : null;

    private static double? Size(XmlReader xml, char letter, string unit)
    {
        if (xml.GetAttribute($"PhysicalSize{letter}") is not { } text) return null;

        static double? Metres(string name) => new Voxel(null, 1, 1, name).Metres;
        string own = xml.GetAttribute($"PhysicalSize{letter}Unit") ?? "µm";
        return XmlConvert.ToDouble(text) * (own == unit ? 1 : Metres(own) / Metres(unit));
    }

    // Each TiffData element may put a run of pages anywhere.
    private static int[]? Places(XmlReader xml, char[] letters, int[] lengths, int pages)
    {
        int[] places = [.. Enumerable.Range(0, pages)];
        using XmlReader pixels = xml.ReadSubtree();
        for (long placed = 0; placed < pages && pixels.Read();)
        {
            if (pixels is not { NodeType: XmlNodeType.Element, LocalName: "TiffData" }) continue;

            int first = letters.Zip(lengths)
                .Aggregate(0, (place, axis) => (place * axis.Second) + (Whole(pixels, $"First{axis.First}") ?? 0));
            int? page = Whole(pixels, "IFD");
            int count = Whole(pixels, "PlaneCount") ?? (page is null ? pages : 1);
            if (page < 0 || count < 0 || (long)(page ?? 0) + count > pages) return null;

            for (int step = 0; step < count; step++) places[(page ?? 0) + step] = first + step;
            placed += count;
        }

        return places.Order().SequenceEqual(Enumerable.Range(0, pages)) ? places : null;
    }
}
