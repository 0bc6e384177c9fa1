using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Verbs;

/// <summary>Solves the channels of an array one after another.</summary>
internal static class Channels
{
    public static NumericArray Of(NumericArray array, int channel)
    {
        int length = array.Values.Length / array.Lengths[0];
        double[] values = array.Values[(channel * length)..((channel + 1) * length)];
        return array with { Values = values, Lengths = array.Lengths[1..], Axes = array.Kinds[1..], IsColour = false };
    }

    /// <summary>After a cancellation, the channels that were not reached are saved as they came.</summary>
    /// <param name="session">Numbers the figures of each channel.</param>
    /// <param name="array">The input.</param>
    /// <param name="jobFor">The job for a channel, given what takes its answer.</param>
    /// <param name="save">Takes all channels.</param>
    public static Job InTurn(Session session, NumericArray array, Func<int, Action<double[]>, Job> jobFor, Action<double[]> save)
    {
        double[] answer = [.. array.Values];
        Job From(int channel)
        {
            bool isLast = channel == array.Lengths[0] - 1;
            session.FigureSuffix = $"_{channel}";
            Job job = jobFor(channel, own =>
            {
                own.CopyTo(answer, channel * own.Length);
                if (isLast) save(answer);
            });

            void Hear(Result result)
            {
                isLast |= result.Report.Status == SolveStatus.Cancelled;
                job.Hear?.Invoke(result);
            }

            return job with { Hear = Hear, Beside = isLast ? null : () => From(channel + 1) };
        }

        return From(0);
    }
}
