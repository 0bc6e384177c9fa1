using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Fusion;

/// <summary>The points at which one unit of dual entries takes one colour.</summary>
internal sealed record ColourClass(int Colour, int Unit, Offset[] Residues);

/// <summary>A periodic colouring in which rows of A that share a column never share a colour.</summary>
internal sealed record Colouring(Offset Period, ColourClass[] Classes)
{
    public int Count => Classes.Length == 0 ? 0 : Classes.Max(colourClass => colourClass.Colour) + 1;

    /// <param name="units">The taps of each set of rows that moves as one.</param>
    public static Colouring Of(Tap[][] units)
    {
        // Unit a at p and unit b at p + d conflict for each d in clashes[a][b].
        Offset[][][] clashes = Each.Of(units.Length, a => Each.Of(units.Length, b => Clashes(units[a], units[b])));
        Offset period = SmallestPeriod([.. Enumerable.Range(0, units.Length).SelectMany(u => clashes[u][u]).Where(d => d != default)]);

        var painted = new List<(int Colour, int Unit, Offset Residue)>();
        for (int unit = 0; unit < units.Length; unit++)
        {
            foreach (Offset residue in period.Residues())
            {
                Interruption.Check();
                var taken = new HashSet<int>(painted
                    .Where(other => clashes[unit][other.Unit].Any(d => (residue + d).Modulo(period) == other.Residue))
                    .Select(other => other.Colour));
                int colour = 0;
                while (taken.Contains(colour)) colour++;
                painted.Add((colour, unit, residue));
            }
        }

        return new Colouring(period,
        [
            .. from entry in painted
               group entry.Residue by entry.Colour * units.Length + entry.Unit into members
               orderby members.Key
               select new ColourClass(members.Key / units.Length, members.Key % units.Length, [.. members]),
        ]);
    }

    private static Offset[] Clashes(Tap[] first, Tap[] second)
    {
        var clashes = new HashSet<Offset>();
        foreach (Tap tap in first)
        {
            Interruption.Check();
            IEnumerable<Tap> onSamePlane = second.Where(other => other.Variable == tap.Variable && other.Component == tap.Component);
            clashes.UnionWith(onSamePlane.Select(other => tap.Offset - other.Offset));
        }

        return [.. clashes];
    }

    // No unit may clash with its own copy a whole number of cells away.
    private static Offset SmallestPeriod(Offset[] clashes)
    {
        bool Separates(Offset period)
        {
            Interruption.Check();
            return clashes.All(d => d.Modulo(period) != default);
        }

        Offset reach = clashes.Aggregate(default(Reach), (all, d) => all.With(Reach.Spanning(d))).High + Offset.One;
        return reach.Residues().Select(less => less + Offset.One).OrderBy(period => period.Volume).First(Separates);
    }
}
