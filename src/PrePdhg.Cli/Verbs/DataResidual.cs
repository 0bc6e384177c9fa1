using PrePdhg.Cli.Running;
using PrePdhg.Mpi;

namespace PrePdhg.Cli.Verbs;

/// <summary>How far what a solution would be seen as lies from the data.</summary>
internal sealed class DataResidual
{
    private readonly SharedMean misses = new();
    private readonly SharedMean squares = new();

    public void Add(double seen, double measured)
    {
        misses.Add((seen - measured) * (seen - measured));
        squares.Add(measured * measured);
    }

    /// <summary>Reports its root mean square and that as a share of the data, which it also gives.</summary>
    public double Report(Session session)
    {
        double residual = Math.Sqrt(Cluster.Mean(session.Cluster, misses));
        double misfit = residual / Math.Sqrt(Cluster.Mean(session.Cluster, squares));
        session.Figure("residual", residual);
        session.Figure("misfit", misfit);
        return misfit;
    }
}
