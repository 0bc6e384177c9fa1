namespace PrePdhg.IO.Files;

/// <summary>Collects the rows of a decoder into upright planes, with alpha kept aside.</summary>
internal sealed class Raster
{
    private readonly NumericArray array;
    private readonly int pageSize;
    private readonly int planeSize;
    private readonly int origin;
    private readonly int rowStep;
    private readonly int columnStep;

    /// <summary>Allocates the planes for a stored size and an orientation from 1 to 8, as TIFF and Exif define it.</summary>
    public Raster(int depth, int height, int width, int colours, bool hasAlpha, SampleFormat format, int orientation = 1)
    {
        Colours = colours;
        double[] values = Allocation.Zeros<double>((double)Colours * depth * height * width);
        pageSize = height * width;
        planeSize = depth * pageSize;

        bool transposed = orientation is >= 5 and <= 8;
        (rowStep, columnStep) = transposed ? (1, height) : (width, 1);
        if (orientation is 2 or 3 or 7 or 8)
        {
            origin += (width - 1) * columnStep;
            columnStep = -columnStep;
        }

        if (orientation is 3 or 4 or 6 or 7)
        {
            origin += (height - 1) * rowStep;
            rowStep = -rowStep;
        }

        int[] lengths = transposed ? [width, height] : [height, width];
        lengths = depth > 1 ? [depth, .. lengths] : lengths;
        array = new NumericArray(values, colours > 1 ? [colours, .. lengths] : lengths, format, IsColour: colours == 3)
        {
            Axes =
            [
                .. Enumerable.Repeat(AxisKind.Channel, colours > 1 ? 1 : 0),
                .. Enumerable.Repeat(AxisKind.Slice, depth > 1 ? 1 : 0),
                AxisKind.Row,
                AxisKind.Column,
            ],
            Alpha = hasAlpha ? Allocation.Zeros<double>(planeSize) : null,
        };
    }

    /// <summary>The number of colour channels, which is also the index of the alpha channel.</summary>
    public int Colours { get; }

    public NumericArray Result => array;

    public void Store(int channel, int page, int row, int firstColumn, ReadOnlySpan<double> samples)
    {
        Span<double> plane = channel == Colours ? array.Alpha : array.Values.AsSpan(channel * planeSize, planeSize);
        int target = page * pageSize + origin + row * rowStep + firstColumn * columnStep;
        foreach (double sample in samples)
        {
            plane[target] = sample;
            target += columnStep;
        }
    }

    /// <summary>Undoes the multiplication of colours by alpha that some files store.</summary>
    public void DivideByAlpha()
    {
        for (int index = 0; array.Alpha is { } alpha && index < array.Values.Length; index++)
        {
            double opacity = alpha[index % planeSize];
            if (opacity > 0)
            {
                double value = array.Values[index] / opacity;
                array.Values[index] = array.Format is SampleFormat.UInt8 or SampleFormat.UInt16 ? Math.Min(value, 1) : value;
            }
        }
    }
}
