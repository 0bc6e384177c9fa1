using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>
/// Unrolls neighbouring stages over the points of a cell, and merges them into as few loops as their dependences allow. A stage that
/// needs a later row trails the others by whole cells; one that needs a later column starts a new loop, since that column is in
/// another lane.
/// </summary>
internal sealed class Fuser
{
    private readonly Domain domain;
    private readonly bool mayTrail;

    private Fuser(Domain domain, bool mayTrail)
    {
        this.domain = domain;
        this.mayTrail = mayTrail;
    }

    private bool IsVolume => domain.Rank == 3;

    /// <summary>
    /// The placements of each loop, for stages on one grid. Without <paramref name="mayTrail"/>, each loop's rows are independent.
    /// </summary>
    public static List<Placement[]> Fuse(Stage[] stages, bool mayTrail) => new Fuser(stages[0].Domain, mayTrail).Fuse(stages);

    private static IEnumerable<Instance> Instances(Stage stage)
    {
        List<Expr> nodes = stage.Nodes();
        Offset period = stage.Domain.Period;
        foreach (Offset point in stage.PointsInCell)
        {
            Access Touch(Plane plane, Offset offset, bool writes) =>
                new(plane, (point + offset).Modulo(period), (point + offset).Cell(period), writes);
            yield return new Instance(stage, point, nodes.Count(node => !node.IsUniform),
            [
                .. nodes.Where(node => node.Op == Op.Load).Select(load => Touch((Plane)load.Target!, load.Offset, writes: false)),
                .. stage.Stores.Select(store => Touch(store.Plane, store.Offset, writes: true)),
            ]);
        }
    }

    private static IEnumerable<Dependence> Dependences(List<Instance> placed, Instance next)
    {
        foreach (Instance earlier in placed)
        {
            Interruption.Check();
            foreach (Access first in earlier.Accesses)
            {
                foreach (Access second in next.Accesses)
                {
                    bool meet = first.Plane == second.Plane && first.Residue == second.Residue;
                    if (meet && (first.Writes || second.Writes))
                    {
                        yield return new Dependence(earlier, first.Writes, second.Cell - first.Cell);
                    }
                }
            }
        }
    }

    private List<Placement[]> Fuse(Stage[] stages)
    {
        var loops = new List<Placement[]>();
        var placed = new List<Instance>();
        var open = new List<Instance>();
        foreach (Instance next in stages.SelectMany(Instances))
        {
            if (mayTrail) next.Lag = Dependences(placed, next).Select(LagNeeded).Append(0).Max();
            bool fits = HasRoom([.. open, next]) && Dependences(open, next).All(dependence => HoldsInOneLoop(dependence, next));
            if (!fits && open.Count > 0)
            {
                loops.Add(Place(open));
                open.Clear();
            }

            open.Add(next);
            placed.Add(next);
        }

        loops.Add(Place(open));
        return loops;
    }

    private int LagNeeded(Dependence dependence) => dependence.Earlier.Lag + (IsVolume ? dependence.Ahead.Z : dependence.Ahead.Y);

    private bool HoldsInOneLoop(Dependence dependence, Instance later)
    {
        Offset ahead = dependence.Ahead;

        // A volume is walked in strips of rows, so even an earlier slice is only done up to the current row.
        if (mayTrail && later.Lag > LagNeeded(dependence)) return !IsVolume || ahead.Y <= 0;
        bool sameRow = mayTrail ? !IsVolume || ahead.Y == 0 : ahead.Z == 0 && ahead.Y == 0;
        return sameRow && (ahead.X == 0 || (ahead.X < 0 && !dependence.EarlierWrites));
    }

    private bool HasRoom(Instance[] members)
    {
        HashSet<(Plane Plane, Offset Residue, Offset Row)> streams =
        [
            .. from member in members
               from access in member.Accesses
               select (access.Plane, access.Residue, (access.Cell with { X = 0 }) - AlongMajor(member.Lag)),
        ];
        return Loop.HasRoom(streams.Count, members.Sum(member => member.Operations));
    }

    private Offset AlongMajor(int steps) => IsVolume ? new(steps, 0, 0) : new(0, steps, 0);

    private Placement[] Place(List<Instance> members)
    {
        int least = members.Min(member => member.Lag);
        int cellLength = IsVolume ? domain.Period.Z : domain.Period.Y;
        return [.. members.Select(member => new Placement(member.Stage, member.Point - AlongMajor((member.Lag - least) * cellLength)))];
    }

    private sealed record Access(Plane Plane, Offset Residue, Offset Cell, bool Writes);

    /// <summary>
    /// Two accesses to one place, of which at least one writes. The later one's lies <paramref name="Ahead"/> by so many cells.
    /// </summary>
    private sealed record Dependence(Instance Earlier, bool EarlierWrites, Offset Ahead);

    /// <summary>A stage at one point of the cell.</summary>
    private sealed record Instance(Stage Stage, Offset Point, int Operations, Access[] Accesses)
    {
        /// <summary>The cells by which it trails the first stage of the run.</summary>
        public int Lag { get; set; }
    }
}
