using static PrePdhg.Benchmarks.Textbook.Formulations;
using static PrePdhg.Benchmarks.Textbook.Scene;

namespace PrePdhg.Benchmarks.Textbook;

/// <summary>A formulation with its weights, on the measurements of one photograph.</summary>
/// <param name="Name">What the report calls it.</param>
/// <param name="Photograph">One of scikit-image's, of 512 × 512 pixels.</param>
/// <param name="Measure">Makes the data, and gives what creates a solver for it.</param>
internal sealed record TextbookModel(string Name, string Photograph, Func<Scene, Func<Solver<double>>> Measure)
{
    public const int FullSide = 512;

    public static TextbookModel[] All { get; } =
    [
        Of("strong-rof", "camera", scene => Noisy(scene.Picture, 0.1), noisy => RofSolver(noisy, 1)),
        Of("volume-rof", "astronaut", scene => Noisy(scene.Volume, 0.1), noisy => VolumeRofSolver(noisy, 0.1)),
        Of("poisson-denoising", "camera", scene => Counts(scene.Picture, 30), counts => PoissonDenoisingSolver(counts, 0.4)),
        Of("known-noise", "ihc", scene => Noisy(scene.Picture, 0.1), noisy => KnownNoiseSolver(noisy, 0.1 * noisy.Lengths[0])),
        Of("lipschitz-fit", "camera", scene => Noisy(scene.Picture, 0.05), noisy => LipschitzFitSolver(noisy, 0.05)),
        Of("inpainting", "astronaut", scene => (scene.Picture, scene.OutsideHole), data =>
            InpaintingSolver(data.Picture, data.OutsideHole)),
        Of("wavelet-inpainting", "camera", scene => (scene.Picture, Known: scene.Scattered(0.5)), data =>
            WaveletInpaintingSolver(data.Picture, data.Known, 0.01)),
        Of("tv-depth", "astronaut", SparseDepth, data => TvDepthSolver(data.Depth, data.Known, 0.002)),
        Of("thin-plate", "camera", SparseDepth, data => ThinPlateSolver(data.Depth, data.Known, 0.5)),
        Of("tgv-depth", "astronaut", SparseDepth, data => TgvDepthSolver(data.Depth, data.Known, 0.002)),
        Of("tgv", "camera", scene => Noisy(scene.Picture, 0.1), noisy => TgvSolver(noisy, 0.1)),
        Of("colour-tgv", "astronaut", scene => Noisy(scene.Colours, 0.1), noisy => TgvSolver(noisy, 0.1)),
        Of("tgv-l1", "camera", scene => WithImpulses(scene.Picture), noisy => TgvL1Solver(noisy, 0.6)),
        Of("tgv-deblurring", "astronaut", BlurredPicture, blurred => TgvDeblurringSolver(blurred, Kernel, 0.002)),
        Of("infimal-convolution", "camera", scene => Noisy(scene.Picture, 0.1), noisy => InfimalConvolutionSolver(noisy, 0.1, 0.2)),
        Of("cartoon-texture", "astronaut", scene => scene.Picture, picture => CartoonAndTextureSolver(picture, 0.05, 0.01)),
        Of("optical-flow", "camera", scene => scene.Motion(), data => OpticalFlowSolver(data.Down, data.Across, data.Change, 40)),
        Of("phase-unwrapping", "astronaut", scene => scene.WrappedDifferences, PhaseUnwrappingSolver),
        Of("unbalanced-transport", "camera", scene => scene.Surplus, surplus => UnbalancedTransportSolver(surplus, 10)),
        Of("obstacle", "astronaut", scene => Blurred(scene.Picture), obstacle => ObstacleSolver(obstacle, 1e-3)),
        Of("labelling", "camera", scene => scene.LabelCosts, costs => LabellingSolver(costs, 0.05)),
        Of("deblurring", "ihc", BlurredPicture, blurred => DeblurringSolver(blurred, Kernel, 0.001)),
        Of("poisson-deconvolution", "camera", scene => Counts(Blurred(scene.Picture), 100), counts =>
            PoissonDeconvolutionSolver(counts, Kernel)),
        Of("volume-deconvolution", "astronaut", scene => Counts(Operators.Convolution(VolumeKernel).Apply(scene.Volume), 100), counts =>
            VolumeDeconvolutionSolver(counts, VolumeKernel, 0.02)),
        Of("tomography", "camera", FewViews, data => TomographySolver(data.Scan, data.Sinogram, 2)),
        Of("sense", "astronaut", scene => scene.Resonance(), data => SenseSolver(data.KSpace, data.Maps, data.Sampled, 0.002)),
    ];

    /// <summary>Its data at a side that divides 512, or is a multiple of it.</summary>
    /// <param name="pixels">Those of its photograph.</param>
    /// <param name="side">The side.</param>
    public Func<Solver<double>> At(double[] pixels, int side)
    {
        double[] Resized(double[] channel) => side <= FullSide
            ? Arrays.Shrunk(channel, FullSide, FullSide / side, side)
            : Arrays.Enlarged(channel, FullSide, side / FullSide);
        return Measure(new Scene([.. pixels.Chunk(FullSide * FullSide).SelectMany(Resized)], side));
    }

    private static TextbookModel Of<TData>(
        string name, string photograph, Func<Scene, TData> measure, Func<TData, Solver<double>> create) =>
        new(name, photograph, scene =>
        {
            TData data = measure(scene);
            return () => create(data);
        });

    private static (Tensor<double> Depth, Tensor<double> Known) SparseDepth(Scene scene) =>
        (Noisy(scene.Depth, 0.01), scene.Scattered(0.03));

    private static Tensor<double> BlurredPicture(Scene scene) => Noisy(Blurred(scene.Picture), 0.01);

    private static (ScanGeometry Scan, Tensor<double> Sinogram) FewViews(Scene scene)
    {
        var scan = ScanGeometry.Parallel(scene.Side, Arrays.Tabulate(45, view => 4 * view), (int)(1.42 * scene.Side));
        return (scan, Noisy(Operators.Projection(scan).Apply(scene.Picture), 0.5));
    }
}
