using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Files;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class CtVerb() : Verb(
    "ct", "Reconstructs an image from its projections: min 1/2 |Ru - b|^2 + L TV(u).", "sinogram.npy --size 256 --geometry parallel -o slice.tif", LooseTolerance)
{
    private readonly Argument<string> input = Declare.File("SINOGRAM", "One row for each angle and one column for each ray.");
    private readonly Option<string> output = Declare.Output("The image: .png, .tif, .npy or .csv.");
    private readonly Option<string> size = Declare.Value("--size", "N", "The image's side in pixels. Needed unless --matrix is given.");
    private readonly Option<string> geometry = Declare.Choice("--geometry", "Default: fan.", "fan", "parallel");
    private readonly Option<string> angles = Declare.Value("--angles", "LIST|FILE", "Degrees, such as 0,45,90. Default: evenly over 360 (fan) or 180.");
    private readonly Option<string> matrix = Declare.Value("--matrix", "FILE", "Your own R, with a column for each pixel, row by row.");
    private readonly Option<string> lambda = Declare.Value("--lambda", "L", "The weight of the total variation. Default: 1.");
    private readonly Option<string> tv = TvOption();

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, size, geometry, angles, matrix, lambda, tv];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = given.NonNegative(lambda) ?? 1;
        TotalVariation variation = ReadTv(given, tv);
        Method method = session.Settings.Method;
        OutputFile? file = session.Reserve(given.Text(output));
        NumericArray sinogram = ArrayReader.Read(given.Text(input));
        if (sinogram.Lengths.Length > 2) throw new InputException($"{given.Text(input)} is {Shapes.Describe(sinogram)}; a sinogram must be one grey image or a 2-D array");
        (int side, Func<SparseMatrix> project) = given.Text(matrix) is { } path ? FromFile(given, path, sinogram) : FromGeometry(given, sinogram);

        Model SetUp()
        {
            SparseMatrix r = project();
            Tensor<double> b = Tensors.Wrap(sinogram.Values, sinogram.Values.Length);
            return new(
                () => Problems.Tomography(r, b, side, weight, variation, method),
                () => Problems.TomographySolver(r, b, side, weight, variation, method),
                () => Problems.TomographySolverSingle(r, b, side, weight, variation, method));
        }

        return new Job(SetUp, u => session.Save(file, new NumericArray(u, [side, side], sinogram.Format, IsColour: false)));
    }

    private (int Side, Func<SparseMatrix> Project) FromFile(Given given, string path, NumericArray sinogram)
    {
        if (given.Has(geometry) || given.Has(angles)) throw new InputException("--matrix replaces --geometry and --angles; give one or the other");
        MatrixData r = MatrixReader.Read(path);
        int side = given.Integer(size, 1) ?? (int)Math.Round(Math.Sqrt(r.Columns));
        if ((long)side * side != r.Columns) throw new InputException($"{path} has {r.Columns} columns, but a square image of side {side} has {(long)side * side} pixels");
        if (r.Rows != sinogram.Values.Length) throw new InputException($"{path} has {r.Rows} rows, but {given.Text(input)} has {sinogram.Values.Length} values");
        Memory.Require($"{path}, with {r.Columns} columns,", r.Columns, r.Values.Length);
        return (side, r.ToSparse);
    }

    private (int Side, Func<SparseMatrix> Project) FromGeometry(Given given, NumericArray sinogram)
    {
        int side = given.Integer(size, 1) ?? throw new InputException("ct needs --size, the image's side in pixels, or --matrix");
        if (sinogram.Lengths is not [int views, int rays]) throw new InputException($"{given.Text(input)} is {Shapes.Describe(sinogram)}; without --matrix it needs one row for each angle");
        bool isFan = given.Choice(geometry) == "fan";
        double[] degrees = ReadAngles(given) ?? [.. Enumerable.Range(0, views).Select(view => view * (isFan ? 360.0 : 180.0) / views)];
        if (degrees.Length != views) throw new InputException($"--angles gives {degrees.Length} angles, but {given.Text(input)} has {views} rows");

        // A ray that meets the image crosses about as many pixels as the image is wide.
        Memory.Require($"--size {side} with {views} angles of {rays} rays", (double)side * side, (double)views * (isFan ? rays : Math.Min(rays, side)) * side);
        return (side, () => isFan ? Projectors.FanBeam(side, degrees, rays) : Projectors.ParallelBeam(side, degrees, rays));
    }

    private double[]? ReadAngles(Given given)
    {
        if (given.Text(angles) is not { } text) return null;
        if (Given.ParseList(text) is { } list) return list;
        if (!Path.Exists(text)) throw given.Refusal(angles, "a list such as 0,45,90, or a file that exists");
        NumericArray array = ArrayReader.Read(text);
        return Shapes.IsVector(array) ? array.Values : throw new InputException($"{text} is {Shapes.Describe(array)}; the angles must be one row or one column");
    }
}
