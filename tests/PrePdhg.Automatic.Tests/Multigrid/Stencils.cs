namespace PrePdhg.Automatic.Tests.Multigrid;

/// <summary>Stencil problems with all that a hierarchy has to cope with, on grids of any shape.</summary>
internal static partial class Stencils
{
    private static readonly Dictionary<string, Func<Problem>> All = new()
    {
        ["denoising"] = () => Rof(Noise(1, 13, 18)),
        ["a mask"] = () => Inpaint(Noise(1, 12, 17), Mask(12, 17)),
        ["channels"] = () => Inpaint(Noise(1, 3, 6, 9), Mask(3, 6, 9)),
        ["one row"] = () => Rof(Noise(1, 1, 70)),
        ["one column"] = () => Rof(Noise(1, 70, 1)),
        ["two columns"] = () => Rof(Noise(1, 67, 2)),
        ["one point"] = () => Rof(Noise(1, 1, 1)),
        ["a volume"] = () => Volume(Noise(1, 5, 6, 7)),
        ["a thin volume"] = () => Volume(Noise(1, 20, 2, 3)),
        ["unlike spacings"] = () => Fit(Noise(1, 14, 15)).G(Stencil((0, 0, -9), (1, 0, 9)) >> L1).G(Gradient1D >> 0.3 * L1),
        ["signals"] = () => Fit(Noise(1, 3, 41)).G(Stencil((0, -1), (1, 3), (2, -3), (3, 1)) >> L1),
        ["two variables"] = () => Tgv(Noise(1, 9, 8), unit: 1),
        ["a plate"] = () => Plate(Noise(1, 11, 14), Mask(11, 14)),
        ["weights"] = () => Flow(Noise(1, 9, 10), Noise(2, 9, 10), Noise(3, 9, 10)),
        ["a null space"] = () => Problem.Over(10, 13).G(Gradient2D >> L1.Around(Noise(1, 2, 10, 13))),
        ["a constraint"] = () => Fit(Noise(1, 10, 11)).G(Gradient2D >> GroupBall(0.1)),
        ["complex data"] = () => Problem.OverComplex(7, 9).F(SquaredL2.Around(Noise(1, 7, 9))).G(Gradient2D >> 0.2 * L21),
        ["a far tap"] = () => Fit(Noise(1, 14, 15)).G(Stencil((0, 0, -1), (9, 9, 1)) >> L1).G(Gradient2D >> SquaredL2),
        ["a blur"] = () => Rof(Noise(1, 9, 12)).G(Convolution(Noise(2, 3, 3)) >> L1),
        ["no stencil"] = () => Fit(Noise(1, 9, 12)).G(Weights(Noise(2, 9, 12)) >> L1),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public static Problem Named(string name) => All[name]();

    public static Tensor<double> Noise(int seed, params nint[] shape)
    {
        var random = new Random(seed);
        int count = (int)shape.Aggregate((nint)1, (product, length) => product * length);
        return Tensor.Create([.. Enumerable.Range(0, count).Select(_ => random.NextDouble())], shape);
    }

    public static Tensor<double> Mask(params nint[] shape) =>
        Tensor.Create([.. Noise(7, shape).Select(chance => chance < 0.2 ? 1.0 : 0)], shape);

    /// <summary>A bright and a dark side, of which only the outer columns are known.</summary>
    public static (Tensor<double> Heights, Tensor<double> Known) Gap(int rows, int columns) => (
        Samples.Of(rows, columns, (row, column) => (column < 2 ? 0 : 1) + Math.Sin(0.1 * row)),
        Samples.Of(rows, columns, (_, column) => column < 2 || column >= columns - 2 ? 1 : 0));

    [GenerateSolver]
    public static Problem Plate(Tensor<double> heights, Tensor<double> known) =>
        Problem.Over(heights.Lengths).F(known * SquaredL2.Around(heights)).G(Gradient2D >> SymmetrizedGradient2D >> SquaredL2);

    [GenerateSolver, GenerateSolver<float>(Name = "NamedTgvSolverSingle")]
    public static Problem NamedTgv(Tensor<double> noisy, double unit) => Tgv(noisy, unit).M1(Metric.Multigrid);

    [GenerateSolver]
    public static Problem NamedVolume(Tensor<double> noisy, Tensor<double> known) =>
        Problem.Over(noisy.Lengths).F(known * L1.Around(noisy)).G(Gradient3D >> 0.3 * L21).M1(Metric.Multigrid);

    public static Problem Inpaint(Tensor<double> picture, Tensor<double> known) =>
        Problem.Over(picture.Lengths).F(known * EqualTo(picture)).G(Gradient2D >> L21);

    public static Problem Rof(Tensor<double> noisy) => Fit(noisy).G(Gradient2D >> 0.2 * L21);

    private static Problem Fit(Tensor<double> noisy) => Problem.Over(noisy.Lengths).F(SquaredL2.Around(noisy));

    private static Problem Volume(Tensor<double> noisy) => Fit(noisy).G(Gradient3D >> 0.1 * L21);

    private static Problem Tgv(Tensor<double> noisy, double unit)
    {
        Variable u = Variable.Over(noisy.Lengths), w = Variable.Over([2, .. noisy.Lengths]);
        return Problem.Over(u, w)
            .F(u >> SquaredL2.Around(noisy))
            .G((u >> Gradient2D) - w >> 0.1 * unit * L21)
            .G(w >> SymmetrizedGradient2D >> 0.2 * unit * L21);
    }

    private static Problem Flow(Tensor<double> down, Tensor<double> across, Tensor<double> change)
    {
        Variable u = Variable.Over(change.Lengths), v = Variable.Over(change.Lengths);
        return Problem.Over(u, v)
            .G((u >> Weights(down)) + (v >> Weights(across)) >> 3 * L1.Around(change))
            .G(u >> Gradient2D >> L21)
            .G(v >> Gradient2D >> L21);
    }
}
