using PrePdhg.Certificates;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>How a scheme's error has fallen, and how many more iterations that foretells.</summary>
internal sealed class Course(StoppingRules rules)
{
    /// <summary>A start has small local gaps however far off it is, so earlier errors say nothing.</summary>
    private const int FirstTelling = 40;

    /// <summary>It looks again once the iterations have grown by this factor.</summary>
    private const double Spacing = 1.25;

    /// <summary>A rate is taken against a look at no more than this share of the iterations.</summary>
    private const double EarlierShare = 0.6;

    /// <summary>Without a tolerance, the course is that of a solve to this one.</summary>
    private const double UsualTolerance = 1e-4;

    private const int Remembered = 4;

    // The least error so far at the last looks, the latest first.
    private readonly double[] iterations = new double[Remembered];
    private readonly double[] errors = new double[Remembered];

    /// <summary>The error at the last look, over the tolerance.</summary>
    public double Excess => errors[0] / (rules.Tolerance > 0 ? rules.Tolerance : UsualTolerance);

    /// <summary>
    /// The iterations from the last look to the tolerance, or zero if it is too early to say. The error falls as a power of the
    /// count. That power grows as changes spread, so it is taken one higher than it has been.
    /// </summary>
    public double IterationsLeft
    {
        get
        {
            int earlier = iterations.AsSpan().IndexOfAnyInRange(1, EarlierShare * iterations[0]);
            if (earlier < 0 || iterations[0] == 0 || !(Excess > 1)) return 0;
            double power = Math.Log(errors[earlier] / errors[0]) / Math.Log(iterations[0] / iterations[earlier]);
            return iterations[0] * (Math.Pow(Excess, 1 / (power + 1)) - 1);
        }
    }

    /// <summary>Takes in the error at a steering point, and tells whether that was a new look.</summary>
    public bool Look(int iteration, double error)
    {
        if (iteration < Math.Max(FirstTelling, Spacing * iterations[0]) || !double.IsFinite(error)) return false;

        double least = iterations[0] > 0 ? Math.Min(errors[0], error) : error;
        Array.Copy(iterations, 0, iterations, 1, Remembered - 1);
        Array.Copy(errors, 0, errors, 1, Remembered - 1);
        (iterations[0], errors[0]) = (iteration, least);
        return true;
    }

    public void Persist(SolveState state)
    {
        state.Note(iterations);
        state.Note(errors);
    }
}
