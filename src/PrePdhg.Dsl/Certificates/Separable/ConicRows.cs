using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Certificates.Separable;

/// <summary>Adds the columns, rows and cones that stand for the <see cref="ConicPart"/>s of one function.</summary>
/// <param name="target">Takes them.</param>
/// <param name="data">The problem's.</param>
/// <param name="function">The function.</param>
/// <param name="map">Its operator.</param>
/// <param name="ownerRow">Its place among the rows, if it is a term's.</param>
internal sealed class ConicRows(Lowering target, ExactData data, Function function, Patch[] map, int? ownerRow)
{
    private readonly ConicPart[] parts = PartsOf(function, map[0].Rows, data);
    private readonly double[] shift = ScalarReader.ShiftOf(function, data);
    private readonly int firstRow = target.RowCount;

    /// <summary>It fails if an operator would fill in.</summary>
    public bool TryAdd()
    {
        if (parts[0].Kind == ConicKind.Simplex) return TryAddSimplices();
        if (parts[0].Kind == ConicKind.LogSumExp) AddExponentials();
        else AddCones(parts[0].Kind);
        return true;
    }

    private static ConicPart[] PartsOf(Function function, int count, ExactData data)
    {
        if (function.Pieces[0] is { Atom: WholeAtom atom } whole)
        {
            return [.. data.FunctionOf(atom).ConicParts(data.Bound.Evaluate(whole.Weight))];
        }

        int points = count / function.Space.Components;
        return
        [
            .. from piece in function.Pieces
               from point in Enumerable.Range(0, points)
               select new ConicPart(ConicKind.Cone, Array.ConvertAll(piece.Components, c => (c * points) + point), 0),
        ];
    }

    private static double LogSumExp(double[] y)
    {
        double top = y.Max();
        return top + Math.Log(y.Sum(entry => Math.Exp(entry - top)));
    }

    private static Action<double[], double[]> Tightener(ConicPart[] owners, double[] shift, int firstColumn, Func<double[], double> best) =>
        (image, x) =>
        {
            for (int k = 0; k < owners.Length; k++)
            {
                x[firstColumn + k] = best(Array.ConvertAll(owners[k].Entries, entry => image[entry] - shift[entry]));
            }
        };

    private ScalarRun[] Read(Func<Expr[], Piece> make, params double[][] tables) =>
        ScalarReader.Read(make, function.Space.Domain, data.Bound, tables);

    private ScalarRun[] Between(double[] lower, double[] upper) =>
        Read(ends => new Piece([0]) { Lower = [ends[0]], Upper = [ends[1]] }, lower, upper);

    // Each entry of the function's argument is one of these rows, and so has its dual.
    private void AddEntries(ScalarRun[] rows, Patch[] patches, bool isConic = false)
    {
        (int from, int count) = (firstRow, shift.Length);
        int? owner = ownerRow;
        void PullBack(double[] duals)
        {
            for (int i = 0; i < count; i++) duals[owner!.Value + i] += duals[from + i];
        }

        target.Terms.Add(new WrittenTerm(firstRow, rows, patches) { IsConic = isConic, PullBack = owner is null ? null : PullBack });
    }

    // It gives the first of them.
    private int AddColumns(ConicPart[] owners, Func<Expr, Piece> make)
    {
        int first = target.Columns.Sum(run => run.Count);
        target.Columns.AddRange(Read(numbers => make(numbers[0]), Array.ConvertAll(owners, part => part.Number)));
        return first;
    }

    // A row for each part, with ones at its entries.
    private SparseMatrix SumsOfParts()
    {
        var sums = new RowWriter(shift.Length);
        foreach (ConicPart part in parts)
        {
            foreach (int entry in part.Entries) sums.Add(entry, 1);
            sums.EndRow();
        }

        return sums.ToMatrix();
    }

    private bool TryAddSimplices()
    {
        if (WriteOut.PatchesOf(SumsOfParts(), map) is not { } sums) return false;

        AddEntries(Read(least => new Piece([0]) { Lower = [least[0]] }, shift), map);
        double[] totals = Array.ConvertAll(parts, part => part.Number + part.Entries.Sum(entry => shift[entry]));
        (ConicPart[] simplices, int from, int? owner) = (parts, target.RowCount, ownerRow);
        void PullBack(double[] duals)
        {
            for (int k = 0; k < simplices.Length; k++)
            {
                foreach (int entry in simplices[k].Entries) duals[owner!.Value + entry] += duals[from + k];
            }
        }

        target.Terms.Add(new WrittenTerm(from, Between(totals, totals), sums) { PullBack = owner is null ? null : PullBack });
        return true;
    }

    // log Σ exp yᵢ is the least t − 1 + Σ exp(yᵢ − t).
    private void AddExponentials()
    {
        int firstColumn = AddColumns(parts, weight => new Piece([0]) { Linear = [weight], Constant = -weight });
        var levels = new Patch(new WrittenSparse(SumsOfParts().Transpose()), shift.Length, firstColumn) { RowScales = [-1] };
        var weights = new double[shift.Length];
        foreach (ConicPart part in parts)
        {
            foreach (int entry in part.Entries) weights[entry] = part.Number;
        }

        static Piece Exponential(Expr[] tables) => new([0]) { Atom = new ExponentialAtom(), Weight = tables[0], Shift = [tables[1]] };
        AddEntries(Read(Exponential, weights, shift), [.. map, levels]);
        target.Terms[^1] = target.Terms[^1] with { Tighten = Tightener(parts, shift, firstColumn, LogSumExp) };
    }

    // A ball is a cone whose head is a constant, and a norm one whose head is a new column with a cost.
    private void AddCones(ConicKind kind)
    {
        // Neither has an inside if its number is zero. The ball is then its centre, and the norm leaves its entries free.
        ConicPart[] cones = Array.FindAll(parts, part => kind == ConicKind.Cone || part.Number > 0);
        (double[] lower, double[] upper) = ([.. shift], [.. shift]);
        foreach (int entry in parts.Where(part => kind == ConicKind.Norm && part.Number == 0).SelectMany(part => part.Entries))
        {
            (lower[entry], upper[entry]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        AddEntries(Between(lower, upper), map, isConic: cones.Length > 0);
        int firstHead = target.RowCount;
        foreach ((int k, ConicPart cone) in cones.Index())
        {
            int[] rows = Array.ConvertAll(cone.Entries, entry => firstRow + entry);
            target.Cones.Add(kind == ConicKind.Cone ? rows : [firstHead + k, .. rows]);
        }

        if (kind == ConicKind.Cone || cones.Length == 0) return;

        Patch heads = kind == ConicKind.Norm
            ? new Patch(null, cones.Length, AddColumns(cones, weight => new Piece([0]) { Linear = [weight] }))
            : new Patch(new WrittenSparse(SparseMatrix.FromTriplets(cones.Length, 1, [], [], [])), cones.Length, 0);
        if (kind == ConicKind.Norm)
        {
            target.Terms[^1] = target.Terms[^1] with { Tighten = Tightener(cones, shift, heads.FirstColumn, y => Sums.Norm<double>(y)) };
        }

        double[] apexes = Array.ConvertAll(cones, cone => kind == ConicKind.Ball ? -cone.Number : 0);
        target.Terms.Add(new WrittenTerm(firstHead, Between(apexes, apexes), [heads]) { IsConic = true });
    }
}
