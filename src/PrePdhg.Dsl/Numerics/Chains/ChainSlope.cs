using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Chains;

/// <summary>
/// The slope of the least cost of a chain's first entries, as a function of the last of them. It rises, and is linear between
/// sorted knots. A link of weight w clips it to ±w, which drops knots at both ends, so that few are alive at a time.
/// </summary>
internal sealed class ChainSlope
{
    private const int Left = 1;
    private const int Right = -1;

    /// <summary>An entry brings at most three kinks, and its link one knot at each end.</summary>
    private const int MostNewKnots = 5;

    private Knot[] knots = new Knot[256];
    private int head;
    private int tail;

    // Its values beyond all knots. The right one is negated, so that one walk serves both ends.
    private double leftValue;
    private double mirroredRightValue;

    /// <summary>How many knots have been moved aside for others, which is the only work that is not linear in the length.</summary>
    public long Moves { get; private set; }

    public void Clear()
    {
        head = tail = knots.Length / 2;
        leftValue = mirroredRightValue = 0;
    }

    /// <summary>
    /// Adds an entry and then its link. Given the next entry, this one is the nearest point of the interval, which is
    /// NaN if there is no least cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Low, double High) Add(in ChainEntry entry, double link)
    {
        if (head < MostNewKnots || tail > knots.Length - MostNewKnots) Recentre();

        // A kink that is steeper than all else at a bound keeps the entry inside as surely as a wall.
        double others = Math.Abs(leftValue) + Math.Abs(mirroredRightValue) + link + entry.Weight;
        double atLower = double.IsFinite(entry.Lower) ? AddKink(entry.Lower, 2 * (others + entry.SlopeAt(entry.Lower))) : 0;
        double atUpper = double.IsFinite(entry.Upper) ? AddKink(entry.Upper, 2 * (others - entry.SlopeAt(entry.Upper))) : 0;
        AddKink(entry.Shift, 2 * entry.Weight);
        leftValue += entry.Linear - entry.Weight - atLower;
        mirroredRightValue -= entry.Linear + entry.Weight + atUpper;

        double low = Clip(Left, ref leftValue, entry, link);
        double high = leftValue > link ? double.NaN : Clip(Right, ref mirroredRightValue, entry, link);
        if (link == 0) Clear();
        return (low, high);
    }

    // It walks inwards until the slope reaches −link, in coordinates that are mirrored for the right end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Clip(int side, ref double endValue, in ChainEntry entry, double link)
    {
        (double at, double value, double rise) = (side * entry.Centre, endValue, entry.Curvature);
        if (rise == 0 && value >= -link) return side * double.NegativeInfinity;

        endValue = -link;
        while (head < tail)
        {
            ref Knot knot = ref knots[side == Left ? head : tail - 1];
            double place = side * knot.Place;
            double before = value + (rise * (place - at));
            if (before >= -link && rise > 0) return Push(side, place - ((before + link) / rise), rise);

            (at, value, rise) = (place, before + knot.Jump, rise + (side * knot.Bend));

            // The left end is clipped already, so only rounding could take the walk from the right past it.
            if (value >= -link || (side == Right && tail - head == 1))
            {
                knot = new Knot(knot.Place, side * rise, Math.Max(value + link, 0));
                return knot.Place;
            }

            if (side == Left) head++;
            else tail--;
        }

        return entry.Curvature > 0 ? Push(side, at - ((value + link) / entry.Curvature), entry.Curvature) : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Push(int side, double mirroredPlace, double rise)
    {
        knots[side == Left ? --head : tail++] = new Knot(side * mirroredPlace, side * rise, Jump: 0);
        return side * mirroredPlace;
    }

    // It gives the jump that it added.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AddKink(double place, double jump)
    {
        if (!(jump > 0)) return 0;
        Insert(place, jump);
        return jump;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(double place, double jump)
    {
        int index = ~knots.AsSpan(head, tail - head).BinarySearch(new After(place)) + head;
        if (index > head && knots[index - 1].Place == place)
        {
            knots[index - 1] = knots[index - 1] with { Jump = knots[index - 1].Jump + jump };
            return;
        }

        // The shorter side makes room.
        bool goesLeft = index - head < tail - index;
        Span<Knot> moved = goesLeft ? knots.AsSpan(head, index - head) : knots.AsSpan(index, tail - index);
        moved.CopyTo(knots.AsSpan(goesLeft ? head - 1 : index + 1));
        Moves += moved.Length;
        (head, tail) = goesLeft ? (head - 1, tail) : (head, tail + 1);
        knots[goesLeft ? index - 1 : index] = new Knot(place, Bend: 0, jump);
    }

    private void Recentre()
    {
        int count = tail - head;
        Knot[] room = 2 * count > knots.Length ? new Knot[2 * knots.Length] : knots;
        int first = (room.Length - count) / 2;
        Array.Copy(knots, head, room, first, count);
        (knots, head, tail) = (room, first, first + count);
    }

    /// <param name="Place">Where it lies.</param>
    /// <param name="Bend">What the rise of the slope gains there, from left to right.</param>
    /// <param name="Jump">What the slope itself gains.</param>
    private readonly record struct Knot(double Place, double Bend, double Jump);

    private readonly struct After(double place) : IComparable<Knot>
    {
        public int CompareTo(Knot other) => other.Place > place ? -1 : 1;
    }
}
