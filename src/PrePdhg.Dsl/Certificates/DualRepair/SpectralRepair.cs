using System.Numerics;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Engines;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>Takes bounds from a scheme's <see cref="RepairRoutines"/>, which costs a few iterations where an audit costs hundreds.</summary>
internal sealed class SpectralRepair<T>(Setup<T> setup, StoppingRules rules)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A repair may take one round for this many iterations so far.</summary>
    private const int IterationsPerRound = 4;
    private const int MostRounds = 256;
    private const int RoundsBetweenPrices = 8;

    /// <summary>Less leaves the norms' duals outside their domains, and more asks the data term for frequencies that it hardly sees.</summary>
    private const double Stiffness = 20;

    /// <summary>A repair goes on only while its last rounds have cut the gap to this share.</summary>
    private const double EnoughGain = 0.8;

    /// <summary>A repair whose rounding takes more than this share of the gap that ends a solve is of no use.</summary>
    private const double AffordableRounding = 0.7;

    /// <summary>Transforms leave an dualResidual of at most this many roundings of the largest adjoint.</summary>
    private const double ImbalanceRoundings = 1e4;

    private readonly Engine<T> engine = setup.Engine;
    private readonly Measurement totals = setup.Plan.Measurement;
    private bool isPrepared;
    private bool hasFailed;

    /// <summary>Whether the scheme has a repair, and that has not failed in this solve.</summary>
    public bool Serves(Scheme scheme) => scheme == setup.FirstScheme && setup.Repair is not null && !hasFailed;

    /// <summary>Raises the bound from the duals of the last measurement, with the effort that the work so far warrants.</summary>
    /// <param name="objective">The point's.</param>
    /// <param name="iterations">The work so far.</param>
    /// <param name="enough">A relative gap at which to stop.</param>
    public void Repair(double objective, int iterations, double enough)
    {
        RepairRoutines repair = setup.Repair!;
        if (!isPrepared) engine.Run(repair.Prepare);
        isPrepared = true;
        engine.Bound[repair.Reach] = setup.Scales.X;
        engine.Bound[repair.Stiffness] = Stiffness;
        engine.Run(repair.Begin);

        int most = repair.Spreads ? Math.Min(iterations / IterationsPerRound, MostRounds) : 0;
        double lastGap = double.PositiveInfinity;
        for (int rounds = 0; ;)
        {
            for (int stop = rounds + RoundsBetweenPrices; rounds < stop && repair.Spreads; rounds++)
            {
                StopScope.PollTogether();
                engine.Bound[repair.Momentum] = rounds / (rounds + 3.0);
                engine.Run(repair.Round);
            }

            engine.Run(repair.Close);
            double gap = objective - Price(repair, engine[totals.Gauge], objective);
            if (hasFailed || rules.GapOf(objective) <= enough || rounds >= most || gap > EnoughGain * lastGap) return;
            lastGap = gap;
        }
    }

    public void Persist(SolveState state) => state.Note(ref hasFailed);

    // It gives the bound from this dual, which may be below the best.
    private double Price(RepairRoutines repair, double gauge, double objective)
    {
        double epsilon = engine.Bound.Precision.Epsilon;
        Scalar shrink = setup.Plan.Controls.Shrink;
        engine.Bound[shrink] = gauge > 1 ? 1 / (gauge * (1 + (4 * epsilon))) : 1;
        try
        {
            engine.Run(repair.Price);
        }
        finally
        {
            engine.Bound[shrink] = 1;
        }

        RoundingAllowance<T> rounding = setup.Allowance;
        bool isBalanced = engine[repair.LargestImbalance] <= ImbalanceRoundings * epsilon * rounding.LargestAdjoint();
        bool isFeasible = double.IsFinite(Math.Max(gauge, 0)) && engine[totals.Gauge] <= 1 + (64 * epsilon);
        double allowance = rounding.Read(setup.Scales.Adjoint, engine[repair.Distance]) + engine[repair.WorthOfImbalance];
        if (isBalanced && isFeasible) rules.Raise(engine[totals.DualValue] - allowance);

        double affordable = AffordableRounding * StoppingRules.BoundTolerances * rules.Tolerance * rules.SizeOf(objective, 0);
        hasFailed = !(isBalanced && isFeasible && allowance <= affordable);
        return engine[totals.DualValue] - allowance;
    }
}
