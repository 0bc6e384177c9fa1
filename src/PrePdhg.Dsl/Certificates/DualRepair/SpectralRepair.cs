using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Engines;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>
/// Takes bounds from a scheme's <see cref="RepairRoutines"/>, which costs a few iterations where an audit costs hundreds.
/// </summary>
internal sealed class SpectralRepair(Certifier certifier, Scheme scheme, RepairRoutines routines)
{
    /// <summary>A repair may take one round for this many iterations so far.</summary>
    private const int IterationsPerRound = 4;
    private const int MostRounds = 256;
    private const int RoundsBetweenBounds = 8;

    /// <summary>
    /// Less leaves the norms' duals outside their domains, and more asks the data term for frequencies that it hardly sees.
    /// </summary>
    private const double Stiffness = 20;

    /// <summary>A repair goes on only while its last rounds have cut the gap to this share.</summary>
    private const double EnoughGain = 0.8;

    /// <summary>A repair whose rounding takes more than this share of the gap that ends a solve is of no use.</summary>
    private const double AffordableRounding = 0.7;

    private readonly IBoundProblem problem = certifier.Problem;
    private readonly IEngine engine = certifier.Problem.Engine;
    private readonly Measurement totals = certifier.Problem.Plan.Measurement;
    private readonly StoppingRules rules = certifier.Rules;
    private bool isPrepared;
    private bool hasFailed;

    /// <summary>Whether it is for this scheme, and has not failed in this solve.</summary>
    public bool Serves(Scheme running) => running == scheme && !hasFailed;

    /// <summary>Bounds from the duals of the last measurement, for as long as they gain and the work so far warrants.</summary>
    /// <param name="objective">The point's.</param>
    /// <param name="iterations">The work so far.</param>
    /// <param name="enough">A relative gap at which to stop.</param>
    public IEnumerable<double> Bounds(double objective, int iterations, double enough)
    {
        if (!isPrepared) engine.Run(routines.Prepare);
        isPrepared = true;
        engine.Bound[routines.Reach] = problem.Scales.X;
        engine.Bound[routines.Stiffness] = Stiffness;
        engine.Run(routines.Begin);

        int most = routines.Spreads ? Math.Min(iterations / IterationsPerRound, MostRounds) : 0;
        double lastGap = double.PositiveInfinity;
        for (int rounds = RoundsBetweenBounds; ; rounds += RoundsBetweenBounds)
        {
            if (routines.Spreads) Spread(rounds - RoundsBetweenBounds, rounds);
            double bound = Price(objective);
            yield return bound;

            double gap = objective - bound;
            if (hasFailed || rules.GapOf(objective) <= enough || rounds >= most || gap > EnoughGain * lastGap) yield break;
            lastGap = gap;
        }
    }

    public void Persist(SolveState state) => state.Note(ref hasFailed);

    private void Spread(int firstRound, int endRound)
    {
        for (int round = firstRound; round < endRound; round++)
        {
            StopScope.PollTogether();
            engine.Bound[routines.Momentum] = round / (round + 3.0);
            engine.Run(routines.Round);
        }
    }

    // The bound from the present dual, once that is balanced and scaled into its domain.
    private double Price(double objective)
    {
        engine.Run(routines.Close);
        double gauge = engine[totals.Gauge];
        double epsilon = engine.Bound.Precision.Epsilon;
        Scalar shrink = problem.Plan.Controls.Shrink;
        engine.Bound[shrink] = gauge > 1 ? RoundingBudget.ScaleIntoDomain(gauge, epsilon) : 1;
        try
        {
            engine.Run(routines.Price);
        }
        finally
        {
            engine.Bound[shrink] = 1;
        }

        RoundingAllowance rounding = certifier.Setup.Allowance;
        bool isBalanced = engine[routines.LargestImbalance] <= RoundingBudget.Transform * epsilon * rounding.LargestAdjoint();
        bool isFeasible = double.IsFinite(Math.Max(gauge, 0)) && RoundingBudget.IsInDomain(engine[totals.Gauge], epsilon);
        double allowance = rounding.Read(problem.Scales.Adjoint, engine[routines.Distance]) + engine[routines.WorthOfImbalance];

        double affordable = AffordableRounding * StoppingRules.BoundTolerances * rules.Tolerance * rules.SizeOf(objective, 0);
        hasFailed = !(isBalanced && isFeasible && allowance <= affordable);
        return isBalanced && isFeasible ? engine[totals.DualValue] - allowance : double.NegativeInfinity;
    }
}
