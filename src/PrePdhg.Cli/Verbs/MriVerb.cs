using System.CommandLine;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class MriVerb() : Verb(
    "mri",
    "Reconstructs a complex image from undersampled k-space: min 1/2 |MFSu - y|^2 + L TV(u).",
    "kspace.cfl --maps maps.cfl --lambda 0.01 -o image.npy",
    LooseTolerance)
{
    private readonly Argument<string> input =
        Declare.File("KSPACE", "Complex [coils, rows, columns], centred, with zeros where nothing was measured: .npy or .cfl.");
    private readonly Option<string> output = Declare.Output("The complex image as .npy or .cfl, or its modulus as .png, .tif or .csv.");
    private readonly Option<string> maps =
        Declare.Value("--maps", "MAPS", "The coils' sensitivities, in the same shape. One coil needs none.");
    private readonly Option<string> lambda = Declare.Value("--lambda", "L", "The weight of the total variation. Default: 0.01.");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, maps, lambda];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = given.NonNegative(lambda) ?? 0.01;
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        NumericArray kspace = Read(session, given.Text(input));
        NumericArray coils = ReadMaps(session, kspace);
        if (!kspace.Values.AsSpan().ContainsAnyExcept(0) && !kspace.Imaginary.AsSpan().ContainsAnyExcept(0))
        {
            throw new InputException($"{given.Text(input)} is all zeros, so nothing was measured");
        }

        int[] grid = kspace.Lengths[1..];
        file?.RequireFits(grid, isColour: false);
        (Tensor<Complex> y, Tensor<Complex> s) = (ComplexOf(kspace), ComplexOf(coils));
        var model = new Model(
            () => Problems.Mri(y, s, weight), () => Problems.MriSolver(y, s, weight), () => Problems.MriSolverSingle(y, s, weight));

        void Save(double[] parts)
        {
            var image = new NumericArray(parts[..(parts.Length / 2)], grid, kspace.Format, IsColour: false)
            {
                Imaginary = parts[(parts.Length / 2)..],
                BartSpace = kspace.BartSpace,
            };
            session.Outputs.Save(file, file!.HoldsComplex ? image : ModulusOf(image, isScaled: file.Clamps(image.Format)));
        }

        return new Job(() => model.By(session.Settings.Method), Save);
    }

    private static NumericArray Read(Session session, string path) => session.Inputs.ReadComplex(path) switch
    {
        { IsColour: false, Lengths.Length: 3 } coils => coils,
        { Lengths: [int rows, int columns] } one => one with { Lengths = [1, rows, columns] },
        var other => throw new InputException(
            $"{path} is {Shapes.Describe(other)}; mri needs [coils, rows, columns], or [rows, columns] for one coil"),
    };

    private static Tensor<Complex> ComplexOf(NumericArray array) =>
        Tensor.Create(
            [.. array.Values.Select((real, i) => new Complex(real, array.Imaginary?[i] ?? 0))],
            Array.ConvertAll(array.Lengths, length => (nint)length));

    // An image of integers spans [0, 1], and k-space has no such unit.
    private static NumericArray ModulusOf(NumericArray image, bool isScaled)
    {
        double[] sizes = [.. image.Values.Zip(image.Imaginary!, double.Hypot)];
        if (isScaled && sizes.Max() is > 0 and var largest) TensorPrimitives.Divide(sizes, largest, sizes);
        return image with { Values = sizes, Imaginary = null };
    }

    private NumericArray ReadMaps(Session session, NumericArray kspace)
    {
        Given given = session.Given;
        if (given.Text(maps) is not { } path)
        {
            if (kspace.Lengths[0] > 1) throw new InputException($"{given.Text(input)} has {kspace.Lengths[0]} coils, so mri needs --maps");
            return kspace with { Values = Array.ConvertAll(kspace.Values, _ => 1.0), Imaginary = null };
        }

        NumericArray coils = Read(session, path);
        return coils.Lengths.SequenceEqual(kspace.Lengths)
            ? coils
            : throw new InputException(
                $"{given.Text(input)} is {Shapes.Describe(kspace)} and {path} is {Shapes.Describe(coils)}; they must be of one shape");
    }
}
