using System.Runtime.Intrinsics;

namespace PrePdhg.Tests.Blocks;

/// <summary>The ellipsoid method in four unknowns. It shares nothing with the library, and needs no smoothness.</summary>
internal static class Ellipsoid
{
    private const int Cuts = 1300;
    private const double Radius = 100;

    public static (double[] Point, double Value) Minimise(Func<Jet[], Jet> objective)
    {
        Vector256<double>[] units = [.. Enumerable.Range(0, 4)
            .Select(i => Vector256<double>.Zero.WithElement(i, 1))], axes = [.. units.Select(unit => Radius * unit)];
        (Vector256<double> centre, Vector256<double> best, double least) = (Vector256.Create(0.1, 0.2, 0.3, 0.4), default, double.PositiveInfinity);
        for (int cut = 0; cut < Cuts; cut++)
        {
            Jet here = objective(Jet.Each(i => new(centre[i], units[i])));
            if (here.Value < least) (best, least) = (centre, here.Value);
            var normal = Vector256.Create(
                Vector256.Dot(axes[0], here.Slope),
                Vector256.Dot(axes[1], here.Slope),
                Vector256.Dot(axes[2], here.Slope),
                Vector256.Dot(axes[3], here.Slope));
            double length = Math.Sqrt(Vector256.Dot(normal, normal));
            if (length < 1e-13) break;
            normal /= length;
            Vector256<double> move = (normal[0] * axes[0]) + (normal[1] * axes[1]) + (normal[2] * axes[2]) + (normal[3] * axes[3]);
            centre -= move / 5;
            for (int i = 0; i < 4; i++) axes[i] = 4 / Math.Sqrt(15) * (axes[i] + ((Math.Sqrt(0.6) - 1) * normal[i] * move));
        }

        return ([best[0], best[1], best[2], best[3]], least);
    }
}
