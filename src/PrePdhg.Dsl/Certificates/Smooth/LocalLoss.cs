using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Blocks.Functions;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Smooth;

/// <summary>g(Ax) of a <see cref="SmoothProblem"/>, to second order about the x that it was last given. H is the Hessian of g.</summary>
internal sealed class LocalLoss(SmoothProblem problem, Team team)
{
    private readonly IExpansion[] expansions = Array.ConvertAll(problem.Coupled, rows => rows.Function.CreateExpansion(rows.Weight));
    private readonly double[] curvatures = new double[problem.A.Rows];
    private readonly double[] moved = new double[problem.A.Rows];
    private readonly double[] bent = new double[problem.A.Rows];

    public SmoothProblem Problem => problem;

    public Team Team => team;

    /// <summary>Ax.</summary>
    public double[] Image { get; } = new double[problem.A.Rows];

    /// <summary>The gradient of g there.</summary>
    public double[] Slopes { get; } = new double[problem.A.Rows];

    /// <summary>The sum of the sizes of the parts of its value.</summary>
    public double Magnitude { get; private set; }

    /// <summary>Gives g(Ax).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ExpandAt(double[] x)
    {
        problem.A.Apply(x, Image, Use.Forward, team);
        problem.G.ExpectPoints(Image);
        CarefulSum sum = default;
        Magnitude = 0;
        for (int i = 0; i < Image.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            (double slope, double curvature) = g.Bend(Image[i]);
            (Slopes[i], curvatures[i]) = (g.RoundSlope(Image[i]) + slope, g.Curvature + curvature);
            double value = g.Value(Image[i]);
            sum.Add(value);
            Magnitude += Math.Abs(value) + Math.Abs(g.Constant);
        }

        foreach ((CoupledRows rows, IExpansion expansion) in problem.Coupled.Zip(expansions))
        {
            TensorPrimitives.Subtract(Part(Image, rows), rows.Shift, Part(moved, rows));
            double value = expansion.ExpandAt(Part(moved, rows), Part(Slopes, rows));
            sum.Add(value);
            Magnitude += Math.Abs(value);
        }

        return sum.Value;
    }

    /// <summary>HAd, for A or the part of it that d meets. It is valid until the next call.</summary>
    public double[] ChangeOfSlopes(FlatOperator<double> a, double[] direction)
    {
        a.Apply(direction, moved, Use.Forward, team);
        TensorPrimitives.Multiply<double>(curvatures, moved, bent);
        for (int k = 0; k < expansions.Length; k++)
        {
            expansions[k].AddCurvature(Part(moved, problem.Coupled[k]), Part(bent, problem.Coupled[k]));
        }

        return bent;
    }

    /// <summary>Writes a random vector whose covariance is AᵀHA.</summary>
    public void Draw(Random random, double[] sample)
    {
        DrawSigns(random);
        TensorPrimitives.Sqrt<double>(curvatures, bent);
        TensorPrimitives.Multiply<double>(bent, moved, bent);
        if (curvatures.AsSpan().ContainsAnyExcept(0)) DrawSigns(random);
        for (int k = 0; k < expansions.Length; k++)
        {
            expansions[k].AddRootOfCurvature(Part(moved, problem.Coupled[k]), Part(bent, problem.Coupled[k]));
        }

        problem.A.Apply(bent, sample, Use.Transposed, team);
    }

    /// <summary>Solves (AᵀHA + shifts)d = right by conjugate gradients, on the columns that have a give.</summary>
    /// <param name="right">The right side.</param>
    /// <param name="shifts">A diagonal.</param>
    /// <param name="gives">About the inverse of the system's diagonal, and zero for a column that is to stay.</param>
    /// <param name="stop">The share of the residual that may be left, and the most steps.</param>
    /// <param name="direction">Takes d.</param>
    public void Solve(double[] right, double[] shifts, double[] gives, (double Share, int Steps) stop, double[] direction)
    {
        FlatOperator<double> a = problem.PartFor(gives);
        void Multiply(double[] d, double[] result)
        {
            a.Apply(ChangeOfSlopes(a, d), result, Use.Transposed, team);
            TensorPrimitives.MultiplyAdd<double>(shifts, d, result, result);
        }

        void Precondition(double[] residual, double[] result) => TensorPrimitives.Multiply<double>(residual, gives, result);

        var gradients = new ConjugateGradients<double>(right.Length, Multiply, Precondition);
        Array.Clear(direction);
        right.CopyTo(gradients.Residual, 0);
        gradients.Begin();
        double enough = stop.Share * stop.Share * gradients.Squared;
        int steps = 0;
        while (steps < stop.Steps && gradients.Squared > enough && gradients.Step(direction)) steps++;
    }

    private static Span<double> Part(double[] array, CoupledRows rows) => array.AsSpan(rows.Start, rows.Shift.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSigns(Random random)
    {
        const int Bits = 30;
        for (int i = 0, bits = 0; i < moved.Length; i++, bits >>= 1)
        {
            if (i % Bits == 0) bits = random.Next(1 << Bits);
            moved[i] = (2 * (bits & 1)) - 1;
        }
    }
}
