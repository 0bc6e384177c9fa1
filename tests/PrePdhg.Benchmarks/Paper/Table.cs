namespace PrePdhg.Benchmarks.Paper;

/// <summary>A row of one of the paper's tables, with the count printed there.</summary>
internal sealed record Entry(
    string Method,
    string Steps,
    int Printed,
    Func<Solver<double>> Create,
    bool IsSlow = false,
    int MeasureEvery = Counting.Coarse);

/// <summary>The rows of a table of Liu, Xu and Yin that have a count.</summary>
internal sealed record Table(int Number, Instance Instance, params Entry[] Entries)
{
    public static Table One(Published data)
    {
        Instance instance = data.TvL1();
        return new(
            1,
            instance,
            new Entry("PDHG", "τ = 0.01", 2990, () => instance.Create(Method.Pdhg(0.01))),
            new Entry("diagonal PDHG", "", 8856, () => instance.Create(Method.DiagonalPdhg)),
            new Entry(
                "PrePDHG",
                "τ = 0.1, FISTA to 1e-5",
                963,
                () => Declarations.ExactTvL1Solver(Arrays.Shaped(data.Read("man-noisy.png"), Published.ManSide, Published.ManSide)),
                IsSlow: true,
                MeasureEvery: 1),
            new Entry("iPrePDHG", "τ = 0.01, 1 sweep", 541, () => instance.Create(Published.TvL1Method)));
    }

    public static Table Two(Published data)
    {
        const int Rows = Published.FlowerRows, Columns = Published.FlowerColumns;
        Instance instance = data.Cut();
        (double[] unary, double[] edges) = data.CutCosts();
        return new(
            2,
            instance,
            new Entry("PDHG", "τ = 1", 5529, () => instance.Create(Method.Pdhg(1))),
            new Entry("diagonal PDHG", "", 3571, () => instance.Create(Method.DiagonalPdhg)),
            new Entry(
                "PrePDHG",
                "τ = 10, FISTA to 1e-5",
                282,
                () => Declarations.ExactCutSolver(Arrays.Shaped(unary, Rows, Columns), Arrays.Shaped(edges, 2, Rows, Columns)),
                IsSlow: true,
                MeasureEvery: 1),
            new Entry("iPrePDHG", "τ = 10, 2 sweeps", 411, () => instance.Create(Published.CutMethod)));
    }

    public static Table Three(Published data)
    {
        Instance instance = data.Ct();
        double[] sinogram = data.Read("ct-sinogram.npy");
        return new(
            3,
            instance,
            new Entry("PDHG", "τ = 0.001", 364_366, () => instance.Create(Method.Pdhg(0.001)), IsSlow: true),
            new Entry("diagonal PDHG", "", 70_783, () => instance.Create(Method.DiagonalPdhg), IsSlow: true),
            new Entry("iPrePDHG (4.5)", "τ = 0.01, 2 sweeps", 587, () => instance.Create(Published.CtMethod)),
            new Entry(
                "iPrePDHG (4.6)",
                "τ = 0.01, 2 sweeps",
                858,
                () => Declarations.DiagonalCtSolver(Published.Projector(), Arrays.Shaped(sinogram, sinogram.Length))));
    }
}
