using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace PrePdhg.IO.Files;

/// <summary>
/// How a TIFF was laid out, and its tags. They are written back in their own byte order, which ImageJ's binary tags depend on.
/// </summary>
/// <param name="Lengths">The array's shape.</param>
/// <param name="First">The first page.</param>
/// <param name="Colours">The samples of a pixel, without alpha.</param>
/// <param name="Tags">Those that still hold for the samples as they are written.</param>
internal sealed partial record TiffOrigin(int[] Lengths, TiffPage First, int Colours, TiffEntry[] Tags) : Origin(Lengths)
{
    /// <summary>The description among the tags, if it fits the pages.</summary>
    public StackDescription? Description { get; init; }

    /// <summary>Gives the decoded pages their axes and metadata.</summary>
    public static NumericArray Describe(NumericArray array, TiffPage first, int colours, StackDescription? description, int pages)
    {
        (AxisKind Kind, int Length)[] stack = AxesOf(description, pages);
        (AxisKind Kind, int Length)[] axes =
        [
            .. Enumerable.Repeat((AxisKind.Channel, colours), colours > 1 ? 1 : 0),
            .. stack,
            (AxisKind.Row, array.Lengths[^2]),
            (AxisKind.Column, array.Lengths[^1]),
        ];

        int[] lengths = [.. axes.Select(axis => axis.Length)];
        bool isReshaped = first.Orientation is >= 5 and <= 8 || (first.Photometric == Photometric.PALETTE && array.IsColour);
        StackDescription? kept = description?.Pages == pages && !isReshaped ? description : null;
        bool isAlphaDoubtful = first.HasAlpha && (first.ExtraSamples is [0] || first.Planes > 1 || (first.Bits > 8 && array.IsColour));
        return array with
        {
            Lengths = lengths,
            Axes = [.. axes.Select(axis => axis.Kind)],
            Voxel = VoxelOf(first, description)?.Turned(first.Orientation),
            ColourProfile = first.Metadata.FirstOrDefault(entry => entry.Tag == TiffTag.ICCPROFILE)?.Bytes,
            Origin = new TiffOrigin(lengths, first, colours, [.. TagsToKeep(first, description, kept, pages)]) { Description = kept },
            IsAlphaDoubtful = isAlphaDoubtful,
            Warnings = description?.Pages > 1 && pages % description.Pages != 0
                ? [$"its description has {description.Pages} pages and the file {pages}, as in one file of several, so they are taken as one stack"]
                : [],
        };
    }

    private static (AxisKind Kind, int Length)[] AxesOf(StackDescription? description, int pages)
    {
        (AxisKind Kind, int Length)[] named = description is not null && pages % description.Pages == 0 ? description.Axes : [];
        int rest = named.Aggregate(pages, (left, axis) => left / axis.Length);
        (AxisKind Kind, int Length)[] axes =
            [.. named.Prepend((Kind: rest == pages ? AxisKind.Slice : AxisKind.Series, Length: rest)).Where(axis => axis.Length > 1)];
        return axes is [(AxisKind.Unknown, int length)] ? [(AxisKind.Slice, length)] : axes;
    }

    private static Voxel? VoxelOf(TiffPage page, StackDescription? description)
    {
        double? Size(TiffTag tag) => 1 / page.Metadata.FirstOrDefault(entry => entry.Tag == tag)?.Ratio(page.IsBigEndian);
        if (description is { PixelSize: ({ } row, { } column) }) return Voxel.Of(description.SliceSize, row, column, description.Unit);

        string? tagged = page.ResolutionUnit switch { 2 => "inch", 3 => "cm", _ => null };
        if (description is { Unit: not null } or { SliceSize: not null })
        {
            return Voxel.Of(
                description.SliceSize, Size(TiffTag.YRESOLUTION) ?? 1, Size(TiffTag.XRESOLUTION) ?? 1, description.Unit ?? tagged);
        }

        // One pixel to no unit is what writers put when they know nothing.
        return Voxel.Of(
            null, Size(TiffTag.YRESOLUTION), Size(TiffTag.XRESOLUTION), tagged) is { } voxel and not { Row: 1, Column: 1, Unit: null }
            ? voxel
            : null;
    }

    private static IEnumerable<TiffEntry> TagsToKeep(TiffPage first, StackDescription? found, StackDescription? kept, int pages)
    {
        bool isTurned = first.Orientation is >= 5 and <= 8;
        foreach (TiffEntry entry in first.Metadata)
        {
            if (entry.Tag == TiffTag.IMAGEDESCRIPTION && found is not null && StackDescription.Parse(entry.Text, first, pages) is not null)
            {
                if (kept is not null)
                {
                    yield return Outdated().IsMatch(entry.Text) ? TiffEntry.OfText(entry.Tag, Outdated().Replace(entry.Text, "")) : entry;
                }
            }
            else if (isTurned && entry.Tag is TiffTag.XRESOLUTION or TiffTag.YRESOLUTION)
            {
                yield return entry with { Tag = entry.Tag == TiffTag.XRESOLUTION ? TiffTag.YRESOLUTION : TiffTag.XRESOLUTION };
            }
            else if (entry.Tag != TiffTag.COLORMAP || kept is { IsImageJ: true })
            {
                yield return entry;
            }
        }
    }

    // Every page is written with its tags, into a file of another name.
    [GeneratedRegex(@"""truncated"":\s*true,\s*|,\s*""truncated"":\s*true|<(?:\w+:)?UUID\b[^<>]*>[^<>]*</(?:\w+:)?UUID>")]
    private static partial Regex Outdated();
}
