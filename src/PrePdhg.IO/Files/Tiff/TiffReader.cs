using BitMiracle.LibTiff.Classic;

namespace PrePdhg.IO.Files;

/// <summary>Reads a TIFF image, stack or hyperstack, a strip or tile at a time.</summary>
internal static class TiffReader
{
    /// <summary>The mean step between neighbouring entries, of 1, above which a palette's indices are no levels.</summary>
    private const double RoughestLookUpTable = 0.06;

    public static NumericArray Read(Stream stream)
    {
        List<TiffPage> pages = TiffDirectoryReader.ReadPages(stream);
        TiffPage[] slices = SlicesOf(pages, stream.Length);
        TiffPage first = slices[0];
        StackDescription? description = first.Metadata.Where(entry => entry.Tag == TiffTag.IMAGEDESCRIPTION)
            .Select(entry => StackDescription.Parse(entry.Text, first, slices.Length))
            .FirstOrDefault(found => found is not null);

        if (description is { MayBeTruncated: true } && description.Pages > (double)slices.Length * first.Depth)
        {
            slices = first.Repeated(long.CreateSaturating(description.Pages), stream.Length)
                ?? throw TiffPage.Damaged($"it describes {description.Pages} images but holds {slices.Length}");
        }

        using var blocks = new TiffBlocks(stream, pages);
        bool hasLookUpTable = description is { IsImageJ: true } && IsSmooth(first.ColourMap);
        (NumericArray array, int colours) = Decode(blocks, slices, first.Depth == 1 ? description?.Places : null, hasLookUpTable);
        return TiffOrigin.Describe(array, first, colours, description, slices.Length * first.Depth);
    }

    private static TiffPage[] SlicesOf(List<TiffPage> pages, long fileLength)
    {
        pages.ForEach(page => page.CheckSize());
        TiffPage[] slices = [.. pages.Where(page => !page.IsThumbnailOrMask)];
        slices = slices.Length > 0 ? slices : [.. pages];
        TiffPage first = slices.FirstOrDefault() ?? throw TiffPage.Damaged("it has no pages");
        foreach (TiffPage page in slices)
        {
            page.CheckPixels(fileLength);
            if (!page.StacksWith(first))
            {
                throw new InvalidDataException(
                    $"page {pages.IndexOf(page) + 1} differs from the first in size or type, so the pages are not a stack");
            }
        }

        return slices;
    }

    private static bool IsSmooth(long[] map) =>
        map.Length > 1
            && map.Zip(map.Skip(1), (entry, next) => Math.Abs((double)entry - next)).Average() <= RoughestLookUpTable * map.Max();

    private static (NumericArray Array, int Colours) Decode(TiffBlocks blocks, TiffPage[] slices, int[]? places, bool hasLookUpTable)
    {
        TiffPage first = slices[0];
        TiffSamples widest = slices.Select(page => new TiffSamples(page, hasLookUpTable)).MaxBy(samples => samples.Colours)!;
        SampleFormat format = new TiffSamples(first, hasLookUpTable).Format;
        int depth = int.CreateSaturating((long)slices.Length * first.Depth);

        // Allocated once a block has decoded, which a file that overstates its size does not get to.
        var raster = new Lazy<Raster>(() =>
            new(depth, first.Height, first.Width, widest.Colours, first.HasAlpha, format, first.Orientation));
        byte[] buffer = Allocation.Zeros<byte>(slices.Max(page => page.BlockBytes(0)));
        foreach ((int index, TiffPage page) in slices.Index())
        {
            DecodePage(blocks, page, new TiffSamples(page, hasLookUpTable), (places?[index] ?? index) * first.Depth, buffer, raster);
        }

        if (first.IsPremultiplied) raster.Value.DivideByAlpha();
        return (raster.Value.Result with { IsColour = widest.IsColour }, widest.Colours);
    }

    private static void DecodePage(
        TiffBlocks blocks, TiffPage page, TiffSamples samples, int firstSlice, byte[] buffer, Lazy<Raster> raster)
    {
        int rowBytes = (int)page.BlockRowBytes;
        double[]? scratch = null;
        foreach ((int block, (int plane, int front, int top, int left)) in page.Blocks().Index())
        {
            blocks.Read(page, block, buffer, (int)page.BlockBytes(top));
            scratch ??= Allocation.Zeros<double>(Math.Min(page.BlockWidth, page.Width));
            Span<double> visible = scratch.AsSpan(0, Math.Min(scratch.Length, page.Width - left));
            int rows = Math.Min(page.BlockHeight, page.Height - top);
            int layers = Math.Min(page.BlockDepth, page.Depth - front);
            for (int line = 0; line < layers * rows; line++)
            {
                (int layer, int row) = Math.DivRem(line, rows);
                ReadOnlySpan<byte> bytes = buffer.AsSpan(((layer * page.BlockHeight) + row) * rowBytes, rowBytes);
                samples.Store(bytes, plane, visible, raster.Value, (firstSlice + front + layer, top + row, left));
            }
        }
    }
}
