using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Methods.Schemes.Multigrid;

/// <summary>Multiplies out K = Σ wᵢAᵢᵀDᵢAᵢ, for numbers wᵢ and diagonals Dᵢ, and splits it into the systems that it does not link.</summary>
/// <param name="work">For each variable, the field whose planes stand for its components.</param>
/// <param name="isFixed">Whether the weight with a number stays as it is during a solve.</param>
internal sealed class NormalStencil(Field[] work, Func<int, bool> isFixed)
{
    private readonly Dictionary<(Plane Row, Plane Column, Offset Offset, int Weight), Expr> values = [];
    private readonly List<(Plane Row, Plane Column, Offset Offset, int Weight)> order = [];

    /// <summary>Adds wAᵀDA, for a map with taps and the weight with this number.</summary>
    public void Add(int weight, LinearMap map, Expr[] diagonal)
    {
        for (int row = 0; row < diagonal.Length; row++)
        {
            foreach (Tap from in map.Rows![row])
            {
                foreach (Tap to in map.Rows[row])
                {
                    Expr value = (diagonal[row] * from.Weight * to.Weight).Shifted(-from.Offset);
                    if (!value.Is(0)) Add((PlaneOf(from), PlaneOf(to), to.Offset - from.Offset, weight), value);
                }
            }
        }
    }

    public MultigridSystem[] Systems()
    {
        Plane[] planes = [.. work.SelectMany(field => field.Planes)];
        Dictionary<Plane, Plane> leaders = planes.ToDictionary(plane => plane);
        Plane LeaderOf(Plane plane) => leaders[plane] == plane ? plane : LeaderOf(leaders[plane]);
        foreach ((Plane row, Plane column, _, _) in order) leaders[LeaderOf(column)] = LeaderOf(row);
        return [.. planes.GroupBy(LeaderOf).Select(linked => SystemOf([.. linked]))];
    }

    private Plane PlaneOf(Tap tap) => work[tap.Variable].Planes[tap.Component];

    private void Add((Plane Row, Plane Column, Offset Offset, int Weight) key, Expr value)
    {
        bool isKnown = values.TryGetValue(key, out Expr? sum);
        if (!isKnown) order.Add(key);
        values[key] = isKnown ? sum! + value : value;
    }

    private MultigridSystem SystemOf(Plane[] planes)
    {
        IEnumerable<Summand> summands =
            from key in order
            where planes.Contains(key.Row)
            let entry = new StencilEntry(Array.IndexOf(planes, key.Row), Array.IndexOf(planes, key.Column), key.Offset)
            select new Summand(entry, key.Weight, values[key], isFixed(key.Weight));
        (int, int) PlaceOf(Plane plane) => (Array.IndexOf(work, plane.Field), plane.Component);
        return new MultigridSystem(Array.ConvertAll(planes, PlaceOf), planes[0].Field.Space.Domain, [.. summands]);
    }
}
