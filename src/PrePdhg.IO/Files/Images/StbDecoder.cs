using System.Runtime.InteropServices;
using StbImageSharp;

namespace PrePdhg.IO.Files;

/// <summary>Decodes PNG, JPEG and BMP. The library fills in what is missing, so callers check the file's structure first.</summary>
internal static unsafe class StbDecoder
{
    /// <summary>What the file's own header says, where the decoded pixels no longer show it.</summary>
    public sealed record Header(string Name, int Height, int Width, bool IsColour)
    {
        public bool IsSixteenBit { get; init; }

        public bool IgnoreAlpha { get; init; }

        public int Orientation { get; init; } = 1;
    }

    public static NumericArray Decode(Stream stream, Header header)
    {
        // The doubles, and the decoder's two copies of up to four samples a pixel.
        int colours = header.IsColour ? 3 : 1;
        Allocation.Require((double)header.Height * header.Width * colours, sizeof(double) + (header.IsSixteenBit ? 4 : 2));

        void* pixels = Load(stream, header, out int channels);
        try
        {
            bool hasAlpha = channels is 2 or 4 && !header.IgnoreAlpha;
            SampleFormat format = header.IsSixteenBit ? SampleFormat.UInt16 : SampleFormat.UInt8;
            var raster = new Raster(1, header.Height, header.Width, colours, hasAlpha, format, header.Orientation);
            double[] samples = new double[header.Width];
            for (int row = 0; row < header.Height; row++)
            {
                for (int channel = 0; channel < colours + (hasAlpha ? 1 : 0); channel++)
                {
                    long source = (long)row * header.Width * channels + (channel == colours ? channels - 1 : channel);
                    for (int column = 0; column < samples.Length; column++, source += channels)
                    {
                        samples[column] = header.IsSixteenBit ? ((ushort*)pixels)[source] / 65535.0 : ((byte*)pixels)[source] / 255.0;
                    }

                    raster.Store(channel, 0, row, 0, samples);
                }
            }

            return raster.Result;
        }
        finally
        {
            Marshal.FreeHGlobal((nint)pixels);
        }
    }

    private static void* Load(Stream stream, Header header, out int channels)
    {
        stream.Position = 0;
        var context = new StbImage.stbi__context(stream);
        int width = 0, height = 0, found = 0;
        void* pixels;
        try
        {
            // ImageResult would cut 16 bits to 8.
            pixels = header.IsSixteenBit
                ? StbImage.stbi__load_and_postprocess_16bit(context, &width, &height, &found, 0)
                : StbImage.stbi__load_and_postprocess_8bit(context, &width, &height, &found, 0);
        }
        catch (Exception error) when (error is not (IOException or OutOfMemoryException))
        {
            throw new InvalidDataException($"the {header.Name} data are damaged", error);
        }

        if (pixels is null)
        {
            throw new InvalidDataException(
                $"the {header.Name} data are truncated, damaged or too large ({StbImage.stbi__g_failure_reason})");
        }

        if (width != header.Width || height != header.Height || (header.IsColour && found < 3))
        {
            Marshal.FreeHGlobal((nint)pixels);
            throw new InvalidDataException($"the {header.Name} data do not match their header");
        }

        channels = found;
        return pixels;
    }
}
