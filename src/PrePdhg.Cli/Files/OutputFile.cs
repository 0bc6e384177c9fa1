namespace PrePdhg.Cli.Files;

/// <summary>A place for a result, checked before the time to compute it is spent.</summary>
internal sealed class OutputFile
{
    private readonly FileFormat format;

    private OutputFile(string path, FileFormat format)
    {
        Path = path;
        this.format = format;
    }

    public string Path { get; }

    public bool IsImage => format is FileFormat.Png or FileFormat.Tiff;

    public bool HoldsComplex => format is FileFormat.Npy or FileFormat.Cfl;

    /// <summary>Checks that the extension is known and the place is writable, and leaves nothing behind.</summary>
    public static OutputFile Reserve(string path)
    {
        FileFormat format = FormatDetector.ByExtension(path) switch
        {
            FileFormat known and (FileFormat.Png or FileFormat.Tiff or FileFormat.Npy or FileFormat.Cfl) => known,
            FileFormat.Table when path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) => FileFormat.Table,
            _ => throw new InputException($"{path}: an output's name must end in .png, .tif, .tiff, .npy, .cfl or .csv"),
        };
        AtomicFile.RequireWritable(path);
        return new OutputFile(path, format);
    }

    /// <summary>Refuses a shape that the format cannot hold. A colour shape includes its leading 3.</summary>
    public void RequireFits(int[] lengths, bool isColour)
    {
        int rank = lengths.Length - (isColour ? 1 : 0);
        string? limit = format switch
        {
            FileFormat.Png when rank != 2 => "PNG holds one 2-D image",
            FileFormat.Tiff when rank is not (2 or 3) => "TIFF holds a 2-D image or a stack of them",
            FileFormat.Table when isColour || rank is not (1 or 2) => "CSV holds one vector or one matrix",
            _ => null,
        };
        if (limit is not null)
        {
            string result = $"{(isColour ? "a colour" : "a")} result of shape [{string.Join(", ", lengths)}]";
            throw new InputException($"{Path}: {limit}, not {result}; use {(rank is 2 or 3 ? ".tif or .npy" : ".npy")}");
        }
    }

    /// <summary>Whether such samples are stored as integers, which span only [0, 1].</summary>
    public bool Clamps(SampleFormat samples) => format == FileFormat.Png || (format == FileFormat.Tiff && samples is SampleFormat.UInt8 or SampleFormat.UInt16);

    /// <summary>Replaces the file atomically.</summary>
    public void Write(NumericArray array)
    {
        if (array.Lengths.Aggregate(1L, (product, length) => product * length) != array.Values.Length
            || (array.IsColour && array.Lengths is not [3, ..]))
        {
            throw new ArgumentException("The lengths do not describe the values.", nameof(array));
        }

        RequireFits(array.Lengths, array.IsColour);
        if (format == FileFormat.Cfl)
        {
            Cfl.Write(Path, array);
            return;
        }

        Action<Stream, NumericArray> write = format switch
        {
            FileFormat.Png => PngWriter.Write,
            FileFormat.Tiff => TiffWriter.Write,
            FileFormat.Npy => NpyWriter.Write,
            _ => CsvWriter.Write,
        };
        AtomicFile.Replace(Path, stream => write(stream, array));
    }
}
