using System.Numerics;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.CompilerServices;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Against other libraries on the same input.</summary>
internal static class PeerRows
{
    public static IEnumerable<Outcome> OpenCv(Settings settings)
    {
        int side = settings.Pick(Published.ManSide, 256);
        double[] noisy = Middle(new Published(settings).Read("man-noisy.png"), side);
        using Peer peer = Peer.Python("cv2", "python3-opencv", "opencv_tvl1", [side, 300], noisy);
        Instance instance = Instance.Denoising(noisy, side, 1, Fidelity.L1, TotalVariation.Isotropic).With($"{side}²");
        var input = new ToolInput(noisy, side, "--tv isotropic");
        foreach (Outcome outcome in Sooner(settings, instance, input, peer, "`denoise_TVL1`, 300 iterations", 1.0 / 255))
        {
            yield return outcome;
        }
    }

    public static IEnumerable<Outcome> ScikitImage(Settings settings)
    {
        const int Lambda = 10;
        int side = settings.Pick(Published.ManSide, 256);
        double[] noisy = Synthetic.WithGaussianNoise(Middle(new Published(settings).Read("man-clean.png"), side), 0.1);
        using Peer peer = Peer.Python("skimage.restoration", "python3-skimage", "skimage_rof", [side, Lambda, 400], noisy);
        Instance instance = Instance.Denoising(noisy, side, Lambda, Fidelity.L2, TotalVariation.Isotropic).With($"{side}²");
        var input = new ToolInput(noisy, side, $"--tv isotropic --fidelity l2 --lambda {Lambda}");
        foreach (Outcome outcome in Sooner(settings, instance, input, peer, "`denoise_tv_chambolle`, 400 iterations", 1))
        {
            yield return outcome;
        }
    }

    public static IEnumerable<Outcome> SciPy(Settings settings)
    {
        var data = new Published(settings);
        (Instance instance, double[] phantom, SparseMatrix r) = (data.Ct(), data.Read("ct-phantom.npy"), Published.Projector());
        int products = settings.Pick(587, 59), count = Counting.First(instance, progress =>
            Math.Abs((progress.Objective / instance.Optimum) - 1) <= instance.Tolerance);
        using Peer peer = Peer.Python(
            "scipy.sparse",
            "python3-scipy",
            "scipy_products",
            [products],
            Doubles(r.RowStarts, r.Rows + 1),
            Doubles(r.ColumnIndices, r.EntryCount),
            r.Values[..r.EntryCount],
            phantom);
        Trial ours = Trial.Fresh(instance, Trial.Exactly(count));
        Pair times = Timing.Compare(settings, ours.Seconds, peer.Seconds);
        Check.Within(instance.Name, ours.Error, instance.Tolerance);
        double[] projected = Plain.Product(r, phantom);
        Check.Same("‖Rx‖² and SciPy's ⟨x, RᵀRx⟩", Plain.Dot(projected, projected), Plain.Dot(phantom, peer.Result), 1e-10);
        yield return new(
            "CT, within 1e-4",
            $"{products} products with R and Rᵀ in {peer.Name}",
            times,
            Target.AtMost(0.5),
            $"{count} iterations; neither side includes tracing the rays");
    }

    public static IEnumerable<Outcome> OrTools(Settings settings)
    {
        int side = settings.Pick(256, 64);
        double[] noisy = Middle(new Published(settings).Read("man-noisy.png"), side);
        Instance instance = Instance.Denoising(noisy, side, 1);
        Trial ours = Trial.Fresh(instance, Trial.Until(instance.Tolerance));
        ours.Seconds();

        // PDLP is native code and slow enough for one run to do, with ours on both sides of it.
        double before = Timing.MedianOf(settings.Repeats, ours.Seconds);
        (double seconds, double[]? answer) = Pdlp.Solve(
            noisy, side, instance.Tolerance, settings.Cap ?? TimeSpan.FromSeconds(settings.Pick(300, 10)));
        double after = Timing.MedianOf(settings.Repeats, ours.Seconds), objective = ours.Objective;
        Check.Certified(instance.Name, ours.Last);

        // Its tolerance holds the constraints in the 2-norm, and the objective pays for missing them in the 1-norm.
        if (answer is not null) Check.Same(instance.Name, objective, instance.Objective(answer), 20 * instance.Tolerance);
        string outcome = answer is null
            ? "stopped by its time cap without an answer"
            : $"its objective is {(instance.Objective(answer) / objective) - 1:+0.0e0;-0.0e0} from ours";
        yield return new(
            $"anisotropic TV-L1, {side}², certified 1e-6",
            "OR-Tools PDLP to 1e-6, two threads",
            new((before + after) / 2, seconds),
            Target.Gain(100),
            $"one run of PDLP, {outcome}")
        {
            IsCapped = answer is null,
        };
    }

