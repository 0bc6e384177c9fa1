using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>
/// Merges neighbouring stages into as few loops as their dependences allow. A stage that needs a later row
/// trails the others by whole cells; one that needs a later column starts a new loop, since that column is in another lane.
/// </summary>
internal sealed class Fuser(List<Loop> loops, Tier tier)
{
    // Past these a loop spills more registers than fusing saves.
    private const int MaxStreams = 44;
    private const int MaxOperations = 320;

    /// <summary>The steps with their stages replaced by loops. Without <paramref name="mayTrail"/>, each loop's rows are independent.</summary>
    public Step[] Fuse(Step[] steps, bool mayTrail)
    {
        var fused = new List<Step>();
        for (int i = 0; i < steps.Length;)
        {
            if (steps[i] is Stage first)
            {
                Stage[] run = [.. steps.Skip(i).TakeWhile(step => step is Stage stage && stage.Domain == first.Domain).Cast<Stage>()];
                FuseRun(run, mayTrail, fused);
                i += run.Length;
            }
            else
            {
                fused.Add(steps[i] is Repeat repeat ? repeat with { Body = Fuse(repeat.Body, mayTrail) } : steps[i]);
                i++;
            }
        }

        return [.. fused];
    }

    private static IEnumerable<Instance> Instances(Stage stage)
    {
        List<Expr> nodes = stage.Nodes();
        Offset period = stage.Domain.Period;
        foreach (Offset point in period.Residues().Where(point => stage.Residues.Contains(point.Modulo(stage.Period))))
        {
            Access Touch(Plane plane, Offset offset, bool writes) => new(plane, (point + offset).Modulo(period), (point + offset).Cell(period), writes);
            yield return new Instance(stage, point, nodes.Count(node => !node.IsUniform),
            [
                .. nodes.Where(node => node.Op == Op.Load).Select(load => Touch((Plane)load.Target!, load.Offset, false)),
                .. stage.Stores.Select(store => Touch(store.Plane, store.Offset, true)),
            ]);
        }
    }

    private static int Major(Offset cells, Domain domain) => domain.Rank == 3 ? cells.Z : cells.Y;

    // Whether the two may share a loop, given the cells by which the later one's access lies ahead of the earlier one's.
    private static bool Compatible(Instance earlier, Access first, Instance later, Offset ahead, bool mayTrail)
    {
        Domain domain = later.Stage.Domain;

        // A volume is walked in strips of rows, so even an earlier slice is only done up to the current row.
        if (mayTrail && later.Lag > earlier.Lag + Major(ahead, domain)) return domain.Rank < 3 || ahead.Y <= 0;
        bool sameRow = mayTrail ? domain.Rank < 3 || ahead.Y == 0 : ahead.Z == 0 && ahead.Y == 0;
        return sameRow && (ahead.X == 0 || (ahead.X < 0 && !first.Writes));
    }

    private void FuseRun(Stage[] stages, bool mayTrail, List<Step> fused)
    {
        Domain domain = stages[0].Domain;
        var placed = new List<Instance>();
        int start = 0;
        foreach (Instance next in stages.SelectMany(Instances))
        {
            if (mayTrail) ForConflicts(placed, 0, next, (earlier, _, ahead) => next.Lag = Math.Max(next.Lag, earlier.Lag + Major(ahead, domain)));
            bool fits = HasRoom([.. placed.Skip(start), next]);
            ForConflicts(placed, start, next, (earlier, access, ahead) => fits &= Compatible(earlier, access, next, ahead, mayTrail));
            if (!fits && placed.Count > start)
            {
                fused.Add(Close([.. placed.Skip(start)], domain));
                start = placed.Count;
            }

            placed.Add(next);
        }

        if (placed.Count > start) fused.Add(Close([.. placed.Skip(start)], domain));
    }

    private static void ForConflicts(List<Instance> placed, int from, Instance next, Action<Instance, Access, Offset> visit)
    {
        for (int i = from; i < placed.Count; i++)
        {
            foreach (Access first in placed[i].Accesses)
            {
                foreach (Access second in next.Accesses)
                {
                    if (first.Plane == second.Plane && (first.Writes || second.Writes) && first.Residue == second.Residue) visit(placed[i], first, second.Cell - first.Cell);
                }
            }
        }
    }

    private static bool HasRoom(Instance[] members)
    {
        var streams = new HashSet<long>();
        foreach (Instance member in members)
        {
            foreach (Access access in member.Accesses)
            {
                Offset row = member.Stage.Domain.Rank == 3 ? new(access.Cell.Z - member.Lag, access.Cell.Y, 0) : new(0, access.Cell.Y - member.Lag, 0);
                streams.Add(((long)access.Plane.Id << 48) + ((long)access.Residue.GetHashCode() << 24) + row.GetHashCode());
            }
        }

        return streams.Count <= MaxStreams && members.Sum(member => member.Operations) <= MaxOperations;
    }

    private LoopStep Close(Instance[] members, Domain domain)
    {
        int least = members.Min(member => member.Lag);
        Offset Trail(int cells) => domain.Rank == 3 ? new(cells * domain.Period.Z, 0, 0) : new(0, cells * domain.Period.Y, 0);
        loops.Add(new Loop(loops.Count, domain, Array.ConvertAll(members, member => new Placement(member.Stage, member.Point - Trail(member.Lag - least))), tier));
        return new LoopStep(loops[loops.Count - 1]);
    }

    private sealed record Access(Plane Plane, Offset Residue, Offset Cell, bool Writes);

    private sealed record Instance(Stage Stage, Offset Point, int Operations, Access[] Accesses)
    {
        public int Lag { get; set; }
    }
}
