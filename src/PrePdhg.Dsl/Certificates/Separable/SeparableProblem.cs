using System.Runtime.CompilerServices;
using PrePdhg.Blocks.Functions;
using PrePdhg.Certificates.Rows;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Separable;

/// <summary>
/// A model with a matrix in it, as min Σ fⱼ(xⱼ) + Σ gᵢ((Ax)ᵢ) on flat arrays in double precision. Some rows may lie in cones.
/// </summary>
internal sealed class SeparableProblem
{
    private readonly List<FoldedTerm> folded = [];
    private readonly List<WrittenTerm> stacked = [];
    private readonly WrittenTerm[] terms;
    private readonly Dictionary<(object, object?), Patch[]> patches;
    private readonly int allRows;
    private readonly int auditedRows;
    private WrittenMatrix? matrix;

    private SeparableProblem(Lowering lowering, ExactData data, SeparableProblem? earlier)
    {
        (terms, patches, allRows, auditedRows) = ([.. lowering.Terms], lowering.Patches, lowering.RowCount, lowering.AuditedRows);
        DeclaredColumns = data.Bound.Model.X.Sum(x => data.Bound.SizeOf(x.Space));
        IsLowered = !data.Bound.Model.IsSeparable;
        F = new SeparableFunction([.. lowering.Columns]);
        foreach (WrittenTerm term in terms.Where(term => term.Function is not null))
        {
            bool isFolded = term is { IsConic: false, Map: [{ Matrix: null } diagonal] }
                && TryFold(new FoldedTerm(term.FirstRow, diagonal, new SeparableFunction(term.Function!), F));
            if (!isFolded) stacked.Add(term);
        }

        G = new SeparableFunction([.. stacked.SelectMany(term => term.Function!)]);
        Cones = Renumbered(lowering.Cones);
        if (earlier is not null && HasRowsOf(earlier)) matrix = earlier.matrix;
    }

    public SeparableFunction F { get; private set; }

    public SeparableFunction G { get; }

    /// <summary>After new data, it is the same instance if its entries are the same.</summary>
    public WrittenMatrix A => matrix ??= WriteOut.Stack([.. stacked.Select(term => term.Map)], F.Count);

    /// <summary>The rows of each second-order cone, its head first. In <see cref="G"/> they are equations that hold at its apex.</summary>
    public int[][] Cones { get; }

    /// <summary>The columns of the model's own variables, which come first.</summary>
    public int DeclaredColumns { get; }

    /// <summary>Whether the model had to be restated.</summary>
    public bool IsLowered { get; }

    /// <summary>Whether that took cones or more columns.</summary>
    public bool IsLifted => Cones.Length > 0 || F.Count > DeclaredColumns;

    public bool IsCurved => F.CountOf(HasCurvature) + G.CountOf(HasCurvature) > 0;

    /// <summary>Whether no term was added to f, so that A has the rows of all.</summary>
    public bool HasAllRows => folded.Count == 0 && !IsLowered;

    /// <summary>Whether the operators of a model can be written out.</summary>
    public static bool HasEntries(ExactData data) => MapsOf(data).All(each => WriteOut.HasEntries(each.Map));

    /// <summary>The operators of the terms, and then those inside f, if no g has any. None if they would fill in.</summary>
    public static Patch[][]? PatchesOf(ExactData data)
    {
        Patch[]?[] maps = [.. MapsOf(data).Select(each => WriteOut.PatchesOf(each.Map, each.FirstColumn))];
        return maps.Contains(null) ? null : [.. maps.OfType<Patch[]>()];
    }

    /// <summary>For a model that <see cref="ProblemModel.HasConicForm"/>. None if its operators would fill in.</summary>
    /// <param name="data">The problem's.</param>
    /// <param name="earlier">That of the solver's last data, if it has had any.</param>
    public static SeparableProblem? Read(ExactData data, SeparableProblem? earlier = null)
    {
        var lowering = new Lowering(data, earlier?.patches);
        return lowering.TryRead() ? new SeparableProblem(lowering, data, earlier) : null;
    }

    /// <summary>A candidate from these arrays, with x brought into the domain of f.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PrimalDualPair Confined(double[] x, double[] z)
    {
        Array.Resize(ref x, F.Count);
        if (F.CountOf((in ScalarFunction f) => f.HasBox) == 0) return new PrimalDualPair(x, z);
        for (int j = 0; j < x.Length; j++)
        {
            F.Read(j, out ScalarFunction f);
            x[j] = f.Confine(x[j]);
        }

        return new PrimalDualPair(x, z);
    }

    /// <summary>The rows that must take one value.</summary>
    public int[] FindEquations()
    {
        HashSet<int> inCones = [.. Cones.SelectMany(cone => cone)];
        List<int> rows = [];
        for (int row = 0; row < G.Count; row++)
        {
            G.Read(row, out ScalarFunction g);
            if (g.Lower == g.Upper && !inCones.Contains(row)) rows.Add(row);
        }

        return [.. rows];
    }

    /// <summary>The point of f's domain that is nearest to zero, with no slopes.</summary>
    public PrimalDualPair Origin() => Confined(new double[F.Count], new double[G.Count]);

    /// <summary>The slopes of the rows of A, out of the duals of all terms.</summary>
    public double[] SlopesOf(double[] duals)
    {
        Array.Resize(ref duals, allRows);
        return [.. stacked.SelectMany(term => duals.AsSpan(term.FirstRow, term.Rows).ToArray())];
    }

