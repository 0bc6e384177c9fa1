using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class DeblurVerb() : Verb(
    "deblur",
    "Undoes a known blur: min L/2 |K*u - b|^2 + isotropic TV(u).",
    "blurred.png --kernel gaussian:9,2 --lambda 2000 --edges unknown -o sharp.png",
    LooseTolerance)
{
    private const string GaussianPrefix = "gaussian:";
    private const string KernelForms = "a file, or gaussian:SIZE,SIGMA such as gaussian:9,2";

    private readonly Argument<string> input =
        Declare.File("IN", "An image or a signal. Channels and slices are deblurred each on its own.");
    private readonly Option<string> output = Declare.Output("The result: .png, .tif, .nii, .npy or .csv.");
    private readonly Option<string> kernel =
        Declare.Value("--kernel", "K", $"The blur: {KernelForms}. An integer image is scaled to sum to 1.");
    private readonly Option<string> lambda = Declare.Value("--lambda", "L", "The weight of the data; less is smoother. Default: 1000.");
    private readonly Option<string> noise = NoiseSearch.Declared();
    private readonly Option<bool> box = Declare.Flag("--box", "Keep u between 0 and 1.");
    private readonly Option<string> edges = Declare.Choice(
        "--edges",
        "What lies outside the picture. Use unknown for a photograph. Default: periodic.",
        "periodic",
        "reflect",
        "unknown");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, kernel, lambda, noise, box, edges];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = given.NonNegative(lambda) ?? 1000;
        bool isBoxed = given.Has(box);
        EdgeRule rule = Enum.Parse<EdgeRule>(given.Choice(edges), ignoreCase: true);
        Method method = session.Settings.Method;
        string source = given.Text(kernel) ?? throw new InputException($"deblur needs --kernel: {KernelForms}");
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        NumericArray blurred = session.Inputs.Read(given.Text(input));
        file?.RequireFits(blurred.Lengths, blurred.IsColour);
        if (blurred.IsAlphaDoubtful) session.Warn($"{given.Text(input)}: its last sample is taken as alpha, and is kept as it is.");
        if (Shapes.HasChannelsLast(blurred))
        {
            session.Warn($"The blur acts on the last two axes of {Shapes.Describe(blurred.Lengths)}; save a colour image as [3, H, W].");
        }

        Tensor<double> b = Tensors.Wrap(blurred.Values, Shapes.AsGrid(blurred));
        Tensor<double> k = source.StartsWith(GaussianPrefix, StringComparison.OrdinalIgnoreCase)
            ? Gaussian(given, source, blurred)
            : ReadKernel(session, source, blurred);
        if (!given.Has(edges) && Seams.Show(b, k))
        {
            session.Warn("The picture's opposite edges do not match, so taking the blur as periodic will make it ring. Add --edges unknown or --edges reflect.");
        }

        Model ModelAt(double each) => rule == EdgeRule.Periodic
            ? Periodic(b, k, each, isBoxed, method)
            : WithEdges(b, k, each, rule, isBoxed).By(method);
        double[] Shown(double[] u) => rule == EdgeRule.Unknown ? WithoutMargin(u, b, k) : u;
        NoiseSearch? search = NoiseSearch.Read(session, noise, lambda, blurred.Values) is var (sigma, spread)
            ? new(sigma, first: spread / (4 * sigma * sigma))
            : null;
        var job = new Job(() => ModelAt(search?.Lambda ?? weight), u => session.Outputs.Save(file, blurred with { Values = Shown(u) }))
        {
            Spare = rule == EdgeRule.Unknown ? null : blurred.Values,
        };

        return search?.Drive(job, session, blurred.Values, u => Blur(u, b, k, rule), ModelAt) ?? job;
    }

    private static Model Periodic(Tensor<double> blurred, Tensor<double> kernel, double lambda, bool box, Method method) => new(
        () => Problems.Deblur(blurred, kernel, lambda, box, method),
        () => Problems.DeblurSolver(blurred, kernel, lambda, box, method),
        () => Problems.DeblurSolverSingle(blurred, kernel, lambda, box, method));

    private static Model WithEdges(Tensor<double> blurred, Tensor<double> kernel, double lambda, EdgeRule edges, bool box) => new(
        () => Problems.DeblurWithEdges(blurred, kernel, lambda, edges, box),
        () => Problems.DeblurWithEdgesSolver(blurred, kernel, lambda, edges, box),
        () => Problems.DeblurWithEdgesSolverSingle(blurred, kernel, lambda, edges, box));

    private static double[] Blur(double[] scene, Tensor<double> blurred, Tensor<double> kernel, EdgeRule edges)
    {
        nint[] shape = [.. blurred.Lengths];
        if (edges == EdgeRule.Unknown) (shape[^2], shape[^1]) = (shape[^2] + kernel.Lengths[0] - 1, shape[^1] + kernel.Lengths[1] - 1);
        return Tensors.Entries(Operators.Convolution(kernel, edges).Apply(Tensor.Create(scene, shape))).ToArray();
    }

    private static double[] WithoutMargin(double[] scene, Tensor<double> blurred, Tensor<double> kernel)
    {
        (int rows, int columns) = ((int)blurred.Lengths[^2], (int)blurred.Lengths[^1]);
        (int extraRows, int extraColumns) = ((int)kernel.Lengths[0] - 1, (int)kernel.Lengths[1] - 1);
        var picture = new double[blurred.FlattenedLength];
        for (int line = 0; line < picture.Length / columns; line++)
        {
            int sceneRow = (line / rows * (rows + extraRows)) + (line % rows) + (extraRows / 2);
            Array.Copy(scene, (sceneRow * (columns + extraColumns)) + (extraColumns / 2), picture, line * columns, columns);
        }

        return picture;
    }

    private static Tensor<double> ReadKernel(Session session, string path, NumericArray blurred)
    {
        NumericArray array = session.Inputs.Read(path);
        if (array.Lengths.Length > 2)
        {
            throw new InputException($"{path} is {Shapes.Describe(array)}; a kernel must be one grey image or a 2-D array");
        }

        int[] lengths = array.Lengths.Length < 2 || Shapes.IsVector(blurred) ? Shapes.AsGrid(array) : array.Lengths;
        RequireInside(lengths, blurred);
        if (Array.TrueForAll(array.Values, value => value == 0)) throw new InputException($"{path}: the kernel is all zeros");
        if (Shapes.IsIntegerImage(array) && Math.Abs(array.Values.Sum()) < 0.5 / SampleType.Of(array.Format).FullScale)
        {
            throw new InputException($"{path}: an integer kernel is scaled to sum to 1, but this one sums to 0; save it as floats");
        }

        return Tensors.Wrap(Shapes.IsIntegerImage(array) ? WithUnitSum(array.Values) : array.Values, lengths);
    }

    private static void RequireInside(int[] lengths, NumericArray blurred)
    {
        int[] grid = Shapes.AsGrid(blurred)[^2..];
        if (lengths[0] > grid[0] || lengths[1] > grid[1])
        {
            throw new InputException($"the kernel, {Shapes.Describe(lengths)}, is larger than the image, {Shapes.Describe(grid)}");
        }
    }

    private static double[] WithUnitSum(double[] values)
    {
        double sum = values.Sum();
        return Array.ConvertAll(values, value => value / sum);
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
