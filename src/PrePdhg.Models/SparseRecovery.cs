namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>The lasso, or basis pursuit denoising: ½‖Ax − b‖² + λ‖x‖₁.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "LassoSolverSingle")]
    public static Problem Lasso(Tensor<double> a, Tensor<double> b, double lambda, Method? method = null) =>
        Lasso(Matrix(a), ShapeOf(a)[^1], b, lambda, method);

    /// <summary>The lasso with a sparse matrix.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "LassoSolverSingle")]
    public static Problem Lasso(SparseMatrix a, Tensor<double> b, double lambda, Method? method = null) =>
        Lasso(Matrix(a), a.Columns, b, lambda, method);

    /// <summary>
    /// ½‖Ax + c − b‖² + λ‖x‖₁ over x and an intercept c, which is the solution's second variable, by the automatic method.
    /// </summary>
    [GenerateSolver, GenerateSolver<float>(Name = "LassoWithInterceptSolverSingle")]
    public static Problem LassoWithIntercept(Tensor<double> a, Tensor<double> b, double lambda) =>
        Lasso(Matrix(a) + Intercept, ShapeOf(a)[^1], b, lambda, Method.Auto);

    /// <summary>The same with a sparse matrix, which stays sparse.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "LassoWithInterceptSolverSingle")]
    public static Problem LassoWithIntercept(SparseMatrix a, Tensor<double> b, double lambda) =>
        Lasso(Matrix(a) + Intercept, a.Columns, b, lambda, Method.Auto);

    /// <summary>Basis pursuit: the least ‖x‖₁ with Ax = b.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "BasisPursuitSolverSingle")]
    public static Problem BasisPursuit(Tensor<double> a, Tensor<double> b, Method? method = null) =>
        Problem.Over(ShapeOf(a)[^1])
            .F(L1)
            .Constraint(Matrix(a), b)
            .By(method ?? Method.Auto);

    private static Problem Lasso(LinearOperator a, nint columns, Tensor<double> b, double lambda, Method? method) =>
        Problem.Over(columns)
            .F(lambda * L1)
            .Smooth(a >> SquaredL2.Around(b))
            .By(method ?? Method.Auto);
}
