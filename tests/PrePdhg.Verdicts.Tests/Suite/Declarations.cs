namespace PrePdhg.Verdicts.Tests;

/// <summary>Each family as a user would declare it.</summary>
internal static partial class Declarations
{
    [GenerateSolver, GenerateSolver<float>(Name = "OnMatrixSolverSingle")]
    public static Problem OnMatrix(Family family, nint[] shape, Part f, Tensor<double> a, Part g, Tensor<double> b, Part h) =>
        OnOperators(family, shape, f, Matrix(a), g, () => Matrix(b), b, h);

    /// <summary>The same with B made only where it is used, and with the normal of a half-space.</summary>
    public static Problem OnOperators(
        Family family, nint[] shape, Part f, LinearOperator a, Part g, Func<LinearOperator> b, Tensor<double> normal, Part h)
    {
        Problem over = Problem.Over(shape);
        ConvexFunction costs = Linear(f.Costs);
        ConvexFunction box = Box(f.Lowers, f.Uppers);
        ConvexFunction sparse = (f.Weights * L1) + costs + box;
        Term Loss(ConvexFunction core) => a >> g.Weights * core.Around(g.Centres);
        Term Coupled(ConvexFunction core) => a >> core.Around(g.Centres);
        return family switch
        {
            Family.QuadraticProgram => over.F((f.Weights * SquaredL2.Around(f.Centres)) + box).G(a >> Box(g.Lowers, g.Uppers)),
            Family.LeastSquaresFit => over.G(Loss(SquaredL2)),
            Family.MedianFit => over.G(Loss(L1)),
            Family.HuberFit => over.G(Loss(Huber(g.Parameters))),
            Family.Lasso => over.F(sparse).G(Loss(SquaredL2)),
            Family.Svm => over.F(sparse).G(Loss(Hinge(g.Parameters))),
            Family.LogisticFit => over.F(sparse).G(Loss(Logistic(g.Parameters))),
            Family.PoissonFit => over.F(sparse).G(Loss(Poisson(g.Parameters))),
            Family.OwnLoss => over.F(sparse).G(Loss(Pointwise<SquaredHinge>())),
            Family.ConjugateLoss => over.F(sparse).G(Loss(Huber(1).Conjugate)),
            Family.NormFit => over.F(costs + box).G(Coupled(L2)),
            Family.MinimaxFit => over.F(costs + box).G(Coupled(MaxNorm)),
            Family.BallConstraint => over.F(costs + box).G(Coupled(L2Ball(g.Radius))),
            Family.L1BallConstraint => over.F(costs + box).G(Coupled(L1Ball(g.Radius))),
            Family.OnSimplex => over.F(costs + Simplex(f.Radius).Around(f.Centres)).G(Loss(L1)),
            Family.InBall => over.F(costs + L2Ball(f.Radius).Around(f.Centres)).G(Loss(SquaredL2)),
            Family.OnAffineSet => over.F(costs + AffineSet(b(), h.Lowers)).G(Loss(L1)),
            Family.InHalfSpace => over.F(costs + HalfSpace(normal, h.Uppers[0])).G(Loss(SquaredL2)),
            Family.SquaresInF => over.F(costs + LeastSquares(b(), h.Centres)).G(Loss(L1)),
            _ => over.F(costs + box).G(a >> Box(g.Lowers, g.Uppers)),
        };
    }

    [GenerateSolver, GenerateSolver<float>(Name = "OnGridSolverSingle")]
    public static Problem OnGrid(Family family, nint[] shape, Part f, Part g, Part h, double[] kernel)
    {
        Problem over = Problem.Over(shape);
        ConvexFunction data = f.Weights * SquaredL2.Around(f.Centres);
        LinearOperator blur = Convolution(kernel);
        return family switch
        {
            Family.Rof => over.F(data + Box(f.Lowers, f.Uppers)).G(Gradient2D >> g.Weights[0] * L21),
            Family.TvL1 => over.F(f.Weights * L1.Around(f.Centres)).G(Gradient1D >> g.Weights * L1),
            Family.DataAsTerm => over.G(Identity >> h.Weights * SquaredL2.Around(h.Centres)).G(Gradient2D >> g.Weights * L1),
            Family.SlopeLimits => over.F(data).G(Gradient1D >> Box(g.Lowers, g.Uppers)),
            Family.LipschitzFit => over.F(data).G(Gradient2D >> GroupBall(g.Radius)),
            Family.Cut => over.F(Linear(f.Costs) + Box(f.Lowers, f.Uppers)).G(Gradient2D >> Weights(g.Weights) >> L1),
            Family.Deblur => over.F(LeastSquares(blur, h.Centres)).G(Gradient2D >> g.Weights[0] * L21),
            _ => over.G(blur >> SquaredL2.Around(h.Centres)).G(Gradient2D >> g.Weights * L1),
        };
    }

    /// <summary>max(y, 0)².</summary>
    internal readonly struct SquaredHinge : IPointwiseFunction
    {
        public static T Value<T>(T y, T parameter)
            where T : struct, ILanes<T> => T.Max(y, 0) * T.Max(y, 0);

        public static T Prox<T>(T y, T step, T parameter)
            where T : struct, ILanes<T> => T.Min(y, y / (1 + (2 * step)));
    }
}
