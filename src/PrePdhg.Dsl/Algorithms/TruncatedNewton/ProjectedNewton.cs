using System.Numerics.Tensors;
using PrePdhg.Certificates.Separable;
using PrePdhg.Certificates.Smooth;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.TruncatedNewton;

/// <summary>
/// Newton's steps on the columns that no kink or bound holds, each solved roughly by conjugate gradients.
/// A column that would pass a kink or a bound stops there.
/// </summary>
internal sealed class ProjectedNewton
{
    private const double LeastDamping = 1e-10;
    private const int MostHalvings = 30;
    private const int MostGradientSteps = 500;

    // The shares of its residual that a step may leave.
    private const double RoughShare = 0.3;
    private const double FineShare = 1e-3;

    /// <summary>A step must gain this share of what its slope promises.</summary>
    private const double EnoughGain = 1e-4;

    /// <summary>A quadratic gains half of that. One that gains more than this share is flattening, and a longer step is tried.</summary>
    private const double Flattening = 0.58;

    // The diagonal of the Hessian is the mean square of random samples. Each step adds a few to what is left of the earlier ones.
    private const int FirstSamples = 8;
    private const int LaterSamples = 2;
    private const double Memory = 0.8;

    /// <summary>A step that gains less than this share leaves the Hessian as it was.</summary>
    private const double Settled = 0.01;

    private readonly LocalLoss loss;
    private readonly ScalarFunction[] f;
    private readonly double[] adjoint;
    private readonly double[] pulls;
    private readonly double[] diagonal;
    private double damping = 1e-4;
    private double lastGain = 1;

    /// <param name="loss">The loss.</param>
    /// <param name="start">A point in the domain of f.</param>
    public ProjectedNewton(LocalLoss loss, double[] start)
    {
        this.loss = loss;
        f = loss.Problem.F;
        (adjoint, pulls, diagonal) = (new double[f.Length], new double[f.Length], new double[f.Length]);
        X = start;
        Value = ValueAt(X);
        SampleDiagonal(FirstSamples, memory: 0);
        Survey();
    }

    /// <summary>Each step makes a new array.</summary>
    public double[] X { get; private set; }

    public double Value { get; private set; }

    /// <summary>An estimate.</summary>
    public double Gap { get; private set; }

    public int Steps { get; private set; }

    /// <summary>Whether the last step found nothing lower.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>About the inverse of the diagonal of the loss's Hessian.</summary>
    public double[] Gives => Array.ConvertAll(diagonal, entry => entry > 0 ? 1 / entry : 0);

    /// <param name="goal">A gap that is small enough.</param>
    public void Step(double goal)
    {
        (double[] shifts, double[] gives, double[] direction) = (new double[f.Length], new double[f.Length], new double[f.Length]);
        for (int j = 0; j < f.Length; j++)
        {
            (double least, double most) = f[j].Slopes(X[j]);
            shifts[j] = f[j].Curvature + f[j].Bend(X[j]).Curvature + (damping * diagonal[j]);
            bool isHeld = least < most && pulls[j] == 0;
            gives[j] = isHeld || !(diagonal[j] + shifts[j] > 0) ? 0 : 1 / (diagonal[j] + shifts[j]);
        }

        // A model is only good to about the root of what its steps gain, and need not be solved far past the goal.
        double share = Math.Max(Math.Sqrt(lastGain), Math.Sqrt(goal / Gap) / 1.5);
        loss.Solve(pulls, shifts, gives, (share < RoughShare ? Math.Max(share, FineShare) : RoughShare, MostGradientSteps), direction);
        double before = Value;
        Search(direction);
        Steps++;
        lastGain = Math.Abs((before - Value) / Value);
        if (!(lastGain < Settled)) SampleDiagonal(LaterSamples, Memory);
        Survey();
    }

    /// <summary>Call it between steps.</summary>
    public void Persist(SolveState state)
    {
        X = state.PassFrozen(X)!;
        Steps = state.Pass(Steps);
        IsStuck = state.Pass(IsStuck);
        state.Note(diagonal);
        state.Note(ref damping);
        state.Note(ref lastGain);
        if (!state.Reads) return;

        Value = ValueAt(X);
        Survey();
    }

    private double ValueAt(double[] x)
    {
        CarefulSum sum = new(loss.ExpandAt(x), 0);
        for (int j = 0; j < f.Length; j++) sum.Add(f[j].Value(x[j]));
        return sum.Value;
    }

