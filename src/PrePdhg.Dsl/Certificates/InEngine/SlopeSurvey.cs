using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Engines;

namespace PrePdhg.Certificates.InEngine;

/// <summary>What a repair knows of each multiplier when it begins: its size, its room, and its operator's symbols.</summary>
internal sealed class SlopeSurvey
{
    /// <summary>With this share of its entries free to move, a multiplier counts as free throughout.</summary>
    private const double Full = 1 - 1e-9;

    private readonly IBoundProblem problem;
    private readonly double[] totals;
    private readonly ConstantGains gainsOfConstants;

    /// <param name="problem">Its engine has just run <see cref="RepairRoutines.Begin"/>.</param>
    /// <param name="gainsOfConstants">Those of the terms without taps.</param>
    public SlopeSurvey(IBoundProblem problem, ConstantGains gainsOfConstants)
    {
        this.problem = problem;
        this.gainsOfConstants = gainsOfConstants;
        totals = [.. problem.Engine.Totals];
    }

    private Multiplier[] Multipliers => problem.Plan.Repair!.Multipliers;

    public double Evaluate(Expr uniform) => problem.Bound.Evaluate(uniform);

    public bool HasRoom(Multiplier multiplier) => totals[multiplier.Room.Id] > 0;

    public bool HasFullRoom(Multiplier multiplier) => totals[multiplier.Room.Id] >= Full * RowsOf(multiplier);

    /// <summary>Whether its AᵀA is much the same all over the grid, so that its symbol describes it.</summary>
    public bool IsEven(Multiplier multiplier) =>
        multiplier.Map.IsLocal && (multiplier.Map.IsBlindToConstants || (HasFullRoom(multiplier) && !multiplier.IsWeighted));

    /// <summary>The level of its symbol where it is strongest.</summary>
    public double PeakOf(BalancedVariable variable, Multiplier multiplier) => multiplier.IsWeighted
        ? Math.Pow(problem.Scales.Gains[multiplier.Term!.Value], 2)
        : SymbolOf(variable, multiplier).AtZero * RowsOf(multiplier) / totals[multiplier.Room.Id];

    /// <summary>The size of the terms of Aᵀz on a variable, before they cancel.</summary>
    public double PullOn(BalancedVariable variable) => Math.Sqrt(Multipliers
        .Where(each => each.Reads(variable) && HasRoom(each))
        .Sum(each => MeanGainOf(variable, each) * totals[each.SquaredSize.Id] / totals[each.Room.Id]));

    /// <summary>The mean square of the entries that have room, or of the usual slope if they are all zero.</summary>
    public double SquaredSizeOf(Multiplier multiplier)
    {
        double usual = multiplier.Term is { } term ? problem.Scales.Z[term] : problem.Scales.Adjoint;
        double squares = totals[multiplier.SquaredSize.Id];
        return squares > 0 ? squares / totals[multiplier.Room.Id] : usual * usual;
    }

    /// <summary>The work ⟨w, Kφ⟩ of a potential that moves the most mobile slopes by their own size.</summary>
    public double LeverOf(Dictionary<Multiplier, double> mobilities)
    {
        double ofEntry = mobilities.Select(mover => SquaredSizeOf(mover.Key) / mover.Value).DefaultIfEmpty().Min();
        return ofEntry * problem.Plan.Repair!.Balanced.Min(ColumnsOf);
    }

    /// <summary>That of Σ mobility · AᵀA. An operator without taps counts as flat, at the most that it is known to reach.</summary>
    public Symbol SymbolOf(BalancedVariable variable, Dictionary<Multiplier, double> mobilities) => mobilities
        .Where(mover => mover.Key.Reads(variable))
        .Aggregate(Symbol.Flat(0, variable.Space.Domain.Rank), (sum, mover) => sum.Plus(mover.Value, SymbolOf(variable, mover.Key)));

    /// <summary>What that falls short of its peak by, where its operators are uneven.</summary>
    public double UnevennessOf(BalancedVariable variable, Dictionary<Multiplier, double> mobilities) => mobilities
        .Where(mover => mover.Key.Reads(variable) && !IsEven(mover.Key) && HasRoom(mover.Key))
        .Sum(mover => mover.Value * Math.Max(PeakOf(variable, mover.Key) - SymbolOf(variable, mover.Key).AtZero, 0));

    /// <summary>‖A1‖² for each entry of the variable, over the rows that have room.</summary>
    public double GainOfConstants(BalancedVariable variable, Multiplier multiplier) =>
        multiplier.Symbols[variable.Index] is { } sums
            ? totals[sums.AtZero.Id] / ColumnsOf(variable)
            : gainsOfConstants[multiplier, variable] / ColumnsOf(variable);

    /// <summary>
    /// How many times further a constant must move the variable than any other change, for the same effect on a function.
    /// It is infinite if the rounding of its taps may hide that a stencil sees constants at all.
    /// </summary>
    public double StretchOf(BalancedVariable variable)
    {
        bool MaySee(Multiplier each) => each.Map.On(variable.Index) is { IsBlindToConstants: false } && HasRoom(each);
        double ShareOf(Multiplier each) => GainOfConstants(variable, each) / MeanGainOf(variable, each);

        Multiplier[] readers = Array.FindAll(Multipliers, MaySee);
        double[] shares = [.. readers.Select(ShareOf).Where(share => share > 0)];
        if (shares.Length > 0) return Math.Max(1 / Math.Sqrt(shares.Max()), 1);

        bool mayBeHidden = problem.Bound.Precision.IsSingle && readers.Any(reader => reader.Map.IsLocal);
        return mayBeHidden ? double.PositiveInfinity : 1;
    }

    private Symbol SymbolOf(BalancedVariable variable, Multiplier multiplier)
    {
        double atZero = GainOfConstants(variable, multiplier);
        double mean = MeanGainOf(variable, multiplier);
        return multiplier.Symbols[variable.Index] is { } sums
            ? new Symbol(atZero, Array.ConvertAll(sums.Rises, rise => totals[rise.Id] / ColumnsOf(variable)), mean)
            : Symbol.Flat(multiplier.Map.IsOrthogonal ? atZero : Math.Max(atZero, mean), variable.Space.Domain.Rank);
    }

    private double MeanGainOf(BalancedVariable variable, Multiplier multiplier) => multiplier.Symbols[variable.Index] is { } sums
        ? totals[sums.Mean.Id] / ColumnsOf(variable)
        : Math.Pow(problem.Scales.Gains[multiplier.Term!.Value], 2) * totals[multiplier.Room.Id] / ColumnsOf(variable);

    private double RowsOf(Multiplier multiplier) => problem.Bound.CountOf(multiplier.Function.Space);

    private double ColumnsOf(BalancedVariable variable) => problem.Bound.CountOf(variable.Space);
}
