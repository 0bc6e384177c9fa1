using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>
/// The four experiments of Liu, Xu and Yin, read from the data folder. The optima are from max-flow and from the authors' CVX runs.
/// </summary>
internal sealed class Published(Settings settings)
{
    public const int ManSide = 1024, FlowerRows = 660, FlowerColumns = 720;

    public static Method TvL1Method { get; } = Method.IPrePdhg(0.01, 1);

    public static Method CutMethod { get; } = Method.IPrePdhg(10, 2);

    public static Method TransportMethod { get; } = Method.IPrePdhg(3e-6, 2);

    public static Method CtMethod { get; } = Method.IPrePdhg(0.01, 2);

    public static SparseMatrix Projector() => Projectors.FanBeam(256, Arrays.Tabulate(36, view => 10 * view), 362);

    public string PathOf(string name) => Path.Join(settings.Data, name) is var path && File.Exists(path)
        ? path
        : throw new SkippedException($"There is no {path}; give the folder with --data.");

    public double[] Read(string name) => ArrayReader.Read(PathOf(name)).Values;

    public (double[] Unary, double[] Edges) CutCosts()
    {
        (Tensor<double> unary, Tensor<double> edges) = SegmentationCosts.Of(
            Arrays.Shaped(Read("flowers.png"), 3, FlowerRows, FlowerColumns), [0, 0, 1], [0, 1, 0]);
        return (Arrays.Flat(unary), Arrays.Flat(edges));
    }

    public Instance TvL1() => Instance.Denoising(Read("man-noisy.png"), ManSide, 1) with { Optimum = 22452183.0 / 255 };

    public Instance Cut()
    {
        (double[] unary, double[] edges) = CutCosts();
        return Instance.Cut(unary, edges, FlowerRows, FlowerColumns) with { Optimum = -80352.55457425462 };
    }

    public Instance Transport() =>
        Instance.Transport(Read("cat-rho0.npy"), Read("cat-rho1.npy"), 256, 4.0 / 255) with { Optimum = 0.6717834232 };

    public Instance Ct()
    {
        double[] sinogram = Read("ct-sinogram.npy");
        return Instance.Tomography(Projector(), sinogram, 256, 1) with { Optimum = 1586.9849925376466 };
    }
}
