using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>Conjugate gradients on a face whose factor would be dear. Coordinates that pass an end on the way are put back at the last.</summary>
internal static class FaceGradients
{
    public const int MostHalvings = 6;

    /// <summary>Gives the products that it took, each of which costs about a sweep.</summary>
    /// <param name="model">Takes the step.</param>
    /// <param name="face">Its face.</param>
    /// <param name="reduction">The share of the gradient at which to stop.</param>
    /// <param name="mostSteps">When to stop in any case.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Run(LocalModel model, Face face, double reduction, int mostSteps)
    {
        int count = face.Members.Length;
        double[] residual = [.. face.Descent];
        var step = new double[count];
        var direction = new double[count];
        var product = new double[count];
        double Scaled(int a) => model.DiagonalOf(face.Members[a]) + face.Curvatures[a] is > 0 and var diagonal ? residual[a] / diagonal : 0;

        int steps = 0;
        for (double squared = 0, goal = 0; steps < mostSteps; steps++)
        {
            double before = squared;
            squared = 0;
            for (int a = 0; a < count; a++) squared += residual[a] * (product[a] = Scaled(a));
            if (steps == 0) goal = reduction * reduction * squared;
            if (!(squared > goal)) break;
            if (steps > 0) DenseRows<double>.Add(direction, squared / before, product);
            (direction, product) = (product, direction);

            double length = squared / Multiply(model, face, direction, product);
            if (!(length > 0 && double.IsFinite(length))) break;
            DenseRows<double>.Add(direction, length, step);
            DenseRows<double>.Add(product, -length, residual);
        }

        return steps + Take(model, face, step, direction, product);
    }

    // It gives the curvature along the direction.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Multiply(LocalModel model, Face face, double[] direction, double[] product)
    {
        StopScope.Poll();
        model.Multiply(face.Members, direction, product);
        for (int a = 0; a < product.Length; a++) product[a] += face.Curvatures[a] * direction[a];
        return Sums.Dot<double>(direction, product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Take(LocalModel model, Face face, double[] step, double[] move, double[] product)
    {
        double share = 1;
        double Target(int a) => ScalarFunction.Clamp(face.Points[a] + (share * step[a]), face.Ends[a].From, face.Ends[a].To);
        for (int tries = 1; tries <= MostHalvings; tries++, share /= 3)
        {
            bool isCut = false;
            for (int a = 0; a < step.Length; a++)
            {
                move[a] = Target(a) - face.Points[a];
                isCut |= Target(a) != face.Points[a] + (share * step[a]);
            }

            if (isCut && !(Multiply(model, face, move, product) < 2 * Sums.Dot<double>(face.Descent, move))) continue;
            for (int a = 0; a < step.Length; a++) model.MoveTo(face.Members[a], Target(a));
            return tries;
        }

        return MostHalvings;
    }
}
