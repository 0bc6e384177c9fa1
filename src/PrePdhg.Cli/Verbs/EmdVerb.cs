using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Plotting;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class EmdVerb() : Verb(
    "emd",
    "Finds the earth mover's distance: min |m|_1,2 with div m = FROM - TO.",
    "from.png to.png --normalize -o flux.npy --picture flux.png",
    LooseTolerance)
{
    private readonly Argument<string> from = Declare.File("FROM", "A mass: a grey image or an array without negative values.");
    private readonly Argument<string> to = Declare.File("TO", "Another, of the same size and total.");
    private readonly Option<string> output = Declare.Output("The flux [2, H, W] as .npy or .tif, or its picture as .png.");
    private readonly Option<string> picture = Declare.Value("--picture", "FILE", "Also draw the flux as .png or .tif.");
    private readonly Option<string> spacing = Declare.Value("--spacing", "S", "The distance between grid points. Default: 1.");
    private readonly Option<bool> normalize = Declare.Flag("--normalize", "Scale both totals to 1 first.");

    protected override Argument[] Inputs => [from, to];

    protected override Option[] Options => [output, picture, spacing, normalize];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double step = given.Positive(spacing) ?? 1;
        bool scales = given.Has(normalize);
        OutputFile? file = session.Outputs.Reserve(given.Text(output)), pictureFile = session.Outputs.ReservePicture(given.Text(picture));
        NumericArray source = ReadMass(session, given.Text(from)), sink = ReadMass(session, given.Text(to));
        int[] grid = source.Lengths;
        if (!grid.SequenceEqual(sink.Lengths))
        {
            throw new InputException(
                $"{given.Text(from)} is {Shapes.Describe(source)} and {given.Text(to)} is {Shapes.Describe(sink)}; they must be of one size");
        }

        bool drawsOutput = file is not null && FormatDetector.ByExtension(file.Path) == FileFormat.Png;
        if (!drawsOutput) file?.RequireFits([2, .. grid], isColour: false);

        void Save(double[] flux)
        {
            NumericArray Draw() => FluxPicture.Draw(flux, source.Values, sink.Values, grid[0], grid[1]);

            // A flux has both signs, so it is never stored as integers.
            file?.Write(drawsOutput
                ? Draw()
                : new NumericArray(
                    flux, [2, .. grid], source.Format == SampleFormat.Single ? SampleFormat.Single : SampleFormat.Double, IsColour: false));
            pictureFile?.Write(Draw());
        }

        Tensor<double> first = Tensors.Wrap(source.Values, grid);
        Tensor<double> second = Tensors.Wrap(sink.Values, grid);
        Method method = session.Settings.Method;
        var model = new Model(
            () => Problems.Transport(first, second, step, scales, method),
            () => Problems.TransportSolver(first, second, step, scales, method),
            () => Problems.TransportSolverSingle(first, second, step, scales, method));
        return new Job(() => model, Save);
    }

    private static NumericArray ReadMass(Session session, string path)
    {
        NumericArray mass = session.Inputs.Read(path);
        return mass.Lengths.Length switch
        {
            < 2 => mass with { Lengths = Shapes.AsGrid(mass) },
            2 => mass,
            _ => throw new InputException($"{path} is {Shapes.Describe(mass)}; a mass must be one grey image or a 2-D array"),
        };
    }
}
