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
    /// <summary>Noise and a usual prior leave less than this share of the data.</summary>
    private const double PoorFit = 0.35;

    private readonly Argument<string> input =
        Declare.File("KSPACE", "Complex [coils, (slices,) rows, columns], centred, with zeros where nothing was measured: .npy or .cfl.");
    private readonly Option<string> output = Declare.Output("The complex image as .npy or .cfl, or its modulus as .png, .tif or .csv.");
    private readonly ScanSource source = new();
    private readonly Option<string> lambda = Declare.Value("--lambda", "L|auto", "The weight of the prior. Default: 0.01.");
    private readonly Option<string> prior = Declare.Choice("--prior", "Default: tv.", "tv", "wavelet");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, .. source.All, lambda, prior];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = Fit.GivenWeight(session, lambda) ?? 0.01;
        MriPrior kind = given.Choice(prior) == "tv" ? MriPrior.TotalVariation : MriPrior.Wavelet;
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        (Tensor<Complex> samples, Acquisition scan, NumericArray grid) = source.Read(session, given.Text(input));
        file?.RequireFits(file.HoldsComplex ? scan.ImageLengths : grid.Lengths, isColour: false);

        void Save(double[] parts) =>
            session.Outputs.Save(file, file!.HoldsComplex ? ComplexImage(parts, grid) : Modulus(parts, grid, file.Clamps(grid.Format)));
        Model ModelFor(Tensor<Complex> data, double each) => scan.ModelFor(data, each, kind).By(session.Settings.Method);
        if (!Fit.IsAutomatic(session, lambda))
        {
            void Hear(Result result) => Judge(session, samples, scan, result);
            return new Job(() => ModelFor(samples, weight), Save) { Hear = Hear, HasLargeOperators = true };
        }

        int[] lengths = [.. samples.Lengths.ToArray().Select(length => (int)length)];
        double[] measured = Tensors.Entries(Problems.Measured(samples)).ToArray();
        double[] parts = PartsOf(Tensors.Entries(samples).ToArray());
        double[] Seen(Result result)
        {
            var seen = new double[parts.Length];
            scan.Simulate(result.Variable(0), (start, part) => part.CopyTo(seen.AsSpan(start)));
            return seen;
        }

        var fit = new Fit(parts, (data, each) => ModelFor(CoilArray.ComplexOf(data, lengths), each), Seen)
        {
            Weights = [.. parts.Select((_, i) => measured[i % measured.Length])],
        };

        return fit.By(SearchFor(parts, measured, scan), session, Save);
    }

    private static double[] PartsOf(Complex[] values) => [.. values.Select(z => z.Real), .. values.Select(z => z.Imaginary)];

    // Edges fill all of k-space, so its weakest samples give only a first guess of the noise. The strongest hold the image's level,
    // which no other sample tells, and are never held out.
    private static WeightSearch SearchFor(double[] parts, double[] measured, Acquisition scan)
    {
        var energies = new double[measured.Length];
        for (int i = 0; i < parts.Length; i++) energies[i % energies.Length] += parts[i] * parts[i] * energies.Length / parts.Length;
        double[] sorted = [.. energies.Where(energy => energy > 0).Order()];
        double strong = sorted[(int)(0.95 * sorted.Length)];
        var split = DataSplit.ByHoldingOut(parts, Array.ConvertAll(energies, energy => energy > 0 && energy < strong));
        return new WeightSearch(split, [scan.PullOf(Math.Sqrt(sorted[sorted.Length / 4]), sorted.Length)]);
    }

    // A coil at a time, which keeps a volume's memory small.
    private static void Judge(Session session, Tensor<Complex> samples, Acquisition scan, Result result)
    {
        Tensor<double> mask = Problems.Measured(samples);
        var residual = new DataResidual();
        scan.Simulate(result.Variable(0), (start, seen) =>
        {
            ReadOnlySpan<Complex> data = Tensors.Entries(samples);
            ReadOnlySpan<double> measured = Tensors.Entries(mask);
            for (int i = start; i < start + seen.Length; i++)
            {
                if (measured[i % measured.Length] == 0) continue;
                residual.Add(seen[i - start], i < data.Length ? data[i].Real : data[i - data.Length].Imaginary);
            }
        });

        double misfit = residual.Report(session);
        if (misfit > PoorFit && result.Report.Status == SolveStatus.Solved)
        {
            session.Warn($"The image leaves {100 * misfit:F0}% of the data unexplained. "
                + "If it is flat, --lambda is too large for these units; try --lambda auto. Otherwise check the maps.");
        }
    }

    // Each set of maps has an image of its own.
    private static NumericArray ComplexImage(double[] parts, NumericArray grid)
    {
        int sets = parts.Length / 2 / grid.Lengths.Aggregate(1, (product, length) => product * length);
        NumericArray image = grid with { Values = parts[..(parts.Length / 2)], Imaginary = parts[(parts.Length / 2)..] };
        if (sets == 1) return image;

        int[] lengths = [sets, .. grid.Lengths];
        int[] places = grid.OriginAs<CflOrigin>()?.Places ?? [.. Enumerable.Range(0, grid.Lengths.Length)];
        var origin = new CflOrigin(lengths, [CflAxes.Coils + 1, .. places], Dimensions: 0);
        return image with { Lengths = lengths, Axes = null, Origin = origin };
    }

    // An image of integers spans [0, 1], and k-space has no such unit.
    private static NumericArray Modulus(double[] parts, NumericArray grid, bool isScaled)
    {
        var sizes = new double[grid.Lengths.Aggregate(1, (product, length) => product * length)];
        for (int i = 0; i < parts.Length; i++) sizes[i % sizes.Length] = double.Hypot(sizes[i % sizes.Length], parts[i]);
        if (isScaled && sizes.Max() is > 0 and var largest) TensorPrimitives.Divide(sizes, largest, sizes);
        return grid with { Values = sizes };
    }
}
