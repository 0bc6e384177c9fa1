using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>A model of a data set, as we solve it and as plain code judges it.</summary>
/// <param name="Job">The peer's, in regression.py.</param>
/// <param name="Data">The data set.</param>
/// <param name="Targets">Its values or its labels.</param>
/// <param name="Lambda">The weight of the L1 norm, if there is one.</param>
/// <param name="Create">Creates our solver.</param>
/// <param name="Loss">Of a prediction and a target.</param>
/// <param name="Penalty">Of an entry of x.</param>
internal sealed partial record Fit(
    string Job, DataSet Data, double[] Targets, double Lambda, Func<Solver<double>> Create, Func<double, double, double> Loss, Func<double, double> Penalty)
{
    public static Fit Lasso(DataSet data, double share, bool intercept)
    {
        double mean = intercept ? data.Values.Average() : 0;
        double lambda = share * data.LargestPull(Array.ConvertAll(data.Values, value => value - mean));
        Func<Solver<double>> create = intercept
            ? Either(
                data,
                data.Values,
                (a, b) => Problems.LassoWithInterceptSolver(a, b, lambda),
                (a, b) => Problems.LassoWithInterceptSolver(a, b, lambda))
            : Either(data, data.Values, (a, b) => Problems.LassoSolver(a, b, lambda), (a, b) => Problems.LassoSolver(a, b, lambda));
        return new Fit(
            intercept ? "lasso_with_intercept" : "lasso",
            data,
            data.Values,
            lambda,
            create,
            HalfSquare,
            x => lambda * Math.Abs(x));
    }

    public static Fit Logistic(DataSet data, double share)
    {
        double lambda = share * data.LargestPull(data.Labels) / 2;
        Func<Solver<double>> create =
            Either(data, data.Labels, (a, y) => SparseLogisticSolver(a, y, lambda), (a, y) => SparseLogisticSolver(a, y, lambda));
        static double Loss(double score, double label) => Math.Max(-label * score, 0) + Math.Log(1 + Math.Exp(-Math.Abs(score)));
        return new Fit("logistic", data, data.Labels, lambda, create, Loss, x => lambda * Math.Abs(x));
    }

    public static Fit Svm(DataSet data) =>
        new(
            "svm",
            data,
            data.Labels,
            0,
            Either(data, data.Labels, MarginSolver, MarginSolver),
            (score, label) => Math.Max(1 - (label * score), 0),
            x => x * x / 2);

    public static Fit Median(DataSet data) =>
        new(
            "median",
            data,
            data.Values,
            0,
            Either(data, data.Values, DeviationsSolver, null!),
            (score, value) => Math.Abs(score - value),
            _ => 0);

    public static Fit NonNegative(DataSet data) =>
        new(
            "nonnegative",
            data,
            data.Values,
            0,
            Either(data, data.Values, PositiveFitSolver, null!),
            HalfSquare,
            x => x < 0 ? double.PositiveInfinity : 0);

    /// <summary>Of x, followed by any intercept.</summary>
    public double Objective(double[] x)
    {
        double[] scores = Plain.Product(Data.Sparse, x[..Data.Columns]);
        double intercept = x.Length > Data.Columns ? x[^1] : 0;
        return Plain.Sum(Data.Rows, i => Loss(scores[i] + intercept, Targets[i])) + Plain.Sum(Data.Columns, j => Penalty(x[j]));
    }

    [GenerateSolver]
    private static Problem SparseLogistic(Tensor<double> a, Tensor<double> labels, double lambda) =>
        Problem.Over(a.Lengths[1]).F(lambda * L1).G(Matrix(a) >> Functions.Logistic(labels));

    [GenerateSolver]
    private static Problem SparseLogistic(SparseMatrix a, Tensor<double> labels, double lambda) =>
        Problem.Over(a.Columns).F(lambda * L1).G(Matrix(a) >> Functions.Logistic(labels));

    [GenerateSolver]
    private static Problem Margin(Tensor<double> a, Tensor<double> labels) =>
        Problem.Over(a.Lengths[1]).F(SquaredL2).G(Matrix(a) >> Hinge(labels));

    [GenerateSolver]
    private static Problem Margin(SparseMatrix a, Tensor<double> labels) =>
        Problem.Over(a.Columns).F(SquaredL2).G(Matrix(a) >> Hinge(labels));

    [GenerateSolver]
    private static Problem Deviations(Tensor<double> a, Tensor<double> b) => Problem.Over(a.Lengths[1]).G(Matrix(a) >> L1.Around(b));

    [GenerateSolver]
    private static Problem PositiveFit(Tensor<double> a, Tensor<double> b) =>
        Problem.Over(a.Lengths[1]).F(Functions.NonNegative).G(Matrix(a) >> SquaredL2.Around(b));

    private static double HalfSquare(double score, double value) => (score - value) * (score - value) / 2;

    private static Func<Solver<double>> Either(
        DataSet data, double[] targets, Func<Tensor<double>, Tensor<double>, Solver<double>> dense, Func<SparseMatrix, Tensor<double>, Solver<double>> sparse)
    {
        Tensor<double> b = Arrays.Shaped(targets, data.Rows);
        return () => data.Dense is { } entries ? dense(Arrays.Shaped(entries, data.Rows, data.Columns), b) : sparse(data.Sparse, b);
    }
}
