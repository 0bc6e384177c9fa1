using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>
/// Gives each point of a cell a loop of its own. Seen from their points these loops are all alike, so one compiled
/// body serves them, and the code does not grow with the cell. The price is that points share no loads.
/// </summary>
internal static class Roller
{
    /// <summary>The placements of each loop, for neighbouring stages on one grid.</summary>
    public static IEnumerable<Placement[]> Roll(Stage[] stages) =>
        from members in Groups(stages)
        from point in members[0].PointsInCell
        select members.ConvertAll(stage => new Placement(stage, point)).ToArray();

    // Neighbouring stages that one point can go through before the next point starts.
    private static List<List<Stage>> Groups(Stage[] stages)
    {
        var groups = new List<List<Stage>>();
        foreach (Stage next in stages)
        {
            if (groups.Count > 0 && CanJoin(groups[groups.Count - 1], next)) groups[groups.Count - 1].Add(next);
            else groups.Add([next]);
        }

        return groups;
    }

    private static bool CanJoin(List<Stage> group, Stage next)
    {
        if (group[0].Period != Offset.One || next.Period != Offset.One) return false;

        Stage[] members = [.. group, next];
        Expr[] nodes = [.. members.SelectMany(stage => stage.Nodes())];
        Store[] stores = [.. members.SelectMany(stage => stage.Stores)];
        HashSet<Expr> touched =
            [.. nodes.Where(node => node.Op == Op.Load), .. stores.Select(store => Expr.Load(store.Plane, store.Offset))];
        bool IsPrivateToPoint(Store store) => touched.Count(place => place.Target == store.Plane) == 1;
        return Loop.HasRoom(touched.Count, nodes.Count(node => !node.IsUniform)) && stores.All(IsPrivateToPoint);
    }
}
