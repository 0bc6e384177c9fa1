using static PrePdhg.Benchmarks.Inputs.Arrays;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>A model with its data: how to make its solver for a method, and its objective by plain code.</summary>
internal sealed record Instance(string Name, double Tolerance, Func<Method?, Solver<double>> Create, Func<double[], double> Objective)
{
    public double Optimum { get; init; } = double.NaN;

    public Func<double[], double> Infeasibility { get; init; } = _ => 0;

    /// <summary>The power of the data's scale by which the objective grows.</summary>
    public int Degree { get; init; } = 1;

    public static Instance Denoising(
        double[] noisy,
        int side,
        double lambda,
        Fidelity fidelity = Fidelity.L1,
        TotalVariation tv = TotalVariation.Anisotropic) => new(
        $"{(tv == TotalVariation.Isotropic ? "isotropic" : "anisotropic")} {(fidelity == Fidelity.L1 ? "TV-L1" : "ROF")}",
        fidelity == Fidelity.L1 && tv == TotalVariation.Isotropic ? 1e-4 : 1e-6,
        method => Problems.DenoiseSolver(Shaped(noisy, side, side), lambda, fidelity, tv, method),
        u => Plain.Variation(u, [side, side], tv) + (lambda * Plain.Distance(u, noisy, fidelity)));

    /// <summary>Anisotropic TV-L1 with λ = 1 on a cube, by one sweep with τ = 0.01 if any method is given.</summary>
    public static Instance Volume(double[] noisy, int side) => new(
        "volume TV-L1",
        1e-6,
        method => method is null
            ? Problems.DenoiseVolumeSolver(Shaped(noisy, side, side, side), 1)
            : Declarations.FixedVolumeSolver(Shaped(noisy, side, side, side)),
        u => Plain.Variation(u, [side, side, side], TotalVariation.Anisotropic) + Plain.Distance(u, noisy, Fidelity.L1));

    public static Instance Cut(double[] unary, double[] edges, int rows, int columns) => new(
        "graph cut",
        1e-8,
        method => Problems.SegmentSolver(Shaped(unary, rows, columns), Shaped(edges, 2, rows, columns), method),
        u => Plain.Variation(u, [rows, columns], TotalVariation.Anisotropic, edges) + Plain.Dot(unary, u))
    {
        Infeasibility = u => u.Max(value => Math.Abs(value - Math.Clamp(value, 0, 1))),
    };

    public static Instance Transport(double[] from, double[] to, int side, double spacing) => new(
        "transport",
        1e-3,
        method => Problems.TransportSolver(Shaped(from, side, side), Shaped(to, side, side), spacing, false, method),
        flux => Plain.Sum(from.Length, i => double.Hypot(flux[i], flux[from.Length + i])))
    {
        Infeasibility = flux => Plain.RelativeMiss(Plain.Divergence(flux, side, spacing), Tabulate(from.Length, i => from[i] - to[i])),
    };

    public static Instance Tomography(SparseMatrix projector, double[] sinogram, int side, double lambda) => new(
        "CT",
        1e-4,
        method => Problems.TomographySolver(projector, Shaped(sinogram, sinogram.Length), side, lambda, TotalVariation.Anisotropic, method),
        u => Plain.Distance(Plain.Product(projector, u), sinogram, Fidelity.L2)
            + (lambda * Plain.Variation(u, [side, side], TotalVariation.Anisotropic)))
    {
        Degree = 2,
    };

    public static Instance Deblurring(double[] blurred, int side, double[] kernel, int width, double lambda) => new(
        "deblurring",
        1e-4,
        method => Problems.DeblurSolver(Shaped(blurred, side, side), Shaped(kernel, width, width), lambda, false, method),
        u => (lambda * Plain.Distance(Plain.Convolve(u, side, kernel, width), blurred, Fidelity.L2))
            + Plain.Variation(u, [side, side], TotalVariation.Isotropic));

    public static Instance Lasso(double[] a, double[] b, double lambda) => new(
        "lasso",
        1e-6,
        method => Problems.LassoSolver(Shaped(a, b.Length, a.Length / b.Length), Shaped(b, b.Length), lambda, method),
        x => Plain.Distance(Plain.Product(a, x), b, Fidelity.L2) + (lambda * x.Sum(Math.Abs)))
    {
        Degree = 2,
    };

    public static Instance BasisPursuit(double[] a, double[] b) => new(
        "basis pursuit",
        1e-6,
        method => Problems.BasisPursuitSolver(Shaped(a, b.Length, a.Length / b.Length), Shaped(b, b.Length), method),
        x => x.Sum(Math.Abs))
    {
        Infeasibility = x => Plain.RelativeMiss(Plain.Product(a, x), b),
    };

    public double ErrorOf(double[] x) => Math.Max(Math.Abs((Objective(x) / Optimum) - 1), Infeasibility(x));

    public Instance With(string detail) => this with { Name = $"{Name}, {detail}" };
}
