using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// An atom or a bound under a barrier. Its slope lies strictly between two ends, and y − Place = Above − Below + Bend.
/// On the central path Above times the room up to the high end is μ, and so is Below times the room down to the low end.
/// A bound has one infinite end, and an equation two.
/// </summary>
internal struct Kink
{
    /// <summary>Stands for the zero resistance of an equation.</summary>
    private const double Rigid = 1e-100;

    public int Row;
    public double Place;
    public double Low;
    public double High;

    /// <summary>How far the bend moves for a unit of slope. A curve's follows its slope.</summary>
    public double Softness;

    /// <summary>Where the atom alone has the present slope, counted from its place.</summary>
    public double Bend;

    public double Slope;
    public Complementarity Above;
    public Complementarity Below;

    /// <summary>How far the slope moves for a unit of y.</summary>
    public double Stiffness;

    /// <summary>With Δy, Newton's equation reads ΔSlope = Stiffness · (Δy + Lag).</summary>
    public double Lag;
    public double SlopeStep;

    public readonly bool HasHigh => High < double.PositiveInfinity;

    public readonly bool HasLow => Low > double.NegativeInfinity;

    public readonly double Products => (HasHigh ? Above.Excess * Above.Room : 0) + (HasLow ? Below.Excess * Below.Room : 0);

    /// <summary>How far y is from where the kink's own numbers put it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Miss(double y) => y - Place - Above.Excess + Below.Excess - Bend;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Stiffen()
    {
        double resistance = (HasHigh ? Above.Excess / Above.Room : 0) + (HasLow ? Below.Excess / Below.Room : 0) + Softness;
        Stiffness = 1 / Math.Max(resistance, Rigid);
    }

    /// <summary>Sets the goals of both products.</summary>
    /// <param name="target">The μ to reach.</param>
    /// <param name="correction">What share to take of the last step's second-order error, after Mehrotra.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetGoals(double target, double correction)
    {
        Above.Goal = target + (correction * Above.Step * SlopeStep);
        Below.Goal = target - (correction * Below.Step * SlopeStep);
    }

    /// <summary>Moves the goals of products that would lie far from the target after so much of the step, after Gondzio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CorrectGoals(double target, double primalShare, double dualShare)
    {
        if (HasHigh) Above.CorrectGoal(target, primalShare, -dualShare * SlopeStep);
        if (HasLow) Below.CorrectGoal(target, primalShare, dualShare * SlopeStep);
    }

    /// <summary>Begins a step towards the goals, from this value of the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(double y)
    {
        if (HasHigh) Above.Aim();
        if (HasLow) Below.Aim();
        Lag = Miss(y) - Above.Step + Below.Step;
    }

    /// <summary>Completes the step that <see cref="Aim"/> began.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(double slopeStep)
    {
        SlopeStep = slopeStep;
        if (HasHigh) Above.Step += Above.Excess * slopeStep / Above.Room;
        if (HasLow) Below.Step -= Below.Excess * slopeStep / Below.Room;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(double primalShare, double dualShare)
    {
        double step = dualShare * SlopeStep;
        Above.Excess += primalShare * Above.Step;
        Below.Excess += primalShare * Below.Step;
        Above.Room -= step;
        Below.Room += step;

        // The smaller room has more digits.
        Slope = !HasHigh && !HasLow ? Slope + step : Above.Room < Below.Room ? High - Above.Room : Low + Below.Room;
        Bend = Softness == 0 ? 0 : Softness * Slope;
    }

    /// <summary>Its place on the path. The next predictor works out the rest.</summary>
    public void Persist(SolveState state)
    {
        state.Note(ref Slope);
        state.Note(ref Above.Excess);
        state.Note(ref Above.Room);
        state.Note(ref Below.Excess);
        state.Note(ref Below.Room);
    }

    /// <summary>One of the two pairs whose product the barrier holds.</summary>
    internal struct Complementarity
    {
        /// <summary>How far y lies past the place on this side.</summary>
        public double Excess;

        /// <summary>How far the slope is from this side's end.</summary>
        public double Room;

        /// <summary>The change of the excess.</summary>
        public double Step;

        /// <summary>The product that the step aims at.</summary>
        public double Goal;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Aim() => Step = (Goal / Room) - Excess;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void CorrectGoal(double target, double share, double roomStep)
        {
            const double Far = 10;
            double product = (Excess + (share * Step)) * (Room + roomStep);
            Goal += Math.Max(ScalarFunction.Clamp(product, target / Far, target * Far) - product, -Far * target);
        }
    }
}
