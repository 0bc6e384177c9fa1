using System.Diagnostics;
using System.Globalization;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.Benchmarks.Textbook;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Work that needs a process of its own: to have its peak memory read, or to run with other instructions.</summary>
internal static class Children
{
    public const string Flag = "--child";

    public static Command Memory(string model, int side) => Command.Self(Flag, "memory", model, $"{side}");

    public static Command TvL1(bool automatic) => Command.Self(Flag, automatic ? "automatic" : "fixed");

    public static Command Serving(string problem) => Command.Self(Flag, "imaging", problem);

    public static Command Scan(int side, int views, bool isCone) => Command.Self(Flag, isCone ? "cone" : "parallel", $"{side}", $"{views}");

    public static Command Textbook(string model, int side, int iterations) =>
        Command.Self(Flag, "textbook", model, $"{side}", $"{iterations}");

    public static Command ServingTextbook(string model) => Command.Self(Flag, "textbook-peer", model);

    public static Command ColourTgv(int rows, int columns) => Command.Self(Flag, "colour-tgv", $"{rows}", $"{columns}");

    public static int Run(string[] job) => job switch
    {
        ["memory", string model, string side] => PrintPeak(model, int.Parse(side, CultureInfo.InvariantCulture)),
        ["automatic" or "fixed", string folder] => ServeTvL1(job[0] == "automatic", folder),
        ["textbook", string model, string side, string iterations] => TextbookRows.PrintPeak(
            model, int.Parse(side, CultureInfo.InvariantCulture), int.Parse(iterations, CultureInfo.InvariantCulture)),
        ["colour-tgv", string rows, string columns] =>
            TextbookRows.PrintColourTgv(int.Parse(rows, CultureInfo.InvariantCulture), int.Parse(columns, CultureInfo.InvariantCulture)),
        ["textbook-peer", string model, string folder] => TextbookPeer.Serve(model, folder),
        ["compile"] => DeclarationRows.PrintCompiling(),
        ["median", string engine, string count] =>
            DeclarationRows.PrintMedian(engine == "generated", int.Parse(count, CultureInfo.InvariantCulture)),
        ["imaging", string problem, string folder] => Imaging.Serve(problem, folder),
        ["cone" or "parallel", string side, string views] =>
            PrintScan(
                int.Parse(side, CultureInfo.InvariantCulture), int.Parse(views, CultureInfo.InvariantCulture), isCone: job[0] == "cone"),
        _ => throw new ArgumentException($"{Flag} is for the benchmark's own use.", nameof(job)),
    };

    private static int PrintPeak(string model, int side)
    {
        Instance instance = model switch
        {
            "volume" => Instance.Volume(Synthetic.NoisyVolume(side), side),
            "ROF" => Instance.Denoising(Synthetic.NoisyPicture(side), side, 10, Fidelity.L2, TotalVariation.Isotropic),
            _ => Instance.Denoising(Synthetic.NoisyPicture(side), side, 1),
        };

        // Enough iterations for several restarts, so that every array of a whole solve has been touched.
        Trial trial = Trial.Fresh(instance, Trial.Until(instance.Tolerance) with { MaxIterations = 100 });
        trial.Seconds();
        using Process self = Process.GetCurrentProcess();
        long peak = self.PeakWorkingSet64;
        Console.WriteLine($"{peak} {trial.Objective}");
        return 0;
    }

    // The peak, the bytes of image and sinogram, and the seconds of an iteration. Every array of a solve is touched by its first restart.
    private static int PrintScan(int side, int views, bool isCone)
    {
        const int Iterations = 12;
        double[] degrees = Arrays.Tabulate(views, view => (isCone ? 360.0 : 180.0) * view / views);
        ScanGeometry scan = isCone
            ? ScanGeometry.Cone(side, degrees, Imaging.RaysOf(side), rows: side, slices: side)
            : ScanGeometry.Parallel(side, degrees, Imaging.RaysOf(side));
        Tensor<double> sinogram = Operators.Projection(scan)
            .Apply(Tensor.Create(isCone ? Synthetic.NoisyVolume(side) : Synthetic.Picture(side), scan.ImageLengths));
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        List<SolveProgress> course = [];
        Solution<double> solution = Problems.ReconstructSolver(scan, sinogram, 10)
            .Solve(Trial.Exactly(Iterations) with { Progress = new Listener(course.Add) });
        Check.That(solution.Objective < course[0].Objective / 10, "The iterations gained nothing.");
        using Process self = Process.GetCurrentProcess();
        double seconds = (course[^1].Elapsed - course[^2].Elapsed).TotalSeconds / (course[^1].Iteration - course[^2].Iteration);
        Console.WriteLine($"{self.PeakWorkingSet64} {sizeof(double) * (solution.X.FlattenedLength + sinogram.FlattenedLength)} {seconds}");
        return 0;
    }

    private static int ServeTvL1(bool automatic, string folder)
    {
        Instance instance = Instance.Denoising(Scratch.Read(folder, "0"), Published.ManSide, 1);
        Trial trial = automatic
            ? Trial.Fresh(instance, Trial.Until(instance.Tolerance))
            : Trial.Warm(instance, Trial.Exactly(YardstickRows.Iterations), Published.TvL1Method);
        Console.WriteLine($"{Hardware.VectorBits}-bit vectors");
        while (Console.ReadLine() is not null)
        {
            double seconds = trial.Seconds();
            Scratch.Write(folder, "result", Arrays.Flat(trial.Last.X));
            Console.WriteLine(seconds);
        }

        return 0;
    }
}
