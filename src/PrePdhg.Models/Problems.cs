namespace PrePdhg.Models;

/// <summary>
/// Ready-made problems. Each declaration <c>Name</c> comes with <c>NameSolver</c> and, in single precision, <c>NameSolverSingle</c>.
/// Those with a method parameter take any method that fits them, and <see cref="Method.Auto"/> unless given.
/// </summary>
public static partial class Problems
{
    private static ConvexFunction Norm(TotalVariation tv) => tv switch
    {
        TotalVariation.Anisotropic => L1,
        TotalVariation.Isotropic => L21,
        _ => throw new ArgumentOutOfRangeException(nameof(tv)),
    };

    private static ConvexFunction Distance(Fidelity fidelity) => fidelity switch
    {
        Fidelity.L1 => L1,
        Fidelity.L2 => SquaredL2,
        _ => throw new ArgumentOutOfRangeException(nameof(fidelity)),
    };

    private static ReadOnlySpan<nint> ShapeOf(
        Tensor<double> tensor, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(tensor))] string? name = null) =>
        (tensor ?? throw new ArgumentNullException(name)).Lengths;

    private static string Describe(ReadOnlySpan<nint> lengths) => string.Join(" × ", lengths.ToArray());
}
