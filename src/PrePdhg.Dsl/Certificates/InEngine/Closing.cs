using PrePdhg.Compiler.Methods.Proofs;

namespace PrePdhg.Certificates.InEngine;

/// <summary>Cancels the imbalance in a few steps, where the problem's form allows that.</summary>
internal sealed class Closing(RepairRoutines routines, SlopeMover mover)
{
    /// <summary>An absorber needs one step, and may need more for what that leaves to rounding.</summary>
    private const int StepsToAbsorb = 3;

    private const int StepsToLevel = 16;
    private const int MostShifts = 6;

    /// <summary>Columns gain unequally from a shift, so it aims this many times as far as the worst one needs.</summary>
    private const double ShiftMargin = 1.1;

    /// <param name="order">The absorbers, if every variable has one.</param>
    /// <param name="all">The mobilities of all multipliers.</param>
    public void Run(Absorption[]? order, Balancing all)
    {
        if (order is not null) Absorb(order, all);
        else if (routines.Balanced.ToArray() is [var only] && routines.OfVariables[only.Index] is { } ofF) ShiftIntoCone(only, ofF, all);
    }

    private void Absorb(Absorption[] order, Balancing all)
    {
        if (order.Any(absorption => absorption.Potential != Potential.Flat)) Level(all);
        foreach (Absorption absorption in order) Balance(absorption.AsBalancing, StepsToAbsorb);
    }

    // A gradient cannot cancel a mean, so all that see constants do that first.
    private void Level(Balancing all)
    {
        bool SeesConstants(Multiplier multiplier) =>
            routines.Balanced.Any(variable => mover.Survey.GainOfConstants(variable, multiplier) > 0);

        Dictionary<Multiplier, double> seeing = all.Mobilities.Where(each => SeesConstants(each.Key)).ToDictionary();
        Balance(new Balancing(seeing, routines.Balanced.ToDictionary(variable => variable, _ => Potential.Mean)), StepsToLevel);
    }

    // Where f has all slopes to one side, as x ≥ 0 has, it is enough to bring the imbalance to that side.
    private void ShiftIntoCone(BalancedVariable variable, Multiplier ofF, Balancing all)
    {
        Dictionary<Multiplier, double> ofTerms = all.Mobilities.Where(each => each.Key != ofF).ToDictionary();
        for (int shifts = 0; ; shifts++)
        {
            mover.Confine(ofF);
            (double lowest, double highest) = mover.RangeOf(variable);
            bool isOneSided = (lowest == 0) != (highest == 0);
            if (!isOneSided || shifts == MostShifts) return;
            mover.Shift(variable, ofTerms, fall: ShiftMargin * Math.Pow(2, shifts) * (lowest + highest));
        }
    }

    private void Balance(Balancing balancing, int mostSteps)
    {
        foreach (int step in mover.Balance(balancing))
        {
            if (step == mostSteps) break;
        }
    }
}
