using System.Runtime.CompilerServices;
using PrePdhg.Binding;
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

/// <summary>A model with a matrix in it, as min Σ fⱼ(xⱼ) + Σ gᵢ((Ax)ᵢ) on flat arrays in double precision.</summary>
internal sealed class SeparableProblem
{
    private readonly List<FoldedTerm> folded = [];
    private readonly List<(int FirstRow, Patch[] Patches)> stacked = [];
    private readonly int allRows;

    private SeparableProblem(SeparableFunction f, List<(ScalarRun[] Function, Patch[] Map)> terms)
    {
        F = f;
        List<ScalarRun> rows = [];
        foreach ((ScalarRun[] function, Patch[] map) in terms)
        {
            if (map is not [{ Matrix: null } diagonal] || !TryFold(new FoldedTerm(allRows, diagonal, new SeparableFunction(function), F)))
            {
                stacked.Add((allRows, map));
                rows.AddRange(function);
            }

            allRows += map[0].Rows;
        }

        G = new SeparableFunction([.. rows]);
    }

    public SeparableFunction F { get; private set; }

    public SeparableFunction G { get; }

    public WrittenMatrix A => field ??= WriteOut.Stack([.. stacked.Select(term => term.Patches)], F.Count);

    /// <summary>Whether no term was added to f, so that A has the rows of all.</summary>
    public bool HasAllRows => folded.Count == 0;

    /// <summary>Whether the operators of a model can be written out.</summary>
    public static bool HasEntries(ExactData data) => MapsOf(data).All(each => WriteOut.HasEntries(each.Map));

    /// <summary>The operators of the terms, and then those inside f. None if they would fill in.</summary>
    public static Patch[][]? PatchesOf(ExactData data)
    {
        Patch[]?[] maps = [.. MapsOf(data).Select(each => WriteOut.PatchesOf(each.Map, each.FirstColumn))];
        return maps.Contains(null) ? null : [.. maps.OfType<Patch[]>()];
    }

    /// <summary>For a model that <see cref="ProblemModel.IsSeparable"/>. None if its operators would fill in.</summary>
    public static SeparableProblem? Read(ExactData data)
    {
        BoundModel bound = data.Bound;
        if (PatchesOf(data) is not { } maps) return null;

        ScalarRun[] Own(Function function) => ScalarReader.Read(function, bound.SizeOf(function.Space), bound, data.ValuesOf);
        IEnumerable<ScalarRun[]> rows = bound.Model.Terms.Select(term => Own(term.G));
        Function[] f = Array.ConvertAll(bound.Model.Variables, variable => variable.F);
        if (f.Any(function => function.IsWhole))
        {
            BlockPlan[] blocks = BlockPlan.Of(bound);
            f = Array.ConvertAll(blocks[..f.Length], block => block.Function);
            rows = rows.Concat(blocks.Where(block => block.Inner is not null).Select(block => ReadInner(block, data)));
        }

        return new SeparableProblem(new SeparableFunction([.. f.SelectMany(Own)]), [.. rows.Zip(maps, (function, map) => (function, map))]);
    }

    /// <summary>A candidate from these arrays, with x brought into the domain of f.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PrimalDualPair Confined(double[] x, double[] z)
    {
        if (F.CountOf((in ScalarFunction f) => f.HasBox) == 0) return new PrimalDualPair(x, z);
        for (int j = 0; j < x.Length; j++)
        {
            F.Read(j, out ScalarFunction f);
            x[j] = f.Confine(x[j]);
        }

        return new PrimalDualPair(x, z);
    }

    /// <summary>The point of f's domain that is nearest to zero, with no slopes.</summary>
    public PrimalDualPair Origin() => Confined(new double[F.Count], new double[G.Count]);

    /// <summary>The slopes of the rows of A, out of the duals of all terms.</summary>
    public double[] SlopesOf(double[] duals)
    {
        Array.Resize(ref duals, allRows);
        return [.. stacked.SelectMany(term => duals.AsSpan(term.FirstRow, term.Patches[0].Rows).ToArray())];
    }

    /// <summary>The multipliers of a <see cref="RowProblem"/>. Those of x's own rows are left zero.</summary>
    public double[] MultipliersOf(PrimalDualPair point, Team team)
    {
        var duals = new double[allRows];
        int next = 0;
        foreach ((int firstRow, Patch[] map) in stacked)
        {
            Array.Copy(point.Z, next, duals, firstRow, map[0].Rows);
            next += map[0].Rows;
        }

        if (folded.Count > 0) Unfold(point, duals, team);
        return [.. new double[F.Count], .. duals];
    }

    // In the order of the audit's blocks.
    private static IEnumerable<(FlatOperator<double> Map, int FirstColumn)> MapsOf(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        int[] all = Each.Of(model.X.Length, j => j);
        foreach (Coupling term in model.Terms) yield return (data.Operators.Exact.Of(term.Map, all), 0);

        int firstColumn = 0;
        foreach (Primal variable in model.Variables)
        {
            if (variable.F.Pieces[0].Atom is WholeAtom { HasRows: true } atom)
            {
                yield return (((ResidualFunction<double>)data.FunctionOf(atom)).Operand.Exact, firstColumn);
            }

            firstColumn += data.Bound.SizeOf(variable.Space);
        }
    }

    private static ScalarRun[] ReadInner(BlockPlan block, ExactData data)
    {
        var function = (ResidualFunction<double>)data.FunctionOf(block.Inner!.Atom);
        int rows = function.Operand.Exact.Rows;
        return ScalarReader.Read(block.Function, rows, data.Bound, _ => function.TargetData.ToArray<double>(rows));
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