    private void Search(double[] direction)
    {
        // Near the end the gain is rounding, and the gradient still falls.
        double rounding = 1e-15 * (loss.Magnitude + Math.Abs(Value));
        double share = 1;
        for (int halvings = 0; halvings < MostHalvings; halvings++, share /= 2)
        {
            (double[] trial, double promise, double value) = Try(direction, share);
            if (!(promise > 0 && Value - value >= (EnoughGain * promise) - rounding)) continue;

            if (share == 1 && Value - value > Flattening * promise)
            {
                (double[] further, _, double lower) = Try(direction, share: 2);
                (trial, value) = lower < value ? (further, lower) : (trial, ValueAt(trial));
            }

            (X, Value, IsStuck) = (trial, value, false);
            damping = Math.Clamp(share == 1 ? damping / 10 : damping / (share * share), LeastDamping, 1);
            return;
        }

        (Value, IsStuck) = (ValueAt(X), true);
    }

    private (double[] Point, double Promise, double Value) Try(double[] direction, double share)
    {
        var trial = new double[f.Length];
        double promise = 0;
        for (int j = 0; j < f.Length; j++)
        {
            trial[j] = OnFace(j, X[j] + (share * direction[j]));
            promise += pulls[j] * (trial[j] - X[j]);
        }

        return (trial, promise, ValueAt(trial));
    }

    // A column on a kink may only leave to the side that it is pulled to.
    private double OnFace(int j, double target)
    {
        if (!f[j].HasKink) return f[j].Confine(target);

        bool isAbove = X[j] == f[j].Knee ? pulls[j] > 0 : X[j] > f[j].Knee;
        return f[j].Confine(isAbove ? Math.Max(target, f[j].Knee) : Math.Min(target, f[j].Knee));
    }

    private void SampleDiagonal(int samples, double memory)
    {
        var random = new Random(Steps);
        (double[] sample, double[] squares) = (new double[f.Length], new double[f.Length]);
        for (int k = 0; k < samples; k++)
        {
            loss.Draw(random, sample);
            TensorPrimitives.MultiplyAdd<double>(sample, sample, squares, squares);
        }

        ShareAmongClasses(squares);

        // The Hessian changes most in its size, so the earlier samples are brought to that of the new ones.
        double[] ratios = [.. squares.Zip(diagonal).Where(pair => pair.Second > 0).Select(pair => pair.First / samples / pair.Second)];
        double change = ratios.Length > 0 && ratios.Average() is > 0 and var mean ? mean : 1;
        for (int j = 0; j < f.Length; j++) diagonal[j] = (memory * change * diagonal[j]) + ((1 - memory) * squares[j] / samples);
    }

    // Moving all classes alike changes no softmax. Conjugate gradients only keep clear of those flat directions if all have one scale.
    private void ShareAmongClasses(Span<double> values)
    {
        foreach ((int count, int classes) in loss.Problem.Variables)
        {
            int length = count / classes;
            Span<double> first = values[..length];
            for (int k = 1; k < classes; k++) TensorPrimitives.Add(first, values.Slice(k * length, length), first);
            TensorPrimitives.Divide(first, classes, first);
            for (int k = 1; k < classes; k++) first.CopyTo(values[(k * length)..]);
            values = values[count..];
        }
    }

    private void Survey()
    {
        loss.Problem.A.Apply(loss.Slopes, adjoint, Use.Transposed, loss.Team);
        (double gap, double excess, double leverage) = (0, 0, 0);
        for (int j = 0; j < f.Length; j++)
        {
            (double least, double most) = f[j].Slopes(X[j]);
            double pull = pulls[j] = -adjoint[j] - ScalarFunction.Clamp(-adjoint[j], least, most);
            leverage += Math.Abs(adjoint[j] * X[j]);
            if (pull == 0) continue;

            gap += pull * pull / (2 * (f[j].Curvature > 0 ? f[j].Curvature : diagonal[j]));
            if (f[j].Curvature > 0 || !f[j].IsHeldByScaling) continue;

            gap += Math.Abs(pull * X[j]);
            excess = Math.Max(excess, 1 - ((adjoint[j] < 0 ? f[j].MostSlope : -f[j].LeastSlope) / Math.Abs(adjoint[j])));
        }

        // Shrinking z by the worst excess costs every column that share.
        Gap = gap + (excess * leverage);
    }
}
