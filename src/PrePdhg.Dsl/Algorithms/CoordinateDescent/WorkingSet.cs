using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// Looks over all coordinates, estimates the gap, and chooses those worth sweeping: all that are not pinned, and the worst of the rest.
/// </summary>
internal sealed class WorkingSet
{
    private const int LeastGrowth = 48;

    /// <summary>A round reads all coordinates, so it may as well take in one for every so many.</summary>
    private const int CoordinatesPerNewcomer = 50;

    /// <summary>A bound this many times further off than x is large does not price it.</summary>
    private const double Horizon = 100;

    private readonly SeparableFunction f;
    private readonly double[] squaredNorms;

    // The slopes that each coordinate has where it is. Most are found content by these alone.
    private readonly (double Least, double Most)[] slopes;
    private readonly bool[] isMember;
    private readonly List<int> loose = [];
    private readonly List<int> unhappy = [];
    private readonly List<double> scores = [];
    private int moves;

    public WorkingSet(Coordinates coordinates, double[] x)
    {
        f = coordinates.Functions;
        squaredNorms = coordinates.SquaredNorms;
        slopes = new (double, double)[x.Length];
        isMember = new bool[x.Length];
        MoveTo(x);
    }

    /// <summary>In rising order. The array stays the same object while the set does.</summary>
    public int[] Members { get; private set; } = [];

    /// <summary>The sum of the coordinates' functions.</summary>
    public double Value { get; private set; }

    /// <summary>Whether the last choice left out no coordinate that wants to move.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>How many coordinates the last survey found loose, or wanting to move.</summary>
    public int Restless => loose.Count + unhappy.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteMove(int j, in ScalarFunction entry, double from, double to)
    {
        if (slopes[j].Least < slopes[j].Most) moves++;
        slopes[j] = entry.Slopes(to);
        Value += entry.Value(to) - entry.Value(from);
    }

    /// <summary>Finds the coordinates that want to move, and gives about the gap that a certificate would show.</summary>
    /// <param name="x">The point.</param>
    /// <param name="adjoint">The gradient of the loss.</param>
    /// <param name="loss">Its value.</param>
    /// <param name="curvature">Its mean curvature.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Survey(double[] x, double[] adjoint, double loss, double curvature)
    {
        loose.Clear();
        unhappy.Clear();
        scores.Clear();
        double gap = 0;
        double leverage = 0;
        double shrink = 1;
        for (int j = 0; j < x.Length; j++)
        {
            (double least, double most) = slopes[j];
            double slope = -adjoint[j];
            if (slope >= least && slope <= most && least < most) continue;

            f.Read(j, out ScalarFunction entry);
            double excess = Math.Abs(slope - ScalarFunction.Clamp(slope, least, most));
            double step = excess == 0 ? 0 : excess / ((curvature * squaredNorms[j]) + entry.Curvature);
            double inside = ScalarFunction.Clamp(slope, entry.LeastSlope, entry.MostSlope);
            gap += Math.Min(entry.Gap(x[j], inside), Horizon * excess * (Math.Abs(x[j]) + step));
            leverage += Math.Abs(slope * x[j]);
            if (inside * slope > 0 && entry.HasKnee) shrink = Math.Min(shrink, inside / slope);
            else if (inside != slope) gap += excess * step;

            (least < most ? unhappy : loose).Add(j);
            if (least < most) scores.Add(-excess * step);
        }

        return gap + ((1 - shrink) * (leverage + ((1 - shrink) * Math.Abs(loss))));
    }

    /// <summary>Chooses from the last survey.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose()
    {
        int growth = Math.Max(Math.Max(LeastGrowth, isMember.Length / CoordinatesPerNewcomer), Math.Max(loose.Count, moves));
        IsComplete = unhappy.Count <= growth;
        Span<int> worst = CollectionsMarshal.AsSpan(unhappy);
        if (!IsComplete) CollectionsMarshal.AsSpan(scores).Sort(worst);
        int[] wanted = [.. loose, .. worst[..Math.Min(growth, worst.Length)]];

        // A set that stays the same keeps its lines and their Gram matrix.
        bool isCovered = 2 * wanted.Length >= Members.Length;
        foreach (int j in wanted) isCovered &= isMember[j];
        if (isCovered) return;

        Array.Clear(isMember);
        if (2 * wanted.Length >= isMember.Length) Array.Fill(isMember, IsComplete = true);
        foreach (int j in wanted) isMember[j] = true;
        var members = new List<int>(wanted.Length);
        for (int j = 0; j < isMember.Length; j++)
        {
            if (isMember[j]) members.Add(j);
        }

        Members = [.. members];
    }

    public void Persist(SolveState state, double[] x)
    {
        if (state.Reads) MoveTo(x);
        Value = state.Pass(Value);
        state.Note(ref moves);

        int count = state.Pass(Members.Length);
        if (state.Reads) Members = new int[count];
        state.Note(Members);
        foreach (int j in Members) isMember[j] = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveTo(double[] x)
    {
        Value = 0;
        for (int j = 0; j < x.Length; j++)
        {
            f.Read(j, out ScalarFunction entry);
            slopes[j] = entry.Slopes(x[j]);
            Value += entry.Value(x[j]);
        }
    }
}
