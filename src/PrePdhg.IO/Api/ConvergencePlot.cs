using PrePdhg.IO.Files;
using PrePdhg.IO.Plotting;

namespace PrePdhg.IO;

/// <summary>Give it to one solve as <see cref="SolveOptions.Progress"/>, and then save its error against the iterations.</summary>
public sealed class ConvergencePlot : IProgress<SolveProgress>
{
    private const double Rounding = 1e-10;

    private readonly List<SolveProgress> history = [];

    /// <summary>The words above the plot.</summary>
    public string Title { get; init; } = "convergence";

    /// <summary>Is drawn as a line, if it is positive.</summary>
    public double Tolerance { get; init; }

    /// <summary>Keeps a measurement.</summary>
    public void Report(SolveProgress value) => history.Add(value);

    /// <summary>Draws the plot into a PNG or TIFF file.</summary>
    /// <exception cref="InvalidOperationException">No solve has reported to it.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => ArrayFile.Save(path, new StoredArray(Draw()));

    internal NumericArray Draw()
    {
        if (history.Count == 0)
        {
            throw new InvalidOperationException("There is nothing to plot. First solve with this plot as SolveOptions.Progress.");
        }

        double[] iterations = [.. history.Select(point => (double)point.Iteration)];
        List<Series> lines = [new("error", iterations, [.. history.Select(point => point.Error)])];
        if (history.Exists(point => point.Infeasibility > Rounding))
        {
            lines.Add(new("infeasibility", iterations, [.. history.Select(point => point.Infeasibility)]));
        }
        else if (history[^1].Bound is var bound && double.IsFinite(bound))
        {
            // Early bounds are loose, so the last one shows better how good the early iterates were.
            double GapOf(SolveProgress point) => (point.Objective - bound) / Math.Max(Math.Abs(point.Objective), Math.Abs(bound));
            lines.Add(new("gap to last bound", iterations, [.. history.Select(GapOf)]));
        }

        if (Tolerance > 0) lines.Add(new("tolerance", [0, iterations[^1]], [Tolerance, Tolerance]));
        return Chart.Draw(Title, "iteration", "relative error", lines, logX: false, logY: true);
    }
}
