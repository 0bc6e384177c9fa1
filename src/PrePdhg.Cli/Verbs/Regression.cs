using System.Numerics.Tensors;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>The data of a lasso, dense or sparse as its file was.</summary>
internal sealed class Regression(MatrixData a, Tensor<double> b, bool hasIntercept)
{
    public int Columns => a.Columns;

    public bool HasIntercept => hasIntercept;

    private Tensor<double>? Dense => a.Dense is { } dense ? Tensors.Wrap(dense.Values, dense.Lengths) : null;

    private SparseMatrix Sparse => field ??= a.ToSparse();

    public double LargestLambda() =>
        (Dense is { } dense
            ? new LassoPath(dense, b) { HasIntercept = hasIntercept }
            : new LassoPath(Sparse, b) { HasIntercept = hasIntercept }).LargestLambda();

    public Model ModelAt(double lambda, Method method) => (Dense, hasIntercept) switch
    {
        ({ } dense, false) => new(
            () => Problems.Lasso(dense, b, lambda, method),
            () => Problems.LassoSolver(dense, b, lambda, method),
            () => Problems.LassoSolverSingle(dense, b, lambda, method)),
        (null, false) => new(
            () => Problems.Lasso(Sparse, b, lambda, method),
            () => Problems.LassoSolver(Sparse, b, lambda, method),
            () => Problems.LassoSolverSingle(Sparse, b, lambda, method)),
        ({ } dense, true) => new Model(
            () => Problems.LassoWithIntercept(dense, b, lambda),
            () => Problems.LassoWithInterceptSolver(dense, b, lambda),
            () => Problems.LassoWithInterceptSolverSingle(dense, b, lambda)).By(method),
        (null, true) => new Model(
            () => Problems.LassoWithIntercept(Sparse, b, lambda),
            () => Problems.LassoWithInterceptSolver(Sparse, b, lambda),
            () => Problems.LassoWithInterceptSolverSingle(Sparse, b, lambda)).By(method),
    };
}
