using System.Numerics;
using PrePdhg.Models;

namespace PrePdhg.Mpi.Tests;

/// <summary>A seeded problem that can be cut anywhere.</summary>
/// <param name="Shape">That of its data.</param>
/// <param name="Axis">The axis that is cut.</param>
/// <param name="Create">Makes a solver from seeded arrays, which are whole or one rank's slabs.</param>
internal sealed record Case(int[] Shape, int Axis, Func<Func<int, Tensor<double>>, Solver<double>> Create)
{
    private static readonly ScanGeometry Scan = ScanGeometry.Parallel(12, [.. Enumerable.Range(0, 9).Select(view => 20.0 * view)], 16);

    /// <summary>One process measures its way to the same certificate.</summary>
    public static Dictionary<string, Case> Certified { get; } = new()
    {
        ["TV-L1 volume"] = new([37, 26, 29], 0, data => Problems.DenoiseVolumeSolver(data(0), 1.7)),
        ["isotropic ROF volume"] = new([45, 19, 23], 0, data =>
            Problems.DenoiseVolumeSolver(data(0), 9, Fidelity.L2, TotalVariation.Isotropic)),
        ["thin slabs"] = new([5, 50, 71], 0, data => Problems.DenoiseVolumeSolver(data(0), 1.7)),
        ["two volumes"] = new([2, 31, 17, 20], 1, data => Problems.DenoiseVolumeSolver(data(0), 9, Fidelity.L2)),
        ["picture"] = new([301, 173], 0, data => Problems.DenoiseSolver(data(0), 1.1)),
        ["colour"] = new([3, 83, 70], 1, data => Problems.DenoiseColorSolver(data(0), 6, Fidelity.L2)),
        ["stack of pictures"] = new([7, 60, 70], 0, data => Problems.DenoiseSolver(data(0), 1.1)),
        ["lopsided stencil"] = new([131, 67], 0, data => Declarations.LopsidedSolver(data(0))),
        ["complex"] = new([39, 45], 0, data =>
            Declarations.PhasesSolver(Tensor.Create([.. data(0).Zip(data(1), Complex.FromPolarCoordinates)], data(0).Lengths))),
    };

    /// <summary>One process takes the same steps, and ends by an audit.</summary>
    public static Dictionary<string, Case> Audited { get; } = new()
    {
        ["inpainting"] = new([61, 70], 0, data => Declarations.InpaintSolver(data(0), MaskOf(data(1)))) { RepairsByPoisson = true },
        ["a plate"] = new([43, 30], 0, data => Declarations.PlateSolver(data(0), MaskOf(data(1)))) { RepairsByPoisson = true },
        ["a slack variable"] = new([41, 34], 0, data => Declarations.SplitSolver(data(0))),
        ["TGV"] = new([47, 40], 0, data => Declarations.TgvSolver(data(0))),
        ["slope limits"] = new([39, 33], 0, data => Declarations.SlopeLimitsSolver(data(0), 0.2)),
        ["data as a term"] = new([13, 11, 14], 0, data => Declarations.DataAsTermSolver(data(0))) { RepairsByPoisson = true },
        ["columns apart"] = new([41, 30], 0, data => Declarations.ColumnsSolver(data(0))),
    };

    /// <summary>One process has transforms of the whole array, in place of which slabs have other metrics or other rounding.</summary>
    public static Dictionary<string, Case> Transformed { get; } = new()
    {
        ["ball"] = new([43, 40], 0, data => Declarations.BallSolver(data(0), 3)),
        ["half-space"] = new([43, 40], 0, data => Declarations.BudgetSolver(data(0), data(1))),
        ["periodic"] = new([23, 27], 0, data => Declarations.WrappedSolver(data(0))),
        ["periodic, far across thin slabs"] = new([6, 9, 11], 0, data => Declarations.FarWrappedSolver(data(0))),
        ["blurred slices"] = new([9, 14, 15], 0, data => Declarations.BlurredSlicesSolver(data(0))),
        ["sparse spectra"] = new([9, 8, 16], 0, data => Declarations.SpectraSolver(data(0))),
        ["CT"] = new([11, 9, 16], 0, data => Problems.ReconstructSolver(Scan, data(0), 0.2, nonNegative: true)),
        ["transport"] = new([17, 12], 0, data => Declarations.FluxSolver(data(2))) { LeadingAxes = 1 },
        ["transport in volumes"] = new([2, 7, 13, 16], 1, data => Declarations.VolumeFluxSolver(Centred(data(0)))) { LeadingAxes = 1 },
        ["transport in each slice"] = new([5, 9, 12], 0, data => Declarations.FluxSolver(Centred(data(0)))) { LeadingAxes = 1 },
    };

