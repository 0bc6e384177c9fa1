namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>(λ/2)‖kernel ∗ u − blurred‖² + isotropic TV(u), with periodic convolution.</summary>
    /// <param name="blurred">The image; any axes before the last two are separate channels.</param>
    /// <param name="kernel">The blur, with its origin at index length/2, rounded down.</param>
    /// <param name="lambda">The weight of the data.</param>
    /// <param name="box">Whether to keep u between 0 and 1.</param>
    /// <param name="method">The method.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "DeblurSolverSingle")]
    public static Problem Deblur(Tensor<double> blurred, Tensor<double> kernel, double lambda, bool box = false, Method? method = null)
    {
        Problem problem = Problem.Over(ShapeOf(blurred))
            .F(lambda * LeastSquares(Convolution(kernel), blurred))
            .G(Gradient2D >> L21)
            .By(method ?? Method.Auto);
        return box ? problem.G(Identity >> Box(0, 1)) : problem;
    }

    /// <summary>The same with a rule for what lies outside the image, by the automatic method.</summary>
    /// <param name="blurred">The image; any axes before the last two are separate channels.</param>
    /// <param name="kernel">The blur, with its origin at index length/2, rounded down.</param>
    /// <param name="lambda">The weight of the data.</param>
    /// <param name="edges">
    /// With <see cref="EdgeRule.Unknown"/>, u also has the margin that the kernel reaches: (length − 1)/2 entries before each axis,
    /// and length/2 after it.
    /// </param>
    /// <param name="box">Whether to keep u between 0 and 1.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "DeblurWithEdgesSolverSingle")]
    public static Problem DeblurWithEdges(Tensor<double> blurred, Tensor<double> kernel, double lambda, EdgeRule edges, bool box = false)
    {
        Problem problem = Problem.Over(SceneShape(blurred, kernel, edges))
            .F(lambda * LeastSquares(Convolution(kernel, edges), blurred))
            .G(Gradient2D >> L21);
        return box ? problem.G(Identity >> Box(0, 1)) : problem;
    }

    private static nint[] SceneShape(Tensor<double> blurred, Tensor<double> kernel, EdgeRule edges)
    {
        nint[] shape = [.. ShapeOf(blurred)];
        for (int axis = 1; edges == EdgeRule.Unknown && axis <= Math.Min(ShapeOf(kernel).Length, shape.Length); axis++)
        {
            shape[^axis] += kernel.Lengths[^axis] - 1;
        }

        return shape;
    }
}
