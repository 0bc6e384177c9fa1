using System.Globalization;

namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>The earth mover's distance: the least ‖m‖₁,₂ over fluxes m of shape [2, rows, columns] with div m = from − to.</summary>
    /// <param name="from">The first mass.</param>
    /// <param name="to">The second, whose total may differ from the first's only by rounding.</param>
    /// <param name="spacing">The distance between grid points.</param>
    /// <param name="normalize">Whether to scale both totals to 1 first.</param>
    /// <param name="method">The method.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "TransportSolverSingle")]
    public static Problem Transport(
        Tensor<double> from, Tensor<double> to, double spacing = 1, bool normalize = false, Method? method = null)
    {
        Tensor<double> surplus = Surplus(from, to, normalize);
        return Problem.Over(2, from.Lengths[0], from.Lengths[1])
            .F(L21)
            .Constraint(Divergence(spacing, spacing), surplus)
            .By(method ?? Method.Auto);
    }

    private static Tensor<double> Surplus(Tensor<double> from, Tensor<double> to, bool normalize)
    {
        if (ShapeOf(from).Length != 2 || !ShapeOf(to).SequenceEqual(from.Lengths))
        {
            throw new ArgumentException(
                $"The masses are {Describe(from.Lengths)} and {Describe(ShapeOf(to))}; they must be two-dimensional and of one size.",
                nameof(to));
        }

        (double[] source, double sourceTotal) = Mass(from, nameof(from));
        (double[] sink, double sinkTotal) = Mass(to, nameof(to));

        // Masses that were saved in single precision agree to about 1e-7.
        if (normalize ? sourceTotal == 0 || sinkTotal == 0 : Math.Abs(sourceTotal - sinkTotal) > 1e-6 * Math.Max(sourceTotal, sinkTotal))
        {
            string remedy = normalize ? "a total of zero cannot be normalized" : "they must be equal, unless they are to be normalized";
            throw new ArgumentException(
                string.Create(CultureInfo.InvariantCulture, $"The masses total {sourceTotal:G9} and {sinkTotal:G9}; {remedy}."),
                nameof(to));
        }

        double scale = normalize ? 1 / sourceTotal : 1, match = sinkTotal > 0 ? sourceTotal / sinkTotal : 1;
        for (int i = 0; i < source.Length; i++) source[i] = scale * (source[i] - (match * sink[i]));
        Balance(source);
        return Tensor.Create(source, from.Lengths);
    }

    // Rounding leaves a total in proportion to the masses. Where they nearly cancel, no flux could carry that away.
    private static void Balance(double[] surplus)
    {
        double supply = surplus.Sum(entry => Math.Max(entry, 0));
        double demand = surplus.Sum(entry => Math.Max(-entry, 0));
        double moved = Math.Min(supply, demand);
        for (int i = 0; i < surplus.Length; i++)
        {
            if (surplus[i] != 0) surplus[i] *= moved / (surplus[i] > 0 ? supply : demand);
        }
    }

    private static (double[] Entries, double Total) Mass(Tensor<double> mass, string name)
    {
        var entries = new double[mass.FlattenedLength];
        mass.FlattenTo(entries);
        int bad = Array.FindIndex(entries, entry => !(entry >= 0 && double.IsFinite(entry)));
        return bad < 0
            ? (entries, entries.Sum())
            : throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The mass '{name}' has {entries[bad]} at [{bad / mass.Lengths[1]}, {bad % mass.Lengths[1]}]; it must be finite and not negative."),
                name);
    }
}
