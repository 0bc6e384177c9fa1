namespace PrePdhg.Verdicts.Tests;

/// <summary>A changed problem, with what was done to it.</summary>
internal sealed record Case(Changed Changed, Layout Layout, (Change Change, double Magnitude)[] Steps)
{
    public override string ToString()
    {
        IEnumerable<string> steps = Steps.Select(step => $"{step.Change} by {step.Magnitude:0e0}");
        return $"{Changed.Instance.Family}, {Layout.Pattern} of {Changed.Instance.F.Entries.Length}, {string.Join(" and ", steps)}";
    }
}

/// <summary>Draws the problem of a trial.</summary>
internal sealed class Cases(Random random, Variety variety, bool isSingle)
{
    private static readonly Family[] Families = Enum.GetValues<Family>();

    /// <summary>One of a few entries, or a grid of some hundreds, with one change.</summary>
    public Case Small()
    {
        bool isLarge = variety is Variety.Large or Variety.Slabs;
        Change[] changes = isLarge
            ? [Change.FarBounds, Change.HugeCost, Change.HiddenValues, Change.IndependentBlock, Change.Offset]
            : Array.FindAll(Enum.GetValues<Change>(), change => change >= Change.FarBounds);
        Family[] families = isLarge ? Array.FindAll(Families, family => family >= Family.Rof) : Families;
        Change change = changes[random.Next(changes.Length)];
        while (true)
        {
            var layout = Layout.Small(random, isLarge);
            Instance tidy = new TidyProblems(random, layout).Create(families[random.Next(families.Length)]);
            if (!Changes.Applies(change, tidy)) continue;

            double magnitude = Math.Pow(10, random.Next(3, 1 + LargestExponent(change, tidy)));
            return new Case(new Changes(random, Changed.Of(tidy), magnitude).Apply(change), layout, [(change, magnitude)]);
        }
    }

    /// <summary>One with a count of unknowns between these, and one to three changes.</summary>
    public Case Wide(int least, int most)
    {
        // Only linear programs can have each of the three statuses, so they come twice as often.
        Family family = Families[random.Next(Families.Length + 3) % Families.Length];
        while (true)
        {
            Change[] all = Enum.GetValues<Change>();
            random.Shuffle(all);
            Change[] changes = [.. all.Take(1 + random.Next(3)).Order()];
            if (!AreCompatible(changes)) continue;

            // An independent block doubles the count.
            int share = changes.Contains(Change.IndependentBlock) ? 2 : 1;
            if (TryWide(family, Layout.Wide(random, family, least / share, most / share), changes) is { } found) return found;
        }
    }

    // Only one change may take digits of x. A constant must be added in the tidy units, in which rows and blocks are alike.
    // Only one may replace the answer, and no far bound may be nearer than the planted point.
    private static bool AreCompatible(Change[] changes)
    {
        bool Has(params Change[] any) => changes.Intersect(any).Any();
        bool HasSeveral(params Change[] some) => changes.Intersect(some).Count() > 1;
        bool shifts = Has(Change.Offset, Change.FeatureShift, Change.FaintKernel);
        return !HasSeveral(Change.Spike, Change.Offset, Change.FeatureShift, Change.FaintKernel, Change.ThinMargins)
            && !(shifts && Has(Change.IndependentBlock, Change.RowScale, Change.ColumnScale))
            && !HasSeveral(Change.Unplanted, Change.Spike, Change.ThinMargins, Change.Outliers, Change.HugeDemand)
            && !(Has(Change.Unplanted) && Has(Change.FarBounds, Change.HugeCost))
            && !(Has(Change.FarBounds) && Has(Change.Spike, Change.HugeDemand));
    }

    private Case TryWide(Family family, Layout layout, Change[] changes)
    {
        bool hasBlur = family is Family.Deblur or Family.BlurAsTerm;
        if (changes.Contains(Change.FaintKernel) && !hasBlur) return null;

        double Drawn(Change change, Instance instance) =>
            Math.Pow(10, random.Next(3, 1 + LargestExponent(change, instance, changes.Length)));

        List<(Change, double)> steps = [];
        foreach (Change change in changes.Where(change => change <= Change.FaintKernel))
        {
            double magnitude = change switch
            {
                Change.Spike => Drawn(change, null),
                Change.ThinMargins => Math.Pow(2, -random.Next(2, 1 + ThinnestMargin(family))),
                _ => Math.Pow(2, -random.Next(8, isSingle ? 17 : 45)),
            };
            steps.Add((change, magnitude));
            layout = change switch
            {
                Change.Spike => layout with { Spike = magnitude },
                Change.ThinMargins => layout with { Margin = magnitude },
                _ => layout with { KernelSum = magnitude },
            };
        }

        var changed = Changed.Of(new TidyProblems(random, layout).Create(family));
        foreach (Change change in changes.Where(change => change >= Change.FaintKernel))
        {
            if (changed is null || !Changes.Applies(change, changed.Instance)) return null;
            double magnitude = change == Change.FaintKernel ? 1 / layout.KernelSum.Value : Drawn(change, changed.Instance);
            if (change != Change.FaintKernel) steps.Add((change, magnitude));
            changed = new Changes(random, changed, magnitude).Apply(change);
        }

        // The optimum is a rounded sum over all entries.
        double ofSum = 1e-14 * layout.Rows * layout.Columns;
        return changed is null ? null : new Case(changed with { Blur = changed.Blur + ofSum }, layout, [.. steps]);
    }

    // A contradiction within the tolerance need not be found.
    private int ThinnestMargin(Family family) => family == Family.InfeasibleProgram ? (isSingle ? 4 : 10) : isSingle ? 10 : 24;

    // An offset takes its digits from x, which must keep those that the tolerance needs. A squared scale must stay a number,
    // and so must the product of several.
    private int LargestExponent(Change change, Instance tidy, int countOfChanges = 1) => change switch
    {
        Change.Offset or Change.FeatureShift or Change.Spike => variety == Variety.Beyond ? 12 : isSingle ? 3 : 9,
        Change.RowScale or Change.ColumnScale or Change.IndependentBlock when isSingle => (HasSquares(tidy) ? 15 : 30) / countOfChanges,
        _ => 30 / countOfChanges,
    };

    // A named method squares the weights of an operator.
    private bool HasSquares(Instance tidy) =>
        new[] { tidy.F, tidy.G, tidy.H }.Any(part => part.Core == Core.Squared) || (variety == Variety.Named && tidy.Family == Family.Cut);
}
