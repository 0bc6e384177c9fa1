using static PrePdhg.Tests.Methods.Dense;

namespace PrePdhg.Tests.Methods;

/// <summary>The new z from the old one and A(2x⁺ − x).</summary>
internal delegate double[] DualRule(double[] old, double[] image);

/// <summary>Ways to solve the z-subproblem of Liu, Xu and Yin's (3.4), with M2 written out as a matrix.</summary>
internal static class DualSteps
{
    public static DualRule Explicit(double[] m2, Prox prox) => (old, image) => prox(old + (image / m2), 1 / m2);

    /// <summary>Cyclic proximal block-coordinate descent, one block after another.</summary>
    public static DualRule Swept(double[,] m2, IEnumerable<int[]> blocks, Prox prox, int count, double tolerance = -1)
    {
        (int[] Rows, double Curvature)[] order = [.. blocks.Select(rows =>
            (rows, LargestEigenvalue(Table(rows.Length, rows.Length, (i, j) => m2[rows[i], rows[j]]))))];
        return (old, image) => Repeat(old, count, tolerance, from =>
        {
            double[] z = [.. from];
            foreach ((int[] rows, double curvature) in order.Where(block => block.Curvature > 0))
            {
                double[] moved = [.. z];
                foreach (int row in rows) moved[row] += (image[row] - Dot(Row(m2, row), z - old)) / curvature;
                moved = prox.At(moved, 1 / curvature);
                foreach (int row in rows) z[row] = moved[row];
            }

            return z;
        });
    }

    /// <summary>(3.11), or FISTA with the gradient restart of O'Donoghue and Candès.</summary>
    public static DualRule Descended(
        double[,] m2, double gamma, Prox prox, bool accelerated, int count, double tolerance = -1) => (old, image) =>
    {
        (double[] ahead, double t) = (old, 1);
        return Repeat(old, count, tolerance, z =>
        {
            double[] next = prox.At(ahead - (gamma * ((m2 * (ahead - old)) - image)), gamma);
            if (!accelerated || Dot(ahead - next, next - z) > 0) t = 1;
            double later = (1 + Math.Sqrt(1 + (4 * t * t))) / 2;
            (ahead, t) = (next + ((t - 1) / later * (next - z)), later);
            return next;
        });
    };

    /// <summary>The exact step for g = (weight/2)‖y − centre‖².</summary>
    public static DualRule Solved(double[,] m2, double weight, double[] centre)
    {
        double[,] inverse = Inverse(m2 + (1 / weight * Eye(m2.Rows)));
        return (old, image) => inverse * ((m2 * old) + image - centre);
    }

    public static DualRule Stacked(int firstRows, DualRule first, DualRule second) =>
        (old, image) => [.. first(old[..firstRows], image[..firstRows]), .. second(old[firstRows..], image[firstRows..])];

    public static IEnumerable<int[]> ByColour(int rows, Func<int, int> colour) =>
        Enumerable.Range(0, rows).OrderBy(colour).Select(row => new[] { row });

    /// <summary>The four blocks of Claim 4.2.</summary>
    public static IEnumerable<int[]> GradientColours(int height, int width) =>
        ByColour(2 * height * width, row => row < height * width ? row / width % 2 : 2 + (row % width % 2));

    /// <summary>Each row takes the first colour that no earlier row with a common column has.</summary>
    public static IEnumerable<int[]> GreedyColours(double[,] a)
    {
        int[] colours = new int[a.Rows];
        for (int i = 0; i < a.Rows; i++)
        {
            int[] taken = [.. Enumerable.Range(0, i).Where(k => Norm(Row(a, i) * Row(a, k)) > 0).Select(k => colours[k])];
            while (taken.Contains(colours[i])) colours[i]++;
        }

        return ByColour(a.Rows, row => colours[row]);
    }

    /// <summary>Holds the library to Algorithm 3.1 from z = 0, with an extrapolation that is 1 in that paper.</summary>
    public static void AssertFollows(
        Stepper stepper, double[,] a, Prox f, double[] m1, DualRule dual, double theta = 1, double[]? foldedWeights = null)
    {
        (double[] x, double[] z) = (stepper.X, new double[a.Rows]);
        for (int k = 0; k < 12; k++)
        {
            double[] next = f(x - (a.T * z / m1), 1 / m1);
            (x, z) = (next, dual(z, a * (next + (theta * (next - x)))));
            stepper.Step();
            AssertClose(x, stepper.X);
            AssertClose(foldedWeights is null ? z : foldedWeights * z, stepper.Z);
        }

        Assert.True(Norm(z) > 0.01, "The duals never moved, so nothing was compared.");
    }

    private static double[] Repeat(double[] z, int count, double tolerance, Func<double[], double[]> round)
    {
        for (int k = 0; k < count; k++)
        {
            double[] before = z;
            z = round(z);
            if (Norm(z - before) <= tolerance * Math.Max(1, Norm(z))) break;
        }

        return z;
    }
}