    /// <summary>Each is named after the status that its audit proves.</summary>
    public static Dictionary<string, Case> Unsolvable { get; } = new()
    {
        ["Infeasible"] = new([31, 29], 0, data => Declarations.PinnedSolver(data(0), 0.05, 0.1)),
        ["Unbounded"] = new([31, 29], 0, data => Declarations.SlopingSolver(data(0))),
    };

    public static Case Named(string name) =>
        Certified.Concat(Audited).Concat(Transformed).Concat(Unsolvable).Single(each => each.Key == name).Value;

    /// <summary>The axes that the first variable has before those of the data.</summary>
    public int LeadingAxes { get; init; }

    public bool RepairsByPoisson { get; init; }

    public int Slices => Shape[Axis];

    public Solver<double> Whole() => Of(new Slab(0, Slices));

    public Solver<double> Of(Slab slab) => Create(seed => DataOf(slab, seed));

    public Tensor<double> DataOf(Slab slab, int seed) =>
        Part(Tensor.Create(Picture(seed), [.. Shape.Select(length => (nint)length)]), Axis, slab);

    /// <summary>A rank's part of an array that ends with the axes of the data.</summary>
    public double[] PartOf(Tensor<double> whole, Slab slab) => [.. Part(whole, whole.Rank - Shape.Length + Axis, slab)];

    /// <summary>Slabs of unlike thickness.</summary>
    public Slab SlabOf(int rank, int ranks)
    {
        int StartOf(int each) => each + (int)((Slices - ranks) * Math.Pow((double)each / ranks, 1.3));
        return new Slab(StartOf(rank), StartOf(rank + 1) - StartOf(rank));
    }

    private static Tensor<double> MaskOf(Tensor<double> data) => Mapped(data, value => Math.Floor(1000 * value) % 2 == 0 ? 1 : 0);

    private static Tensor<double> Mapped(Tensor<double> values, Func<double, double> change) =>
        Tensor.Create([.. values.Select(change)], values.Lengths);

    // Each row adds up to zero.
    private static Tensor<double> Centred(Tensor<double> values) =>
        Tensor.Create(
            [.. values.Chunk((int)values.Lengths[^1]).SelectMany(row => row.Select(value => value - row.Average()))], values.Lengths);

    private static Tensor<double> Part(Tensor<double> whole, int axis, Slab slab)
    {
        nint[] lengths = [.. whole.Lengths];
        int slices = (int)lengths[axis];
        int run = (int)lengths[(axis + 1)..].Aggregate((product, length) => product * length);
        lengths[axis] = slab.Length;
        return Tensor.Create([.. whole.Where((_, index) => (uint)((index / run % slices) - slab.Start) < slab.Length)], lengths);
    }

    // Blocks under noise. Seed 2 is a source and a sink instead.
    private double[] Picture(int seed)
    {
        var random = new Random(seed);
        int count = Shape.Aggregate((product, length) => product * length);
        double Level(int index) => ((index % Shape[^1] / 9) + (index / Shape[^1] % Shape[^2] / 11)) % 2;
        return [.. Enumerable.Range(0, count)
            .Select(index =>
                seed == 2 ? (index == 1 ? 1 : index == count - 3 ? -1 : 0) : (0.5 * Level(index)) + (0.4 * random.NextDouble()))];
    }
}
