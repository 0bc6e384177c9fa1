namespace PrePdhg.Blocks.Functions;

/// <summary>A twice differentiable function, to second order about the point that it was last given.</summary>
internal interface IExpansion
{
    /// <summary>Gives the value at y, and adds the gradient.</summary>
    double ExpandAt(Span<double> y, Span<double> gradient);

    /// <summary>Adds the Hessian times a direction.</summary>
    void AddCurvature(Span<double> direction, Span<double> result);

    /// <summary>Adds M times a direction, for some M whose MMᵀ is the Hessian.</summary>
    void AddRootOfCurvature(Span<double> direction, Span<double> result);
}
