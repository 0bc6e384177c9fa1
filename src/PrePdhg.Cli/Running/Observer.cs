using PrePdhg.IO;

namespace PrePdhg.Cli.Running;

/// <summary>Passes a solve's measurements to the progress bar and the plot.</summary>
internal sealed class Observer(ProgressBar? bar, ConvergencePlot? plot) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value)
    {
        plot?.Report(value);
        bar?.Show(value);
    }
}
