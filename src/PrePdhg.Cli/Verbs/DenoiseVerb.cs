using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Files;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class DenoiseVerb() : Verb(
    "denoise", "Removes noise by total variation: min TV(u) + L |u - b|_1, or TV(u) + L/2 |u - b|^2.", "noisy.png --fidelity l2 --tv isotropic --lambda 10 -o clean.png")
{
    private readonly Argument<string> input = Declare.File("IN", "An image, a volume or a signal.");
    private readonly Option<string> output = Declare.Output("The result: .png, .tif, .npy or .csv.");
    private readonly Option<string> lambda = Declare.Value("--lambda", "L", "The weight of the data; less is smoother. Default: 1.");
    private readonly Option<string> noise = NoiseSearch.Declared();
    private readonly Option<string> fidelity = Declare.Choice("--fidelity", "l1 for impulse noise, l2 for Gaussian noise. Default: l1, or l2 with --noise.", "l1", "l2");
    private readonly Option<string> tv = TvOption();
    private readonly Option<string> axes = Declare.Choice("--axes", "What a 3-D array holds. Default: channels for a colour image, otherwise volume.", "volume", "channels", "slices");

    private enum Layout { Slices, Channels, Volume }

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, lambda, noise, fidelity, tv, axes];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = given.NonNegative(lambda) ?? 1;
        Fidelity distance = ReadFidelity(given);
        TotalVariation variation = ReadTv(given, tv);
        OutputFile? file = session.Reserve(given.Text(output));
        session.Rehearse(Plane(Tensors.Wrap(new double[8 * 128], [8, 128]), weight, distance, variation, session.Settings.Method));
        NumericArray noisy = ArrayReader.Read(given.Text(input));

        Layout layout = ReadLayout(session, noisy, variation);
        bool isInterleaved = layout == Layout.Channels && Shapes.HasChannelsLast(noisy);
        if (layout == Layout.Channels) noisy = isInterleaved ? Shapes.ChannelsFirst(noisy) : noisy with { IsColour = noisy.IsColour || noisy.Lengths is [3, _, _] };
        bool isCoupled = layout == Layout.Channels && variation == TotalVariation.Isotropic;
        if (isCoupled && noisy.Lengths is not [3, _, _])
        {
            throw new InputException($"isotropic TV couples the channels of [3, H, W] or [H, W, 3], not of {Shapes.Describe(noisy.Lengths)}; --axes slices denoises each on its own");
        }

        file?.RequireFits(noisy.Lengths, noisy.IsColour);
        Tensor<double> data = Tensors.Wrap(noisy.Values, layout == Layout.Slices ? Shapes.AsGrid(noisy) : noisy.Lengths);
        Method method = session.Settings.Method;
        Model ModelAt(double each) => layout == Layout.Volume ? Volume(data, each, distance, variation).By(method)
            : isCoupled ? Coupled(data, each, distance).By(method)
            : Plane(data, each, distance, variation, method);

        void Save(double[] u) => session.Save(file, isInterleaved && file is { IsImage: false } ? Shapes.ChannelsLast(noisy with { Values = u }) : noisy with { Values = u });
        NoiseSearch? search = NoiseSearch.Read(given, noise, lambda, noisy.Values) is var (sigma, _) ? new(sigma, first: 1 / sigma) : null;
        var job = new Job(() => ModelAt(search?.Lambda ?? weight), Save) { Spare = noisy.Values };
        return search?.Drive(job, session, noisy.Values, u => u, ModelAt) ?? job;
    }

    public static Model Plane(Tensor<double> noisy, double lambda, Fidelity fidelity, TotalVariation tv, Method method) => new(
        () => Problems.Denoise(noisy, lambda, fidelity, tv, method),
        () => Problems.DenoiseSolver(noisy, lambda, fidelity, tv, method),
        () => Problems.DenoiseSolverSingle(noisy, lambda, fidelity, tv, method));

    private static Model Volume(Tensor<double> noisy, double lambda, Fidelity fidelity, TotalVariation tv) => new(
        () => Problems.DenoiseVolume(noisy, lambda, fidelity, tv),
        () => Problems.DenoiseVolumeSolver(noisy, lambda, fidelity, tv),
        () => Problems.DenoiseVolumeSolverSingle(noisy, lambda, fidelity, tv));

    private static Model Coupled(Tensor<double> noisy, double lambda, Fidelity fidelity) => new(
        () => Problems.DenoiseColor(noisy, lambda, fidelity),
        () => Problems.DenoiseColorSolver(noisy, lambda, fidelity),
        () => Problems.DenoiseColorSolverSingle(noisy, lambda, fidelity));

    private Fidelity ReadFidelity(Given given)
    {
        if (!given.Has(noise)) return given.Choice(fidelity) == "l1" ? Fidelity.L1 : Fidelity.L2;
        return given.Has(fidelity) && given.Choice(fidelity) == "l1" ? throw new InputException("--noise is the size of Gaussian noise, so it needs --fidelity l2") : Fidelity.L2;
    }

    private Layout ReadLayout(Session session, NumericArray noisy, TotalVariation variation)
    {
        Given given = session.Given;
        if (given.Has(axes))
        {
            Layout asked = given.Choice(axes) switch { "volume" => Layout.Volume, "channels" => Layout.Channels, _ => Layout.Slices };
            return noisy.Lengths.Length >= 3 ? asked : throw new InputException($"--axes is for arrays of three or more axes, but {given.Text(input)} is {Shapes.Describe(noisy)}");
        }

        if (noisy.Lengths.Length < 3) return Layout.Slices;
        if (noisy is { IsColour: true, Lengths.Length: 3 }) return Layout.Channels;
        if (Shapes.HasChannelsLast(noisy)) session.Warn($"The shape {Shapes.Describe(noisy.Lengths)} is taken as a volume; for a colour image, add --axes channels.");
        if (noisy.IsColour && variation == TotalVariation.Isotropic) session.Warn("Each channel of a colour stack is denoised as a volume of its own, without coupling.");
        return Layout.Volume;
    }
}
