using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Examples;

/// <summary>Standard problems from outside imaging. The page docs/toolbox.md explains them.</summary>
internal static partial class Toolbox
{
    [GenerateSolver]
    public static Problem Portfolio(Tensor<double> covariance, double[] losses, double aversion) =>
        Problem.Over(losses.Length)
            .F((aversion * Quadratic(covariance)) + Linear(losses) + Simplex());

    [GenerateSolver]
    public static Problem ConeProgram(double[] costs, Tensor<double> a, Tensor<double> apexes) =>
        Problem.Over(costs.Length)
            .F(Linear(costs))
            .G(Matrix(a) >> ReshapeTo(apexes.Lengths) >> SecondOrderCone.Around(apexes));

    [GenerateSolver]
    public static Problem Control(Tensor<double> a, Tensor<double> b, double[] now, double[] q, double r, int steps)
    {
        Variable x = Variable.Over(steps + 1, now.Length), u = Variable.Over(steps, b.Lengths[1]);
        LinearOperator next = (x >> SliceAlong(0, ..^1) >> MatrixAlong(a, 1)) + (u >> MatrixAlong(b, 1));
        return Problem.Over(x, u).F(x >> ((Values)q * SquaredL2)).F(u >> ((r * SquaredL2) + Box(-1, 1)))
            .Constraint(x >> SliceAlong(0, ..1), now)
            .Constraint((x >> SliceAlong(0, 1..)) - next, 0);
    }

    [GenerateSolver]
    public static Problem Multinomial(Tensor<double> features, Tensor<double> minusOneHot, double ridge)
    {
        Variable w = Variable.Over(minusOneHot.Lengths[0], features.Lengths[1]), b = Variable.Over(minusOneHot.Lengths[0], 1);
        LinearOperator scores = (w >> MatrixAlong(features, 1)) + (b >> BroadcastTo(minusOneHot.Lengths));
        return Problem.Over(w, b).F(w >> (ridge * SquaredL2)).G(scores >> (LogSumExp + Linear(minusOneHot)));
    }

    [GenerateSolver]
    public static Problem PoissonRegression(Tensor<double> features, double[] minusCounts, double ridge) =>
        Problem.Over(features.Lengths[1])
            .F(ridge * SquaredL2)
            .G((Matrix(features) + Intercept) >> (SumExp + Linear(minusCounts)));

    [GenerateSolver]
    public static Problem GroupLasso(Tensor<double> a, double[] b, int[] groups, double[] weights) =>
        Problem.Over(groups.Length)
            .F(GroupNorms(groups, weights))
            .G(Matrix(a) >> SquaredL2.Around(b));

    [GenerateSolver]
    public static Problem Isotonic(double[] y) =>
        Problem.Over(y.Length)
            .F(SquaredL2.Around(y))
            .G(Gradient1D >> NonNegative);

    [GenerateSolver]
    public static Problem EntropicTransport(Tensor<double> costs, double[] from, double[] to, double blur) =>
        Problem.Over(costs.Lengths)
            .F(Linear(costs) + (blur * NegativeEntropy))
            .Constraint(SumAlong(1), from)
            .Constraint(SumAlong(0), to);

    [GenerateSolver]
    public static Problem InverseCovariance(Tensor<double> covariance, Tensor<double> weights) =>
        Problem.Over(covariance.Lengths)
            .F(NegativeLogDet + Linear(covariance))
            .G(Identity >> (weights * L1));
}
