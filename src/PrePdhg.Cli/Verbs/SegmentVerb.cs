using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class SegmentVerb() : Verb(
    "segment",
    "Splits an image into foreground and background by a graph cut.",
    "photo.png --foreground 1,0,0 --background 0,0.5,0 -o mask.png")
{
    private readonly Argument<string> input = Declare.File("IN", "An image, or an array of shape [3, H, W] or [H, W, 3].");
    private readonly Option<string> output = Declare.Output("The mask as .png or .tif, or u before thresholding as .npy or .csv.");
    private readonly Option<string> alpha =
        Declare.Value("--alpha", "A", "The weight of the colours against the boundary's length. Default: 0.5.");
    private readonly Option<string> beta = Declare.Value("--beta", "B", "How much cheaper the boundary is along an edge. Default: 10.");
    private readonly Option<string> foreground =
        Declare.Value("--foreground", "r,g,b", "Its colour, from 0 to 1, or one grey level. Default: 0,0,1.");
    private readonly Option<string> background = Declare.Value("--background", "r,g,b", "Likewise. Default: 0,1,0.");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, alpha, beta, foreground, background];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double colourWeight = given.NonNegative(alpha) ?? 0.5;
        double edgeWeight = given.NonNegative(beta) ?? 10;
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        string path = given.Text(input);
        NumericArray read = session.Inputs.Read(path), image = AsColour(read, path);
        double[] inside = Colour(given, foreground, image) ?? [0, 0, 1], outside = Colour(given, background, image) ?? [0, 1, 0];
        if (read.Lengths.Length == 2 && !given.Has(foreground) && !given.Has(background))
        {
            throw new InputException(
                $"{path} is grey, and every grey is as near to the default blue as to the default green; give levels such as --foreground 1 --background 0");
        }

        Model SetUp()
        {
            (Tensor<double> unary, Tensor<double> edges) = SegmentationCosts.Of(
                Tensors.Wrap(image.Values, image.Lengths), inside, outside, colourWeight, edgeWeight);
            Method method = session.Settings.Method;
            return new(
                () => Problems.Segment(unary, edges, method),
                () => Problems.SegmentSolver(unary, edges, method),
                () => Problems.SegmentSolverSingle(unary, edges, method));
        }

        SampleFormat format = image.Format == SampleFormat.UInt16 ? image.Format : SampleFormat.UInt8;
        NumericArray Mask(double[] u) => file is { Format: FileFormat.Nifti }
            ? new(u, image.Lengths[1..], SampleFormat.Single, IsColour: false)
            {
                Voxel = read.Voxel,
                Origin = read.OriginAs<NiftiOrigin>()?.InFloats(),
            }
            : new(file is { IsImage: true } ? Threshold(u) : u, image.Lengths[1..], format, IsColour: false) { Voxel = read.Voxel };
        return new Job(SetUp, u => session.Outputs.Save(file, Mask(u)));
    }

    private static double[] Threshold(double[] u) => Array.ConvertAll(u, value => value > 0.5 ? 1.0 : 0.0);

    private static NumericArray AsColour(NumericArray array, string path) => array.Lengths switch
    {
        [3, _, _] => array,
        [_, _, 3] when !array.IsColour => Shapes.ChannelsFirst(array),
        [int rows, int columns] =>
            array with { Values = [.. array.Values, .. array.Values, .. array.Values], Lengths = [3, rows, columns] },
        _ => throw new InputException(
            $"{path} is {Shapes.Describe(array)}; segment needs one image, of shape [3, H, W], [H, W, 3] or [H, W]"),
    };

    private static double[]? Colour(Given given, Option<string> option, NumericArray image)
    {
        if (given.Text(option) is not { } text) return null;
        double[] colour = Given.ParseList(text) switch
        {
            [double grey] => [grey, grey, grey],
            [_, _, _] three => three,
            _ => throw given.Refusal(option, "three numbers such as 1,0.5,0, or one grey level"),
        };
        return Shapes.IsIntegerImage(image) && Array.Exists(colour, value => value > 1 || value < SampleType.Of(image.Format).Least)
            ? throw given.Refusal(option, "from 0 to 1 in each channel, as the image is; divide 8-bit values by 255")
            : colour;
    }
}
