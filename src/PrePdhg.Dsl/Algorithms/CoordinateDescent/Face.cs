using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// The coordinates of a model that are neither pinned nor smooth. Between their ends, the model is one quadratic in them.
/// </summary>
internal sealed class Face
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Face(LocalModel model, int[] members)
    {
        Members = members;
        Points = new double[members.Length];
        Descent = new double[members.Length];
        Curvatures = new double[members.Length];
        Ends = new (double, double)[members.Length];
        for (int a = 0; a < members.Length; a++)
        {
            ref readonly ScalarFunction entry = ref model.Functions[members[a]];
            double x = Points[a] = model.X[members[a]];
            (double slope, double curvature) = entry.Bend(x);
            Descent[a] = -(model.SlopeOf(members[a]) + entry.RoundSlope(x) + slope);
            Curvatures[a] = entry.Curvature + curvature;
            Ends[a] = entry.Face(x);
        }
    }

    public int[] Members { get; }

    public double[] Points { get; }

    /// <summary>Minus the gradient.</summary>
    public double[] Descent { get; }

    /// <summary>Those of the coordinates' own functions.</summary>
    public double[] Curvatures { get; }

    public (double From, double To)[] Ends { get; }

    /// <summary>In rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Unpinned(LocalModel model)
    {
        List<int> unpinned = [];
        for (int k = 0; k < model.X.Length; k++)
        {
            if (model.Functions[k].IsSmooth) continue;
            (double least, double most) = model.Functions[k].Slopes(model.X[k]);
            if (least == most && k != model.Free) unpinned.Add(k);
        }

        return [.. unpinned];
    }
}
