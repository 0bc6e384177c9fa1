using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>One operator in the working precision, and in double precision for setting up.</summary>
internal sealed record Operand<T>(FlatOperator<T> Map, FlatOperator<double> Exact)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Operand<T> Stack(Operand<T>[] parts) =>
        new(
            StackOperator<T>.Of(Array.ConvertAll(parts, part => part.Map)),
            StackOperator<double>.Of(Array.ConvertAll(parts, part => part.Exact)));

    public Operand<T> Transposed() => new(Map.Transposed(), Exact.Transposed());
}

/// <summary>Solves (αI + Σ βₖKₖᵀKₖ) x = r. A singular system gets a solution if it has one.</summary>
internal abstract class LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Above this order a dense factor costs more per solve than conjugate gradients usually do.</summary>
    private const int LargestFactor = 3000;

    public abstract string Description { get; }

    /// <summary>Picks the fastest exact way.</summary>
    /// <param name="operands">The Kₖ.</param>
    /// <param name="isShifted">Whether α is positive, which Woodbury's identity needs.</param>
    /// <param name="team">For setting up.</param>
    public static LinearSystem<T> For(Operand<T>[] operands, bool isShifted, Team team)
    {
        if (SpectralSystem<T>.TryCreate(operands, team) is { } spectral) return spectral;
        int order = operands[0].Map.Columns;
        if (operands is [var only] && isShifted)
        {
            Operand<T>[] other = [only.Transposed()];
            LinearSystem<T>? smaller = SpectralSystem<T>.TryCreate(other, team);
            if (smaller is null && only.Map.Rows < order && only.Map.Rows <= LargestFactor) smaller = new FactoredSystem<T>(other, team);
            if (smaller is not null) return new WoodburySystem<T>(only.Map, smaller);
        }

        if (order <= LargestFactor) return new FactoredSystem<T>(operands, team);
        return new IterativeSystem<T>(Array.ConvertAll(operands, operand => operand.Map));
    }

    /// <summary>The memory of the way that <see cref="For"/> is likely to pick, without the probing that makes sure.</summary>
    public static double LikelyBytes(Operand<T>[] operands)
    {
        Traits traits = operands.Select(operand => operand.Map.Traits).Aggregate((a, b) => a.With(b));
        double columns = operands[0].Map.Columns;
        double rows = operands.Max(operand => operand.Map.Rows);
        int entry = Unsafe.SizeOf<T>();
        if (traits.GridRank >= 0)
        {
            // A symbol for each operand, their sum and its inverse. The FFT keeps half of each, and a spectrum.
            double symbols = columns * (((operands.Length + 1) * sizeof(double)) + entry);
            return traits.IsPeriodic ? (symbols / 2) + (columns * entry) : symbols;
        }

        // A Gram matrix for each operand, the sum of several, and the factor; or else the vectors of conjugate gradients.
        double order = operands.Length == 1 ? Math.Min(rows, columns) : columns;
        int squares = operands.Length == 1 ? 2 : operands.Length + 2;
        return order <= LargestFactor ? squares * order * order * sizeof(double) : ((5 * columns) + rows) * entry;
    }

    /// <param name="numbers">α, then each β.</param>
    /// <param name="right">r, which is left as it is.</param>
    /// <param name="solution">Takes x; it is not <paramref name="right"/>.</param>
    /// <param name="team">The threads.</param>
    public abstract void Solve(double[] numbers, T[] right, T[] solution, Team team);
}
