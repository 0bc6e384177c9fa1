using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// The functions of a working set plus a quadratic model of the loss, which sweeps minimise a coordinate at a time.
/// It works on the lines themselves, or on their Gram matrix once it has that and if it is quicker.
/// </summary>
internal sealed class LocalModel
{
    /// <summary>What is left of a line beside the free one is at least this share of its squared norm, which is its rounding.</summary>
    private const double LeastRest = 1e-13;

    private readonly double[] diagonal;
    private readonly double[] start;
    private readonly double[] gradient;
    private readonly double[] image;
    private readonly int[] order;

    // One free coordinate, such as an intercept, follows every move at once. That centres all other lines.
    private readonly int free = -1;
    private readonly double[] alongFree;
    private double freeNorm;
    private double freeGradient;
    private double movedAlongFree;
    private uint seed = 1;
    private bool usesGram;
    private double[]? spareImage;

    /// <param name="lines">Each entry times the root of the loss's curvature there.</param>
    /// <param name="functions">One for each line.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LocalModel(WrittenMatrix lines, ScalarFunction[] functions)
    {
        Lines = lines;
        Functions = functions;
        int count = functions.Length;
        diagonal = [.. lines.SquaredRowNorms];
        X = new double[count];
        start = new double[count];
        gradient = new double[count];
        alongFree = new double[count];
        image = new double[lines.Columns];
        for (int k = 0; k < count; k++)
        {
            if (functions[k].IsFree && diagonal[k] > 0) free = k;
        }

        order = new int[free < 0 ? count : count - 1];
        for (int k = 0; k < order.Length; k++) order[k] = k == free ? count - 1 : k;
        if (free >= 0) Centre();
    }

    public WrittenMatrix Lines { get; }

    public ScalarFunction[] Functions { get; }

    public double[] X { get; }

    /// <summary>The coordinate that follows the others, or −1.</summary>
    public int Free => free;

    /// <summary>The second derivatives of the quadratic, row-major.</summary>
    public double[]? Gram { get; private set; }

    public double SweepCost => (2 * Costs.Line * X.Length) + (usesGram ? GramPassCost : 2 * Lines.PassCost);

    private double GramPassCost => Costs.DenseEntry * X.Length * X.Length;

    public double DiagonalOf(int k) => diagonal[k];

    /// <summary>Starts from a point of the whole problem and the gradient of the loss there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(int[] members, double[] x, double[] adjoint)
    {
        freeGradient = free < 0 ? 0 : (adjoint[members[free]] + Functions[free].Linear) / freeNorm;
        for (int k = 0; k < members.Length; k++)
        {
            start[k] = X[k] = x[members[k]];
            gradient[k] = adjoint[members[k]] - (alongFree[k] * freeGradient);
        }

        movedAlongFree = 0;
        Array.Clear(image);
    }

    /// <summary>Puts the free coordinate where the others leave it.</summary>
    public void End()
    {
        if (free >= 0) X[free] = start[free] - ((freeGradient + movedAlongFree) / freeNorm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FormGram(Team team)
    {
        double[] gram = Lines.Gram(team);
        bool isQuicker = GramPassCost < 2 * Lines.PassCost;
        int count = X.Length;
        for (int k = 0; k < count; k++)
        {
            if (isQuicker) gradient[k] = SlopeOf(k);
            if (free >= 0) DenseRows<double>.Add(alongFree, -alongFree[k], gram.AsSpan(k * count));
            gram[k * (count + 1)] = diagonal[k];
        }

        Gram = gram;
        usesGram = isQuicker;
    }

    /// <summary>The second derivatives among some coordinates, times a direction in those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(int[] members, double[] direction, double[] product)
    {
        spareImage ??= new double[image.Length];
        Array.Clear(spareImage);
        double along = 0;
        for (int a = 0; a < members.Length; a++)
        {
            Lines.AddRow(members[a], direction[a], spareImage);
            along += direction[a] * alongFree[members[a]];
        }

        for (int a = 0; a < members.Length; a++) product[a] = Lines.Dot(members[a], spareImage) - (alongFree[members[a]] * along);
    }

    /// <summary>Of the quadratic alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SlopeOf(int k) => usesGram ? gradient[k] : gradient[k] + Lines.Dot(k, image) - (alongFree[k] * movedAlongFree);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int k, double target)
    {
        double step = target - X[k];
        X[k] = target;
        movedAlongFree += step * alongFree[k];
        if (usesGram) DenseRows<double>.Add(Gram.AsSpan(k * X.Length, X.Length), step, gradient);
        else Lines.AddRow(k, step, image);
    }

    /// <summary>Minimises along each coordinate in turn, and gives the squared length of all moves in the model's diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep()
    {
        Shuffle();
        double moved = 0;
        foreach (int k in order)
        {
            double target = Functions[k].Minimise(X[k], SlopeOf(k), diagonal[k]);
            double step = target - X[k];
            if (step == 0) continue;
            moved += (diagonal[k] + Functions[k].Curvature) * step * step;
            MoveTo(k, target);
        }

        return moved;
    }

    /// <summary>What it carries from one round to the next.</summary>
    public void Persist(SolveState state, Team team)
    {
        state.Note(order);
        seed = (uint)state.Pass((double)seed);
        if (state.Pass(Gram is not null) && state.Reads) FormGram(team);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Centre()
    {
        freeNorm = Math.Sqrt(diagonal[free]);
        Lines.AddRow(free, 1 / freeNorm, image);
        foreach (int k in order)
        {
            alongFree[k] = Lines.Dot(k, image);
            diagonal[k] = Math.Max(diagonal[k] - (alongFree[k] * alongFree[k]), LeastRest * diagonal[k]);
        }
    }

    // In a fixed order, lines that all lean the same way undo each other's moves. The sequence is the same in every solve.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shuffle()
    {
        for (int k = order.Length - 1; k > 0; k--)
        {
            seed = (seed * 1664525) + 1013904223;
            int other = (int)(((ulong)seed * (uint)(k + 1)) >> 32);
            (order[k], order[other]) = (order[other], order[k]);
        }
    }
}
