using System.Numerics;

namespace PrePdhg;

/// <summary>
/// On a method <c>Name</c> that returns a <see cref="Problem"/>, in a partial type: generates <c>NameSolver</c>, which has the
/// same parameters and returns a <see cref="Solver{T}"/> in double precision with fused, vectorised loops.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class GenerateSolverAttribute : Attribute
{
    /// <summary>The generated method's name, in place of the declaration's name followed by <c>Solver</c>.</summary>
    public string? Name { get; set; }
}

/// <summary>Generates a solver as <see cref="GenerateSolverAttribute"/> does, in the precision <typeparamref name="T"/>.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class GenerateSolverAttribute<T> : Attribute
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The generated method's name, which it needs if the declaration has both attributes.</summary>
    public string? Name { get; set; }
}