    public static IEnumerable<Outcome> Fft(Settings settings)
    {
        const int Rows = 660, Columns = 720, Calls = 50;
        double[] image = Synthetic.WithGaussianNoise(new double[Rows * Columns], 1);
        using Peer peer = Peer.Python("cv2", "python3-opencv", "opencv_dft", [Rows, Calls], image);
        var fft = new RealFft<double>([Rows, Columns], 1);
        Pair times = Timing.Compare(settings, () => Timing.Mean(Calls, () => fft.Forward(image, Team.Solo)), () => peer.Seconds() / Calls);

        // But for its first and last columns, OpenCV's packed spectrum holds real and imaginary parts in turn.
        double[] packed = peer.Result;
        double miss = Enumerable.Range(0, Rows).Max(row => Enumerable.Range(1, (Columns / 2) - 1).Max(k =>
            Complex.Abs(
                fft.Entry((row * Columns) + k) - new Complex(packed[(row * Columns) + (2 * k) - 1], packed[(row * Columns) + (2 * k)]))));
        Check.Within("the spectra", miss / Math.Sqrt(image.Length), 1e-10);
        yield return new($"real FFT, {Rows} × {Columns}, warm, one thread", $"{peer.Name} `dft`", times, Target.AtMost(1));
    }

    private static IEnumerable<Outcome> Sooner(Settings settings, Instance instance, ToolInput input, Peer peer, string call, double unit)
    {
        peer.Seconds();
        double goal = instance.Objective(Arrays.Times(unit, peer.Result));
        int count = Counting.First(instance, progress => progress.Objective <= goal);
        Check.That(count > 0, $"The peer's objective {goal:F1} is no better than the input's.");
        Trial ours = Trial.Fresh(instance, Trial.Exactly(count));
        using var scratch = new Scratch();
        string file = Path.Join(scratch.Folder, "noisy.npy");
        OutputFile.Reserve(file).Write(new NumericArray(input.Pixels, [input.Side, input.Side], SampleFormat.Double, IsColour: false));
        ToolRun? fresh = null;
        double Installed() =>
            (fresh = InstalledTool.Run(settings, "denoise", file, $"{input.Options} --tol 0 --max-iterations {count}")).Seconds;

        double[] seconds = Timing.Medians(settings, ours.Seconds, Installed, peer.Seconds);
        Check.That(
            Math.Max(ours.Objective, instance.Objective(fresh!.Answer)) <= goal,
            $"Our objective {ours.Objective} is above the peer's {goal}.");
        string note = $"{ours.Objective:F1} after {count} iterations against {goal:F1}";
        yield return new(
            $"{instance.Name}, to the peer's objective",
            $"{peer.Name} {call}",
            new(seconds[0], seconds[2]),
            Target.Gain(25),
            note);
        yield return new("the same from the installed tool", "the same", new(seconds[1], seconds[2]), Target.Gain(25), fresh.Note);
    }

    private static double[] Middle(double[] man, int side)
    {
        int margin = (Published.ManSide - side) / 2;
        return Arrays.Tabulate(side * side, index => man[((margin + (index / side)) * Published.ManSide) + margin + (index % side)]);
    }

    private static double[] Doubles(int[] indices, int count) => Arrays.Tabulate(count, index => indices[index]);

    private sealed record ToolInput(double[] Pixels, int Side, string Options);
}
