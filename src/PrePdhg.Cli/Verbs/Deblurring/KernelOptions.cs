using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Verbs;

/// <summary>Reads a blur, and says where it is unlike one.</summary>
internal sealed class KernelOptions
{
    private const string GaussianPrefix = "gaussian:";
    private const string KernelForms = "a file, or gaussian:SIZE,SIGMA such as gaussian:9,2";

    private readonly Option<string> kernel =
        Declare.Value("--kernel", "K", $"The blur: {KernelForms}. Three axes make it a volume. An integer image is scaled to sum to 1.");
    private readonly Option<bool> normalize = Declare.Flag("--normalize", "Scale any kernel to sum to 1.");

    public Option[] All => [kernel, normalize];

    public string SourceOf(Given given) => given.Text(kernel) ?? throw new InputException($"deblur needs --kernel: {KernelForms}");

    /// <summary>One kernel of two axes or three, or one for each channel.</summary>
    public Tensor<double>[] Read(Session session, NumericArray blurred)
    {
        string source = SourceOf(session.Given);
        if (source.StartsWith(GaussianPrefix, StringComparison.OrdinalIgnoreCase)) return [Gaussian(session.Given, source, blurred)];

        NumericArray array = session.Inputs.Read(source);
        bool hasChannels = array is { IsColour: false } and ({ Lengths.Length: 4 } or { Kinds: [AxisKind.Channel, _, _] });
        if (!hasChannels) return [FromFile(session, source, array, blurred)];
        if (blurred.Lengths.Length == array.Lengths.Length && blurred.Lengths[0] == array.Lengths[0])
        {
            NumericArray like = Channels.Of(blurred, 0);
            return [.. Enumerable.Range(0, array.Lengths[0]).Select(each => FromFile(session, source, Channels.Of(array, each), like))];
        }

        throw new InputException($"{source} is {Shapes.Describe(array)}; a kernel must be one grey image, a 2-D array or a volume, "
            + $"or one of those for each channel of the input, which is {Shapes.Describe(blurred)}");
    }

    private static void RequireInside(int[] lengths, NumericArray blurred)
    {
        int[] grid = lengths.Length == 3 ? blurred.Lengths[^3..] : Shapes.AsGrid(blurred)[^2..];
        if (lengths.Zip(grid).Any(axis => axis.First > axis.Second))
        {
            throw new InputException($"the kernel, {Shapes.Describe(lengths)}, is larger than the image, {Shapes.Describe(grid)}");
        }
    }

    private static double[] WithUnitSum(double[] values)
    {
        double sum = values.Sum();
        return Array.ConvertAll(values, value => value / sum);
    }

    // As a transform leaves it: strongest at the first entry, and stronger at the last than in the middle.
    private static bool IsInACorner(double[] taps, int[] lengths)
    {
        int middle = lengths.Aggregate(0, (index, length) => (index * length) + (length / 2));
        return lengths[^1] >= 5 && taps[0] == taps.Max() && taps[lengths[^1] - 1] > 10 * Math.Abs(taps[middle]);
    }

    private Tensor<double> FromFile(Session session, string path, NumericArray array, NumericArray blurred)
    {
        if (array.IsColour || array.Lengths.Length > 3)
        {
            throw new InputException($"{path} is {Shapes.Describe(array)}; a kernel must be one grey image, a 2-D array or a volume");
        }

        if (array.Lengths.Length == 3 && blurred.Kinds is not [.., AxisKind.Slice or AxisKind.Unknown, _, _])
        {
            throw new InputException($"{path} is {Shapes.Describe(array)}, but the input has no slices; give one grey image or 2-D array");
        }

        bool isForASignal = array.Lengths.Length < 2 || (array.Lengths.Length == 2 && Shapes.IsVector(blurred));
        int[] lengths = isForASignal ? Shapes.AsGrid(array) : array.Lengths;
        RequireInside(lengths, blurred);
        if (Array.TrueForAll(array.Values, value => value == 0)) throw new InputException($"{path}: the kernel is all zeros");
        if (IsInACorner(array.Values, lengths))
        {
            session.Warn($"{path} has its peak in a corner, so the result will be rolled. The origin is its middle: apply fftshift to it.");
        }

        return Tensors.Wrap(Scaled(session, path, array), lengths);
    }

    private double[] Scaled(Session session, string path, NumericArray array)
    {
        double sum = array.Values.Sum();
        if (Shapes.IsIntegerImage(array) && Math.Abs(sum) < 0.5 / SampleType.Of(array.Format).FullScale)
        {
            throw new InputException($"{path}: an integer kernel is scaled to sum to 1, but this one sums to 0; save it as floats");
        }

        if (sum == 0 && session.Given.Has(normalize)) throw new InputException($"{path} sums to 0, so --normalize cannot scale it");
        if (Shapes.IsIntegerImage(array) || session.Given.Has(normalize)) return WithUnitSum(array.Values);

        if (sum > 4 || (sum < 0.25 && array.Values.Min() >= 0))
        {
            session.Warn($"{path} sums to {sum:G4}, so the result will be divided by that. --normalize scales it to sum to 1.");
        }

        return array.Values;
    }

    private Tensor<double> Gaussian(Given given, string source, NumericArray blurred)
    {
        if (Given.ParseList(source[GaussianPrefix.Length..]) is not [>= 1 and <= int.MaxValue and var size, > 0 and var sigma]
            || !double.IsInteger(size))
        {
            throw given.Refusal(kernel, KernelForms);
        }

        int[] lengths = [Shapes.IsVector(blurred) ? 1 : (int)size, (int)size];
        RequireInside(lengths, blurred);

        // Relative to the largest tap, so that a narrow kernel of even size does not underflow to zeros.
        double middle = (size - 1) / 2, nearest = middle % 1;
        double[] taps = [.. Enumerable.Range(0, (int)size)
            .Select(i => Math.Exp(((nearest * nearest) - ((i - middle) * (i - middle))) / sigma / sigma / 2))];
        return Tensors.Wrap(
            WithUnitSum(lengths[0] == 1 ? taps : [.. taps.SelectMany(down => taps.Select(across => down * across))]), lengths);
    }
}
