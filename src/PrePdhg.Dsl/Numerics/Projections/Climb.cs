using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Projections;

/// <summary>Where a bundle of a cone crosses one column of voxels, in the bundle's rows.</summary>
/// <param name="Entry">How far from the source it begins.</param>
/// <param name="Length">How long it is.</param>
/// <param name="Rise">The bundle's <see cref="Fanning.Rise"/>.</param>
internal readonly record struct Stretch(double Entry, double Length, double Rise)
{
    public Stretch Part(int part, int parts) => new(Entry + (part * Length / parts), Length / parts, Rise);
}

/// <summary>Finds the levels of voxels that the rays of a stretch cross, and their lengths in them, a vector of rays at a time.</summary>
internal sealed unsafe class Climb<T>
    where T : unmanaged
{
    private readonly int rayLevels;
    private readonly double lowestRay;
    private readonly double halfSlices;

    // The source's plane cuts level 0 in half if the slices are odd.
    private readonly double plane;
    private readonly double[] heights;
    private readonly double[] inverseHeights;

    public Climb(Mirroring detectorRows, int slices)
    {
        rayLevels = detectorRows.Levels;
        lowestRay = int.IsEvenInteger(detectorRows.Count) ? 0.5 : 0;
        halfSlices = slices / 2.0;
        plane = halfSlices - (slices / 2);
        heights = Each.Of(rayLevels + Vector<float>.Count, HeightOf);
        inverseHeights = Array.ConvertAll(heights, height => height > 0 ? 1 / height : 0);
    }

    /// <summary>How many detector rows above the middle a level's ray ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double HeightOf(int level) => lowestRay + level;

    /// <summary>What a stretch must be cut into, so that no ray inside the volume climbs more than a slice in one part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PartsOf(in Stretch stretch)
    {
        double steepest = HeightOf(rayLevels - 1) * stretch.Rise;
        if (steepest * stretch.Length < 1) return 1;
        return (int)(Math.Min(steepest, halfSlices / stretch.Entry) * stretch.Length) + 1;
    }

    /// <summary>How many levels of rays have not left the volume before a stretch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LevelsInside(in Stretch stretch)
    {
        double leaving = (halfSlices / (Math.Max(stretch.Entry, 0) * stretch.Rise)) - lowestRay;
        return leaving < rayLevels ? (int)Math.Ceiling(leaving) : rayLevels;
    }

    /// <summary>Fills in the crossings of so many levels of rays, from the first on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Find(in Stretch stretch, int first, int count, Crossings* crossings)
    {
        var path = new Path(stretch, plane, Math.Ceiling(halfSlices) - 1);
        int half = Vector<double>.Count;
        fixed (double* height = &heights[first], inverse = &inverseHeights[first])
        {
            for (int k = 0; k < count; k += 2 * half)
            {
                (Vector<double> lowerLevels, Vector<double> lowerFar) = path.Cross(height + k, inverse + k);
                (Vector<double> upperLevels, Vector<double> upperFar) = path.Cross(height + k + half, inverse + k + half);
                Vector.ConvertToInt32Native(Vector.Narrow(lowerLevels, upperLevels)).Store((int*)&crossings->Levels + k);
                Store(path.Length - lowerFar, path.Length - upperFar, (T*)&crossings->NearLengths + k);
                Store(lowerFar, upperFar, (T*)&crossings->FarLengths + k);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> lower, Vector<double> upper, T* first)
    {
        if (typeof(T) == typeof(float))
        {
            Vector.Narrow(lower, upper).Store((float*)first);
            return;
        }

        lower.Store((double*)first);
        upper.Store((double*)first + Vector<double>.Count);
    }

    /// <summary>For some levels of rays: the level of voxels where each enters a stretch, and its lengths there and in the next.</summary>
    public struct Crossings
    {
        public const int Most = 128;

        public Run<int> Levels;
        public Run<T> NearLengths;
        public Run<T> FarLengths;

        [InlineArray(Most)]
        public struct Run<TEntry>
        {
            private TEntry first;
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Path(in Stretch stretch, double plane, double topLevel)
    {
        public readonly Vector<double> Length = new(stretch.Length);

        private readonly Vector<double> plane = new(plane);
        private readonly Vector<double> topLevel = new(topLevel);
        private readonly Vector<double> atEntry = new(Math.Max(stretch.Entry, 0) * stretch.Rise);
        private readonly Vector<double> atExit = new((Math.Max(stretch.Entry, 0) + stretch.Length) * stretch.Rise);
        private readonly Vector<double> inverseRise = new(1 / stretch.Rise);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<double> Levels, Vector<double> FarLengths) Cross(double* heights, double* inverseHeights)
        {
            Vector<double> height = Vector.Load(heights);

            // Rounding may put a ray that is just leaving the volume above it.
            Vector<double> levels = Vector.MinNative(Vector.Floor(Vector.MultiplyAddEstimate(height, atEntry, plane)), topLevel);
            Vector<double> exits = Vector.MultiplyAddEstimate(height, atExit, plane - Vector<double>.One);
            Vector<double> overshoot = Vector.MaxNative(exits - levels, Vector<double>.Zero);
            return (levels, Vector.MinNative(overshoot * Vector.Load(inverseHeights) * inverseRise, Length));
        }
    }
}
