using System.Numerics;
using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Small pictures, too large to be written out, whose f gives no bound. Each takes another road through a repair.</summary>
internal static class Compositions
{
    public const int Side = 26;

    private const int Points = Side * Side;

    private static readonly Tensor<double> Clean = Grid(Picture(Side));
    private static readonly Tensor<double> Noise = Grid(Noisy(new double[Points], 1));
    private static readonly Tensor<double> Data = Grid(Noisy(Clean, 0.2));
    private static readonly Tensor<double> Known = Grid([.. Noise.Select(value => value > 0.2 ? 1.0 : 0)]);
    private static readonly Tensor<double> Uneven = Grid([.. Clean.Select(value => 0.1 + (4 * value * value))]);
    private static readonly Tensor<double> Counts = Grid([.. Data.Select(value => Math.Floor(20 * Math.Abs(value)))]);
    private static readonly Tensor<double> OffMiddle = Grid([.. Enumerable.Range(0, Points).Select(k => k / Side % 2 == 0 ? 1.0 : 0)]);
    private static readonly LinearOperator Blur = Convolution(Tensor.Create(Numbers(0, 0.15, 0, 0.15, 0.4, 0.15, 0, 0.15, 0), [3, 3]));

    public static Dictionary<string, Func<Problem>> Unconstrained { get; } = new()
    {
        ["a slope that is subtracted"] = () => Tgv(u => u >> L1.Around(Data), 0.5),
        ["a second order beside a mask"] = () => Tgv(u => u >> Known * SquaredL2.Around(Data), 0.02),
        ["a plate through exact points"] = () => Over.F(Known * EqualTo(Clean)).G(Laplacian2D >> SquaredL2),
        ["a Laplacian under a norm"] = () => Over.G(Identity >> Huber(0.05).Around(Data)).G(Laplacian2D >> 0.2 * L1),
        ["a stencil of its own"] = () => Over.F(Known * L1.Around(Data))
            .G(Stencil((0, -1, 1), (0, 0, -2), (0, 1, 1)) >> 0.2 * L1)
            .G(Stencil((-1, 0, 1), (0, 0, -2), (1, 0, 1)) >> 0.2 * L1),
        ["spacings and weights"] = () => Over.G(Weights(Uneven) >> L1.Around(Data)).G(Gradient(0.5, 2) >> 0.3 * L21),
        ["channels with masks of their own"] = () => Problem.Over(2, Side, Side)
            .G(Mask(Stacked(Known, Grid([.. Noise.Select(value => value > -0.5 ? 1.0 : 0)]))) >> SquaredL2.Around(Stacked(Data, Clean)))
            .G(Gradient2D >> 0.02 * L21),
        ["a volume"] = () => Problem.Over(4, Side / 2, Side / 2)
            .G(Identity >> L1.Around(Tensor.Create(Data.ToArray(), [4, Side / 2, Side / 2])))
            .G(Gradient3D >> 0.3 * L21),
        ["differences alone"] = () => Over.G(Gradient2D >> Huber(0.1).Around(Stacked(Noise, Data))),
        ["a gradient that wraps"] = () => Over.G(Blur >> SquaredL2.Around(Data)).G(Gradient(1, 1, Edges.Periodic) >> 0.02 * L21),
        ["a cone beside a blur"] = () => Over.F(NonNegative).G(Blur >> SquaredL2.Around(Data)),
        ["counts of zero"] = () => Over.F(NonNegative).G(Blur >> Poisson(Counts).Around(-0.5)).G(Gradient2D >> 0.05 * L21),
        ["an obstacle from above"] = () => Over.F(Linear(-0.01) + Box(-Infinity, Clean)).G(Gradient2D >> SquaredL2),
        ["a wavelet beside a mask"] = () => Over.F(Known * SquaredL2.Around(Data)).G(Wavelet(1) >> 0.02 * L1),
        ["two variables that add up"] = () => OfTwo((u, v, problem) => problem
            .G(u + v >> SquaredL2.Around(Data))
            .G(u >> Gradient2D >> 0.05 * L21)
            .G(v >> Laplacian2D >> SquaredL2)),
        ["two variables under weights"] = () => OfTwo((u, v, problem) => problem
            .G((u >> Weights(Noise)) + (v >> Weights(Uneven)) >> L1.Around(Data))
            .G(u >> Gradient2D >> 0.3 * L21)
            .G(v >> Gradient2D >> 0.3 * L21)),
        ["complex samples"] = () => Problem.OverComplex(Side, Side)
            .G(ComplexWeights(Tensor.Create([.. Clean.Select(value => Complex.FromPolarCoordinates(0.5 + value, 3 * value))], [Side, Side]))
                >> Mask(Known) >> SquaredL2.Around(Data))
            .G(Gradient2D >> 0.03 * L21),
        ["k-space without its middle"] = () => Problem.OverComplex(Side, Side)
            .G(Fourier(centered: true) >> Mask(OffMiddle) >> SquaredL2.Around(Fourier(centered: true).ApplyComplex(AsComplex(Data))))
            .G(Gradient2D >> 0.03 * L21),
    };

    public static Dictionary<string, Func<Problem>> Constrained { get; } = new()
    {
        ["slope limits"] = () => Over.F(SquaredL2.Around(Data)).G(Gradient2D >> Box(-0.1, 0.1)),
        ["a bound of zero"] = () => Over.F(SquaredL2.Around(Data)).G(Gradient1D >> NonNegative),
        ["a tube"] = () => Over.G(Blur >> Box(-0.15, 0.15).Around(Blur.Apply(Data))).G(Gradient2D >> L21),
        ["a slack variable"] = () => OfTwo((u, v, problem) => problem.F(v >> L1).G(u >> Gradient2D >> 0.6 * L1).Constraint(u - v, Data)),
    };

    private static Problem Over => Problem.Over(Side, Side);

    private static Tensor<double> Grid(double[] values) => Tensor.Create(values, [Side, Side]);

    private static Tensor<Complex> AsComplex(Tensor<double> real) => Tensor.Create([.. real.Select(value => (Complex)value)], real.Lengths);

    private static Tensor<double> Stacked(Tensor<double> first, Tensor<double> second) =>
        Tensor.Create<double>([.. first, .. second], [2, Side, Side]);

    private static Problem OfTwo(Func<Variable, Variable, Problem, Problem> declare)
    {
        Variable u = Variable.Over(Side, Side), v = Variable.Over(Side, Side);
        return declare(u, v, Problem.Over(u, v));
    }

    private static Problem Tgv(Func<Variable, Term> data, double alpha)
    {
        Variable u = Variable.Over(Side, Side), w = Variable.Over(2, Side, Side);
        return Problem.Over(u, w).F(data(u)).G((u >> Gradient2D) - w >> alpha * L21).G(w >> SymmetrizedGradient2D >> 2 * alpha * L21);
    }
}
