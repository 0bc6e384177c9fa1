namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>
    /// The least ⟨costs, x⟩ with rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper, by the automatic method. Any bound may be infinite.
    /// The solution's dual is how fast the optimum falls as the bounds of each row rise.
    /// </summary>
    [GenerateSolver, GenerateSolver<float>(Name = "LinearProgramSolverSingle")]
    public static Problem LinearProgram(
        Tensor<double> costs, SparseMatrix a, Tensor<double> rowLower, Tensor<double> rowUpper, Tensor<double> lower, Tensor<double> upper) =>
        Problem.Over(ShapeOf(costs))
            .F(Linear(costs) + Box(lower, upper))
            .G(Matrix(a) >> Box(rowLower, rowUpper));

    /// <summary>The same with ½xᵀQx added to the objective, for a symmetric positive semidefinite Q.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "QuadraticProgramSolverSingle")]
    public static Problem QuadraticProgram(
        SparseMatrix q,
        Tensor<double> costs,
        SparseMatrix a,
        Tensor<double> rowLower,
        Tensor<double> rowUpper,
        Tensor<double> lower,
        Tensor<double> upper) =>
        LinearProgram(costs, a, rowLower, rowUpper, lower, upper).F(Quadratic(q));
}
