using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Distributed;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Binding;

/// <summary>A bound model's whole-array operators, and what is derived from them, each made when first asked for.</summary>
internal abstract class OperatorSet(BoundModel bound, OperatorBinder<double> exact)
{
    private readonly Dictionary<LinearMap, double> norms = [];
    private readonly Dictionary<LinearMap, double> gains = [];
    private readonly Dictionary<LinearMap, (double Row, double Column)> sums = [];
    private readonly Dictionary<(LinearMap, Balance), Equilibration> diagonals = [];

    public BoundModel Bound => bound;

    public Team Team => exact.Team;

    /// <summary>In double precision, for setting up.</summary>
    public OperatorBinder<double> Exact => exact;

    /// <summary>The memory of what has been made so far.</summary>
    public virtual double Bytes => Exact.Bytes + (diagonals.Values.Sum(each => (double)each.P.Length + each.Q.Length) * sizeof(double));

    private bool HoldsWholeArrays => Bound.Decomposition.HoldsWholeArrays;

    /// <summary>Forgets a fused map, whose numbers have changed.</summary>
    public virtual void Drop(LinearMap map)
    {
        Exact.Drop(map);
        norms.Remove(map);
    }

    /// <summary>An estimate of the sum of its squared entries.</summary>
    public double SquaredEntries(LinearMap map)
    {
        if (gains.TryGetValue(map, out double known)) return known;

        // Entries spread evenly from −1 to 1 have mean square 1/3.
        FlatOperator<double> flat = Exact.Of(map);
        double squares = 0;
        var adder = new ImageVisitor<double>((_, part) => squares += Bound.Decomposition.SquaredNorm(part, Bound.ShapeOf(map.Space)));
        flat.ApplyNormal(ProbeOf(map), null, Team, adder, new double[flat.NormalScratch]);
        return gains[map] = 3 * squares;
    }

    /// <summary>Bounds on the absolute sums of a row and of a column.</summary>
    public (double Row, double Column) LargestSums(LinearMap map)
    {
        if (sums.TryGetValue(map, out (double, double) known)) return known;

        FlatOperator<double> flat = Exact.Of(map);
        if (!flat.Traits.HasEntries) return (Math.Sqrt(SquaredNorm(map)), Math.Sqrt(SquaredNorm(map)));

        var ones = new double[Math.Max(flat.Rows, flat.Columns)];
        Array.Fill(ones, 1);
        var rows = new double[flat.Rows];
        var columns = new double[flat.Columns];
        flat.Apply(ones, rows, Use.Absolute, Team);
        flat.Apply(ones, columns, Use.Absolute | Use.Transposed, Team);
        return sums[map] = (Bound.AllReduce.Largest(rows.Max()), Bound.AllReduce.Largest(columns.Max()));
    }

    public double SquaredNorm(LinearMap map) => norms.TryGetValue(map, out double known) ? known : norms[map] = BoundOnSquaredNorm(map);

    /// <summary>
    /// The factor by which ‖A‖² is seen to exceed its bound, climbing from a given point; zero if it is not. Only an operator
    /// without entries has a bound that may be wrong.
    /// </summary>
    public double NormExcess(LinearMap map, Func<double[]> start)
    {
        if (map.IsLocal || !HoldsWholeArrays || Exact.Of(map) is not { Traits.HasEntries: false } flat) return 0;
        var scratch = new double[flat.NormalScratch];
        void Normal(double[] x, double[] y) => flat.ApplyNormal(x, y, Team, scratch: scratch);
        double excess = Lanczos.Largest(flat.Columns, Normal, 1e-3, 30, start()) / SquaredNorm(map);
        return excess > 1.001 ? excess : 0;
    }

    /// <summary>The array that holds a data field's values.</summary>
    public DataArray ValuesOf(Source source, Space space)
    {
        if (source is not Diagonal diagonal) return Bound.Arguments.Array((Argument)source, Bound.ShapeOf(space));
        if (!diagonals.TryGetValue((diagonal.Map, diagonal.Balance), out Equilibration? found))
        {
            diagonals[(diagonal.Map, diagonal.Balance)] = found = EquilibrationOf(diagonal);
        }

        return DataArray.Of(diagonal.Variable is null ? found.Q : found.P);
    }

    /// <summary>Where in that array the field starts.</summary>
    public int StartOf(Source source) => source is Diagonal { Variable: { } variable, Map: var map }
        ? map.Variables.TakeWhile(j => j != variable).Sum(j => Bound.SizeOf(map.InputSpaces[j]))
        : 0;

    // An estimate would depend on where the slabs are cut, and absolute sums do not.
    private double BoundOnSquaredNorm(LinearMap map)
    {
        FlatOperator<double> flat = Exact.Of(map);
        if (HoldsWholeArrays || !flat.Traits.HasEntries) return Bound.AllReduce.Largest(Norms.SquaredBound(flat, Team));

        (double row, double column) = LargestSums(map);
        return row * column > 0 ? row * column : 1;
    }

    private Equilibration EquilibrationOf(Diagonal diagonal)
    {
        FlatOperator<double> flat = Exact.Of(diagonal.Map);
        return flat.Traits.HasEntries
            ? Equilibration.Of(flat, diagonal.Balance, Team, Bound.Decomposition)
            : Equilibration.OfNorm(flat, Math.Sqrt(SquaredNorm(diagonal.Map)));
    }

    // Each slice gets the numbers that it would have in one process.
    private double[] ProbeOf(LinearMap map)
    {
        IEnumerable<int[]> shapes = map.Variables.Select(j => Bound.ShapeOf(map.InputSpaces[j]));
        return new RowOrder(shapes, Bound.Decomposition, withHalo: true).Probe(seed: 0);
    }
}
