using System.CommandLine;
using System.Numerics.Tensors;
using PrePdhg.Cli.Files;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class LassoVerb() : Verb("lasso", "Finds a sparse least-squares fit: min 1/2 |Ax - b|^2 + L |x|_1.", "a.csv b.csv --lambda 0.1 -o x.csv")
{
    private readonly Argument<string> matrix = Declare.File("A", "A dense or sparse matrix: .csv, .npy or Matrix Market.");
    private readonly Argument<string> target = Declare.File("B", "One value for each row of A, as a row, a column or a vector.");
    private readonly Option<string> output = Declare.Output("x, as .npy or .csv.");
    private readonly Option<string> lambda = Declare.Value("--lambda", "L", "The weight of the L1 norm; more is sparser. Default: 1.");

    protected override Argument[] Inputs => [matrix, target];

    protected override Option[] Options => [output, lambda];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        double weight = given.NonNegative(lambda) ?? 1;
        Method method = session.Settings.Method;
        OutputFile? file = session.Reserve(given.Text(output));
        MatrixData a = MatrixReader.Read(given.Text(matrix));
        NumericArray values = ArrayReader.Read(given.Text(target));
        if (!Shapes.IsVector(values) || values.Values.Length != a.Rows)
        {
            throw new InputException($"{given.Text(matrix)} is of shape [{a.Rows}, {a.Columns}] and {given.Text(target)} is {Shapes.Describe(values)}; b must be one row or column of {a.Rows} values");
        }

        file?.RequireFits([a.Columns], isColour: false);
        Memory.Require($"{given.Text(matrix)}, with {a.Columns} columns,", a.Columns, a.Values.Length);
        Tensor<double> b = Tensors.Wrap(values.Values, a.Rows);
        return new Job(
            () => a.Dense is { } dense ? Dense(Tensors.Wrap(dense.Values, dense.Lengths), b, weight, method) : Sparse(a.ToSparse(), b, weight, method),
            x => session.Save(file, new NumericArray(x, [a.Columns], SampleFormat.Double, IsColour: false)));
    }

    private static Model Dense(Tensor<double> a, Tensor<double> b, double lambda, Method method) =>
        new(() => Problems.Lasso(a, b, lambda, method), () => Problems.LassoSolver(a, b, lambda, method), () => Problems.LassoSolverSingle(a, b, lambda, method));

    private static Model Sparse(SparseMatrix a, Tensor<double> b, double lambda, Method method) =>
        new(() => Problems.Lasso(a, b, lambda, method), () => Problems.LassoSolver(a, b, lambda, method), () => Problems.LassoSolverSingle(a, b, lambda, method));
}
