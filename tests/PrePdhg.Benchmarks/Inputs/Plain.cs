namespace PrePdhg.Benchmarks.Inputs;

/// <summary>The pieces of the objectives as plain loops that share nothing with the library. Arrays are row-major.</summary>
internal static class Plain
{
    /// <summary>The norm of the forward differences along every axis, with one weight for each if given.</summary>
    public static double Variation(double[] u, int[] lengths, TotalVariation tv, double[]? weights = null)
    {
        double total = 0;
        for (int index = 0; index < u.Length; index++)
        {
            double sum = 0;
            for (int axis = lengths.Length - 1, stride = 1; axis >= 0; stride *= lengths[axis--])
            {
                if ((index / stride % lengths[axis]) + 1 == lengths[axis]) continue;
                double difference = (u[index + stride] - u[index]) * (weights?[(axis * u.Length) + index] ?? 1);
                sum += tv == TotalVariation.Isotropic ? difference * difference : Math.Abs(difference);
            }

            total += tv == TotalVariation.Isotropic ? Math.Sqrt(sum) : sum;
        }

        return total;
    }

    public static double Distance(double[] u, double[] b, Fidelity fidelity) =>
        Sum(u.Length, i => fidelity == Fidelity.L1 ? Math.Abs(u[i] - b[i]) : (u[i] - b[i]) * (u[i] - b[i]) / 2);

    public static double RelativeMiss(double[] u, double[] b) => Math.Sqrt(2 * Distance(u, b, Fidelity.L2) / Dot(b, b));

    public static double Dot(double[] left, double[] right) => Sum(left.Length, i => left[i] * right[i]);

    public static double Sum(int count, Func<int, double> term)
    {
        double sum = 0;
        for (int index = 0; index < count; index++) sum += term(index);
        return sum;
    }

    public static double[] Product(SparseMatrix a, double[] x) => Arrays.Tabulate(a.Rows, row =>
    {
        ReadOnlySpan<int> columns = a.ColumnsOf(row);
        ReadOnlySpan<double> values = a.ValuesOf(row);
        double sum = 0;
        for (int entry = 0; entry < columns.Length; entry++) sum += values[entry] * x[columns[entry]];
        return sum;
    });

    public static double[] Product(double[] a, double[] x) =>
        Arrays.Tabulate(a.Length / x.Length, row => Sum(x.Length, column => a[(row * x.Length) + column] * x[column]));

    /// <summary>Periodic convolution of square arrays, with the kernel's origin at its middle.</summary>
    public static double[] Convolve(
        double[] u, int side, double[] kernel, int width) => Arrays.Tabulate(u.Length, index => Sum(kernel.Length, tap =>
    {
        int row = ((index / side) - (tap / width)
            + (width / 2)
            + side) % side, column = ((index % side) - (tap % width) + (width / 2) + side) % side;
        return kernel[tap] * u[(row * side) + column];
    }));

    /// <summary>−Dᵀm / spacing, for a flux that holds all downward parts and then all rightward ones.</summary>
    public static double[] Divergence(double[] flux, int side, double spacing) => Arrays.Tabulate(side * side, index =>
    {
        (int row, int column, int right) = (index / side, index % side, (side * side) + index);
        double down = (row + 1 < side ? flux[index] : 0) - (row > 0 ? flux[index - side] : 0);
        return (down + (column + 1 < side ? flux[right] : 0) - (column > 0 ? flux[right - 1] : 0)) / spacing;
    });
}
