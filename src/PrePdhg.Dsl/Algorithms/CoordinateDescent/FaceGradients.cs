using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// Conjugate gradients on a face whose factor would be dear. Coordinates that pass an end on the way are put back at the last.
/// </summary>
internal static class FaceGradients
{
    public const int MostHalvings = 6;

    /// <summary>Gives the products that it took, each of which costs about a sweep.</summary>
    /// <param name="model">Takes the step.</param>
    /// <param name="face">Its face.</param>
    /// <param name="reduction">The share of the gradient at which to stop.</param>
    /// <param name="mostSteps">When to stop in any case.</param>
    public static int Run(LocalModel model, Face face, double reduction, int mostSteps)
    {
        var step = new double[face.Members.Length];
        var gradients = new ConjugateGradients<double>(
            step.Length,
            (direction, product) => Multiply(model, face, direction, product),
            (residual, scaled) => Scale(model, face, residual, scaled));
        face.Descent.CopyTo(gradients.Residual, 0);
        gradients.Begin();

        double goal = reduction * reduction * gradients.Squared;
        int steps = 0;
        while (steps < mostSteps && gradients.Squared > goal && gradients.Step(step)) steps++;
        return steps + Take(model, face, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(LocalModel model, Face face, double[] direction, double[] product)
    {
        model.Multiply(face.Members, direction, product);
        for (int a = 0; a < product.Length; a++) product[a] += face.Curvatures[a] * direction[a];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(LocalModel model, Face face, double[] residual, double[] scaled)
    {
        for (int a = 0; a < scaled.Length; a++)
        {
            double diagonal = model.DiagonalOf(face.Members[a]) + face.Curvatures[a];
            scaled[a] = diagonal > 0 ? residual[a] / diagonal : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Take(LocalModel model, Face face, double[] step)
    {
        var move = new double[step.Length];
        var product = new double[step.Length];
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

            if (isCut) Multiply(model, face, move, product);
            if (isCut && !(Sums.Dot<double>(move, product) < 2 * Sums.Dot<double>(face.Descent, move))) continue;
            for (int a = 0; a < step.Length; a++) model.MoveTo(face.Members[a], Target(a));
            return tries;
        }

        return MostHalvings;
    }
}
