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
    private readonly Argument<string> input =
        Declare.File("IN", "An image, a signal or a volume. What the kernel does not span is deblurred each on its own.");
    private readonly Option<string> output = Declare.Output("The result: .png, .tif, .nii, .npy or .csv.");
    private readonly KernelOptions kernel = new();
    private readonly Option<string> lambda =
        Declare.Value("--lambda", "L|auto", "The weight of the data; less is smoother. Default: 1000.");
    private readonly Option<string> noise = NoiseSearch.Declared();
    private readonly Option<bool> poisson = Declare.Flag("--poisson", "The input is counts: min L Poisson(K*u + B) + TV(u) on u >= 0.");
    private readonly Option<string> background = Declare.Value("--background", "B", "The mean count without any signal. Default: 0.");
    private readonly Option<string> spacing = SpacingOption.Declared();
    private readonly Option<bool> box = Declare.Flag("--box", "Keep u between 0 and 1.");
    private readonly Option<string> edges = Declare.Choice(
        "--edges",
        "What lies outside the picture. Use unknown for a photograph. Default: periodic.",
        "periodic",
        "reflect",
        "unknown");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, .. kernel.All, lambda, noise, poisson, background, spacing, box, edges];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = Fit.GivenWeight(session, lambda) ?? 1000;
        EdgeRule rule = Enum.Parse<EdgeRule>(given.Choice(edges), ignoreCase: true);
        kernel.SourceOf(given);
        RequireFittingOptions(given);
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        NumericArray blurred = session.Inputs.Read(given.Text(input));
        file?.RequireFits(blurred.Lengths, blurred.IsColour);

        Tensor<double>[] kernels = kernel.Read(session, blurred);
        void Save(double[] u) => session.Outputs.Save(file, blurred with { Values = u });
        Job OfChannel(int channel, Action<double[]> save) =>
            JobFor(session, Channels.Of(blurred, channel), kernels[channel], rule, weight, save);
        return kernels.Length == 1
            ? JobFor(session, blurred, kernels[0], rule, weight, Save)
            : Channels.InTurn(session, blurred, OfChannel, Save);
    }

    private Job JobFor(Session session, NumericArray blurred, Tensor<double> taps, EdgeRule rule, double weight, Action<double[]> save)
    {
        Given given = session.Given;
        double[]? voxel = SpacingOption.Read(given, spacing, given.Text(input), blurred, taps.Rank);
        var blur = new Blur(taps, rule, taps.Rank == 3 ? blurred.Lengths : Shapes.AsGrid(blurred), voxel);
        if (voxel is not null && !blur.IsOfVolumes && !given.Has(poisson))
        {
            throw new InputException("--spacing is for a kernel of three axes, or for --poisson");
        }

        Advise(session, blurred, blur);
        void Save(double[] u) => save(blur.WithoutMargin(u));
        return given.Has(poisson) ? OfCounts(session, blurred, blur, weight, Save) : OfLeastSquares(session, blurred, blur, weight, Save);
    }

    private void RequireFittingOptions(Given given)
    {
        if (given.Has(background) && !given.Has(poisson)) throw new InputException("--background is a count, so it needs --poisson");
        if (given.Has(poisson) && Array.Find<Option>([noise, box], given.Has) is { } other)
        {
            throw new InputException($"{other.Name} does not go with --poisson");
        }
    }

    private void Advise(Session session, NumericArray blurred, Blur blur)
    {
        Given given = session.Given;
        if (blurred.IsAlphaDoubtful) session.Warn($"{given.Text(input)}: its last sample is taken as alpha, and is kept as it is.");
        if (blur.IsOfVolumes)
        {
            if (given.Has(box)) session.Warn("A volume has no generated loops for --box, so this runs in the slower interpreter.");
            return;
        }

        if (Shapes.HasChannelsLast(blurred))
        {
            session.Warn($"The blur acts on the last two axes of {Shapes.Describe(blurred.Lengths)}; save a colour image as [3, H, W].");
        }

        if (!given.Has(edges) && Seams.Show(Tensors.Wrap(blurred.Values, blur.Grid), blur.Kernel))
        {
            session.Warn("The picture's opposite edges do not match, so taking the blur as periodic will make it ring. "
                + "Add --edges unknown or --edges reflect.");
        }
    }

    private Job OfLeastSquares(Session session, NumericArray blurred, Blur blur, double weight, Action<double[]> save)
    {
        Model ModelFor(double[] data, double each) => blur.ForLeastSquares(data, each, session.Given.Has(box), session.Settings.Method);
        var fit = new Fit(blurred.Values, ModelFor, result => blur.Of(result.Variable(0))) { WeighsData = true };
        if (NoiseSearch.Read(session, noise, lambda, fit.Data) is var (sigma, spread))
        {
            var search = new NoiseSearch(sigma, first: spread / (4 * sigma * sigma));
            return search.Drive(fit.At(search.Lambda, session, save), session, fit.Data, blur.Of, each => ModelFor(fit.Data, each));
        }

        if (!Fit.IsAutomatic(session, lambda)) return fit.At(weight, session, save);

        double level = Fit.NoiseOf(session, fit.Data, blur.Grid);
        double[] sample = DataSplit.Noise(fit.Data.Length, _ => level);
        return fit.By(new WeightSearch(DataSplit.ByNoise(fit.Data, sample), blur.AdjointOf(sample)), session, save);
    }

    private Job OfCounts(Session session, NumericArray blurred, Blur blur, double weight, Action<double[]> save)
    {
        double level = session.Given.NonNegative(background) ?? 0;
        double[] counts = Shapes.CountsOf(blurred);
        if (counts.Min() is < 0 and var least)
        {
            throw new InputException(
                $"{session.Given.Text(input)} goes down to {least:G4}, and counts are not negative; give the raw ones and --background");
        }

        double scale = SampleType.Of(blurred.Format).FullScale;
        void Save(double[] u) => save(Array.ConvertAll(u, value => value / scale));
        Model ModelFor(double[] data, double each) => blur.ForCounts(data, each, level).By(session.Settings.Method);
        double[] Seen(Result result) => Array.ConvertAll(blur.Of(result.Variable(0)), value => value + level);
        var fit = new Fit(counts, ModelFor, Seen) { WeighsData = true };
        if (!Fit.IsAutomatic(session, lambda)) return fit.At(weight, session, Save);

        // The noise of 2√counts is the root of the camera's gain, whatever their mean.
        double root = Fit.NoiseOf(session, Array.ConvertAll(counts, count => 2 * Math.Sqrt(count)), blur.Grid);
        double[] sample = DataSplit.Noise(counts.Length, i => root * Math.Sqrt(counts[i]));
        double mean = counts.Average();
        double[] pull = blur.AdjointOf(Array.ConvertAll(sample, value => value / mean));
        return fit.By(new WeightSearch(DataSplit.ByNoise(counts, sample, least: 0), pull), session, Save);
    }
}