    /// <summary>The multipliers of a <see cref="RowProblem"/>. Those of x's own rows are left zero.</summary>
    public double[] MultipliersOf(PrimalDualPair point, Team team)
    {
        var duals = new double[allRows];
        int next = 0;
        foreach (WrittenTerm term in stacked)
        {
            Array.Copy(point.Z, next, duals, term.FirstRow, term.Rows);
            next += term.Rows;
        }

        if (folded.Count > 0) Unfold(point, duals, team);
        foreach (WrittenTerm term in terms.Where(term => term.FirstRow >= auditedRows)) term.PullBack?.Invoke(duals);
        return [.. new double[DeclaredColumns], .. duals.AsSpan(0, auditedRows)];
    }

    /// <summary>The duals of the declared terms, out of those multipliers. More numbers may follow them.</summary>
    public double[] DualsOf(double[] multipliers)
    {
        double[] duals = multipliers[DeclaredColumns..];
        foreach (WrittenTerm term in terms.Where(term => term.FirstRow < auditedRows)) term.PullBack?.Invoke(duals);
        return duals;
    }

    /// <summary>Weights on the columns and on the rows of A, out of those on the audit's rows. Not for a lifted problem.</summary>
    public double[] WeightsOf(double[] audited)
    {
        if (HasAllRows) return audited;

        Array.Resize(ref audited, F.Count + allRows);
        double[] weights = [.. audited[..F.Count], .. SlopesOf(audited[F.Count..])];
        foreach ((int firstRow, Patch diagonal, _, _) in folded)
        {
            for (int row = 0; row < diagonal.Rows; row++)
            {
                weights[diagonal.FirstColumn + row] += audited[F.Count + firstRow + row] * Math.Pow(diagonal.ScaleOfRow(row), 2);
            }
        }

        return weights;
    }

    /// <summary>Gives the added columns their best values for the rest of x, so that F and G add up to the model's own objective.</summary>
    public void Tighten(double[] x, Team team)
    {
        if (F.Count == DeclaredColumns) return;

        var image = new double[G.Count];
        Array.Clear(x, DeclaredColumns, F.Count - DeclaredColumns);
        A.Apply(x, image, Use.Forward, team);
        foreach ((WrittenTerm term, int start) in stacked.Zip(StartsOfStacked()))
        {
            term.Tighten?.Invoke(image[start..(start + term.Rows)], x);
        }
    }

    /// <summary>Puts x where these rows of cones are at their apexes, for the rows that are a multiple of one column.</summary>
    public void PinToApexes(IEnumerable<int> rows, double[] x)
    {
        int[] starts = StartsOfStacked();
        foreach (int row in rows)
        {
            int term = Array.FindLastIndex(starts, start => start <= row);
            if (stacked[term].Map is not [{ Matrix: null } diagonal] || diagonal.ScaleOfRow(row - starts[term]) == 0) continue;

            G.Read(row, out ScalarFunction apex);
            x[diagonal.FirstColumn + row - starts[term]] = apex.Lower / diagonal.ScaleOfRow(row - starts[term]);
        }
    }

    private static bool HasCurvature(in ScalarFunction entry) => entry.Curvature > 0;

    // In the order of the audit's blocks.
    private static IEnumerable<(FlatOperator<double> Map, int FirstColumn)> MapsOf(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        int[] all = Each.Of(model.X.Length, j => j);
        foreach (Coupling term in model.Terms) yield return (data.Operators.Exact.Of(term.Map, all), 0);

        int firstColumn = 0;
        foreach ((int index, Function function) in model.Functions.Index())
        {
            if (function.Pieces[0].Atom is WholeAtom { HasRows: true } atom)
            {
                yield return (((ResidualFunction<double>)data.FunctionOf(atom)).Operand.Exact, firstColumn);
            }

            if (index < model.X.Length) firstColumn += data.Bound.SizeOf(function.Space);
        }
    }

    private int[] StartsOfStacked() => Each.Of(stacked.Count, term => stacked.Take(term).Sum(before => before.Rows));

    // From the rows of all terms to those of A.
    private int[][] Renumbered(List<int[]> cones)
    {
        int[] starts = StartsOfStacked();
        int RowOf(int row)
        {
            int term = stacked.FindLastIndex(each => each.FirstRow <= row);
            return starts[term] + row - stacked[term].FirstRow;
        }

        return [.. cones.Select(cone => Array.ConvertAll(cone, RowOf))];
    }

    private bool HasRowsOf(SeparableProblem other)
    {
        static bool AreSame(Patch[] a, Patch[] b) => a.Length == b.Length && a.Zip(b).All(pair => pair.First.IsSameAs(pair.Second));
        return (F.Count, stacked.Count, Cones.Length) == (other.F.Count, other.stacked.Count, other.Cones.Length)
            && stacked.Zip(other.stacked).All(pair => AreSame(pair.First.Map, pair.Second.Map))
            && Cones.Zip(other.Cones).All(pair => pair.First.SequenceEqual(pair.Second));
    }

    private bool TryFold(FoldedTerm term)
    {
        if (term.TryAdd() is not { } sum) return false;
        folded.Add(term);
        F = sum;
        return true;
    }

    // A prox gives a point and a slope that belong together, even where x only came near a kink.
    private void Unfold(PrimalDualPair point, double[] duals, Team team)
    {
        var slopes = new double[F.Count];
        A.Apply(point.Z, slopes, Use.Transposed, team);
        double ratio = Sums.Norm<double>(slopes) / Sums.Norm<double>(point.X);
        double stiffness = ratio > 0 && double.IsFinite(ratio) ? ratio : 1;
        var contact = new double[F.Count];
        for (int j = 0; j < F.Count; j++)
        {
            F.Read(j, out ScalarFunction entry);
            contact[j] = entry.Minimise(point.X[j], slopes[j], stiffness);
            slopes[j] = (stiffness * (point.X[j] - contact[j])) - slopes[j];
        }

        foreach (FoldedTerm term in Enumerable.Reverse(folded)) term.TakeShare(contact, slopes, duals);
    }
}
