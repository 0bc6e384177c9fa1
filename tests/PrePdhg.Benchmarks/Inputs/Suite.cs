using static PrePdhg.Benchmarks.Inputs.Arrays;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>Generated problems of every model, from weak to strong regularisation.</summary>
internal static class Suite
{
    /// <param name="side">The side of the pictures.</param>
    /// <param name="scale">A factor on the data. The weights follow it, so that the problems stay the same but for their units.</param>
    public static Instance[] Create(int side, double scale = 1) =>
        [.. Denoising(side, scale), .. Cuts(side, scale), .. Transport(side / 2, scale), .. Tomography(3 * side / 8, scale), .. Deblurring(side / 2, scale), .. Recovery(0, scale), .. Recovery(2, scale)];

    private static IEnumerable<Instance> Denoising(int side, double scale)
    {
        double[] impulses = Times(scale, Synthetic.NoisyPicture(side)), grain =
            Times(scale, Synthetic.WithGaussianNoise(Synthetic.Picture(side), 0.1));
        foreach (double lambda in new[] { 0.3, 1, 2.5 }) yield return Instance.Denoising(impulses, side, lambda).With($"λ = {lambda}");
        foreach (double lambda in new[] { 0.3, 1.5 })
        {
            yield return Instance.Denoising(impulses, side, lambda, Fidelity.L1, TotalVariation.Isotropic).With($"λ = {lambda}");
        }

        foreach (TotalVariation tv in Enum.GetValues<TotalVariation>())
        {
            foreach (double lambda in new[] { 0.5, 10, 60 })
            {
                yield return Instance.Denoising(grain, side, lambda / scale, Fidelity.L2, tv).With($"λ = {lambda}");
            }
        }
    }

    private static IEnumerable<Instance> Cuts(int side, double scale) =>
        new (double Alpha, double Beta)[] { (0.5, 10), (0.05, 2), (3, 1) }.Select(costs =>
            Cut(side, costs.Alpha, costs.Beta, scale).With($"α = {costs.Alpha}, β = {costs.Beta}") with { Tolerance = 1e-7 });

    /// <summary>The costs of cutting a noisy picture whose bright parts are blue and whose dark parts are green.</summary>
    private static Instance Cut(int side, double alpha, double beta, double scale)
    {
        double[] blue = Synthetic.Picture(side);
        double[] image = Synthetic.WithGaussianNoise([.. blue.Select(_ => 0.2), .. blue.Select(value => 1 - value), .. blue], 0.05);
        (Tensor<double> unary, Tensor<double> edges) = SegmentationCosts.Of(
            Arrays.Shaped(image, 3, side, side), [0, 0, 1], [0, 1, 0], alpha, beta);
        return Instance.Cut(Arrays.Times(scale, Arrays.Flat(unary)), Arrays.Times(scale, Arrays.Flat(edges)), side, side);
    }

    private static IEnumerable<Instance> Transport(int side, double scale)
    {
        double[] from = Times(scale, Synthetic.Bump(side, 0.3 * side, 0.25 * side, 0.08 * side));
        yield return Instance.Transport(from, Times(scale, Synthetic.Normalized(Synthetic.Picture(side))), side, 1).With("bump to picture");
        yield return Instance.Transport(
            from, Times(scale, Synthetic.Bump(side, 0.7 * side, 0.6 * side, 0.12 * side)), side, 1.0 / side).With("bump to bump");
    }

    private static IEnumerable<Instance> Tomography(int side, double scale)
    {
        SparseMatrix projector = Projectors.FanBeam(side, Tabulate(18, view => 20 * view), (int)(1.42 * side));
        double[] sinogram = Times(scale, Plain.Product(projector, Synthetic.Picture(side)));
        return new[] { 0.05, 1, 10 }.Select(lambda => Instance.Tomography(projector, sinogram, side, lambda * scale).With($"λ = {lambda}"));
    }

    private static IEnumerable<Instance> Deblurring(int side, double scale)
    {
        double[] kernel = Synthetic.Bump(7, 3, 3, 1.7), blurred =
            Times(scale, Synthetic.WithGaussianNoise(Plain.Convolve(Synthetic.Picture(side), side, kernel, 7), 0.003));
        return new[] { 100.0, 5500 }.Select(lambda => Instance.Deblurring(blurred, side, kernel, 7, lambda / scale).With($"λ = {lambda}"));
    }

    /// <summary>A Gaussian matrix whose columns are scaled up or down by as many as this number of decades.</summary>
    private static IEnumerable<Instance> Recovery(int decades, double scale)
    {
        const int Rows = 80, Columns = 200;
        var random = new Random(4 + decades);
        double[] sizes = Tabulate(Columns, _ => Math.Pow(10, decades * ((2 * random.NextDouble()) - 1)));
        double[] a = Tabulate(Rows * Columns, index => Synthetic.Gaussian(random) * sizes[index % Columns]);
        double[] exact = Plain.Product(a, Tabulate(Columns, index => index % 17 == 0 ? Synthetic.Gaussian(random) / sizes[index] : 0));
        double[] noisy = Times(scale, Synthetic.WithGaussianNoise(exact, 0.05));
        string columns = decades == 0 ? "even columns" : $"columns over {2 * decades} decades";
        foreach (double lambda in new[] { 0.2, 20 }) yield return Instance.Lasso(a, noisy, lambda * scale).With($"λ = {lambda}, {columns}");
        if (decades == 0) yield return Instance.BasisPursuit(a, Times(scale, exact));
    }
}
