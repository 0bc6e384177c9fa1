using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// Minimises a model exactly over the coordinates that are not pinned, by one factorisation. A coordinate that meets a kink or
/// a bound on the way stays there, and the rest go on.
/// </summary>
internal static class FaceSolve
{
    /// <summary>The share by which the diagonal is raised. Where lines repeat each other, the step then runs on to a kink.</summary>
    private const double Damping = 1e-12;

    /// <summary>It needs the model's Gram matrix, and gives the <see cref="Costs"/> of its work.</summary>
    /// <param name="model">Takes the step.</param>
    /// <param name="face">Its face.</param>
    /// <param name="mostCost">Where lines nearly repeat, almost every coordinate meets a kink. It stops on the way at this cost.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(LocalModel model, Face face, double mostCost)
    {
        int[] members = face.Members;
        int count = members.Length;
        var matrix = new double[count * count];
        for (int a = 0; a < count; a++)
        {
            ReadOnlySpan<double> row = model.Gram.AsSpan(members[a] * model.X.Length);
            for (int b = 0; b < a; b++) matrix[(a * count) + b] = row[members[b]];
            matrix[a * (count + 1)] = ((1 + Damping) * row[members[a]]) + face.Curvatures[a];
        }

        double ofSolve = 0.6 * count * count;
        double mostSolves = Math.Max(mostCost, Costs.OfCholesky(count)) / ofSolve;
        int solves = Descend(new Cholesky(matrix, count, 1, 0), face, mostSolves);
        for (int a = 0; a < count; a++) model.MoveTo(members[a], face.Points[a]);
        return Costs.OfCholesky(count) + model.SweepCost + (solves * ofSolve);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Descend(Cholesky factor, Face face, double mostSolves)
    {
        (double[] points, double[] descent, (double From, double To)[] ends) = (face.Points, face.Descent, face.Ends);
        var step = new double[points.Length];
        for (int solves = 1; ; solves++)
        {
            StopScope.Poll();
            descent.CopyTo(step, 0);
            factor.Solve(step);
            double share = 1;
            int blocked = -1;
            for (int a = 0; a < step.Length; a++)
            {
                double room = (step[a] > 0 ? ends[a].To : ends[a].From) - points[a];
                if (Math.Abs(room) < share * Math.Abs(step[a])) (share, blocked) = (room / step[a], a);
            }

            for (int a = 0; a < step.Length; a++)
            {
                points[a] = ScalarFunction.Clamp(points[a] + (share * step[a]), ends[a].From, ends[a].To);
                descent[a] *= 1 - share;
            }

            if (blocked < 0) return solves;
            points[blocked] = step[blocked] > 0 ? ends[blocked].To : ends[blocked].From;
            if (solves >= mostSolves) return solves;
            factor.Drop(blocked);
        }
    }
}
