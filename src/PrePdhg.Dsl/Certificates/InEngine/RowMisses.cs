using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Engines;

namespace PrePdhg.Certificates.InEngine;

/// <summary>How a point in the engine misses its constraints, with each row judged against its own size.</summary>
/// <param name="Infeasibility">The largest share by which a row is missed, or that of all bounds together if it is larger.</param>
/// <param name="Slack">What the misses may be worth.</param>
/// <param name="ObjectiveChange">What the slack variables have added to the objective, in taking up misses.</param>
/// <param name="GapChange">What they have added to the local gaps.</param>
internal readonly record struct RowMisses(double Infeasibility, double Slack, double ObjectiveChange, double GapChange)
{
    public static RowMisses Of(RowCheck check, IEngine engine)
    {
        engine.Run(check.Size);
        for (int j = 0; j < check.Floors.Length; j++)
        {
            double minusLogarithm = engine[check.MinusLeastLogarithm[j]];
            engine.Bound[check.Floors[j]] = double.IsFinite(minusLogarithm) ? Roughly(Math.Exp(-minusLogarithm)) : 0;
        }

        engine.Run(check.Judge);
        double squaredMisses = engine[check.SquaredMisses];
        double pooled = squaredMisses == 0 ? 0 : Math.Sqrt(squaredMisses / engine[check.SquaredBounds]);
        double worst = Math.Max(engine[check.WorstShare], pooled);
        return new RowMisses(worst, engine[check.Slack], engine[check.Slacks.ObjectiveChange], engine[check.Slacks.GapChange]);
    }

    // With half its digits a size does not show the order of its sums, which differs between slabs and one process.
    private static double Roughly(double size) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) & (-1L << 26));
}
