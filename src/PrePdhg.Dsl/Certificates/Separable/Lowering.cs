using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Separable;

/// <summary>A run of rows with their functions.</summary>
/// <param name="FirstRow">Its place among the rows of all terms.</param>
/// <param name="Function">None if it is zero, so that the rows need not be written.</param>
/// <param name="Map">Its operator on all columns.</param>
internal sealed record WrittenTerm(int FirstRow, ScalarRun[]? Function, Patch[] Map)
{
    public int Rows => Map[0].Rows;

    /// <summary>Whether some of its rows lie in cones.</summary>
    public bool IsConic { get; init; }

    /// <summary>Adds its duals to those of the declared term that it was taken out of, if it was.</summary>
    public Action<double[]>? PullBack { get; init; }

    /// <summary>From its rows' values while the added columns are zero, writes the best values of those that it has brought.</summary>
    public Action<double[], double[]>? Tighten { get; init; }
}

/// <summary>
/// States a model that <see cref="ProblemModel.HasConicForm"/> by functions of single columns and rows. The rows are those of the
/// terms and of the operators inside functions, as the audit has them, and then those of <see cref="ConicRows"/>.
/// </summary>
/// <param name="data">The problem's.</param>
/// <param name="earlier">The patches of a solver's last data. Those of operators that have not changed are used again.</param>
internal sealed class Lowering(ExactData data, Dictionary<(object, object?), Patch[]>? earlier)
{
    private readonly BoundModel bound = data.Bound;

    public List<ScalarRun> Columns { get; } = [];

    public List<WrittenTerm> Terms { get; } = [];

    /// <summary>The rows of each cone, its head first. Their functions are equations that hold at its apex.</summary>
    public List<int[]> Cones { get; } = [];

    /// <summary>The patches of each operator, or of two in turn.</summary>
    public Dictionary<(object, object?), Patch[]> Patches { get; } = [];

    /// <summary>The rows that the audit has too.</summary>
    public int AuditedRows { get; private set; }

    public int RowCount => Terms.Count == 0 ? 0 : Terms[^1].FirstRow + Terms[^1].Rows;

    /// <summary>It fails if an operator would fill in.</summary>
    public bool TryRead()
    {
        List<Source> sources = [];
        foreach (Primal variable in bound.Model.Variables)
        {
            var identity = new Patch(null, bound.SizeOf(variable.Space), Columns.Sum(run => run.Count));
            sources.Add(new Source(variable.F, variable, [identity], FirstRow: null));
            Columns.AddRange(ScalarReader.Read(RestOf(variable.F), data));
        }

        foreach (Coupling term in bound.Model.Terms)
        {
            FlatOperator<double> key = data.Operators.Exact.Of(term.Map);
            Patch[]? Write() => WriteOut.PatchesOf(data.Operators.Exact.Of(term.Map, Each.Of(bound.Model.X.Length, j => j)));
            if (Recall((key, null), Write) is not { } map) return false;

            sources.Add(new Source(term.G, key, map, RowCount));
            Function rest = RestOf(term.G);
            bool isZero = rest != term.G && rest.Pieces.All(piece => !piece.IsCurved && piece.Linear.AreZero() && piece.Constant.Is(0));
            Terms.Add(new WrittenTerm(RowCount, isZero ? null : ScalarReader.Read(rest, data), map));
        }

        if (!sources.Where(source => source.Function.Pieces[0].Atom is WholeAtom { HasRows: true }).All(TryAddInnerRows)) return false;
        AuditedRows = RowCount;
        return sources.Where(source => ProblemModel.IsConic(source.Function))
            .All(source => new ConicRows(this, data, source.Function, source.Map, source.FirstRow).TryAdd());
    }

    private static Function RestOf(Function function) => function.Pieces[0].IsScalarCurve ? function : function.WithoutAtoms();

    private Patch[]? Recall((object, object?) key, Func<Patch[]?> write)
    {
        Patch[]? patches = earlier?.GetValueOrDefault(key) ?? write();
        return patches is null ? null : Patches[key] = patches;
    }

    // B(y − shift) − d is By − (d + B·shift).
    private bool TryAddInnerRows(Source source)
    {
        Piece piece = source.Function.Pieces[0];
        var atom = (WholeAtom)piece.Atom!;
        var function = (ResidualFunction<double>)data.FunctionOf(atom);
        FlatOperator<double> inner = function.Operand.Exact;
        if (Recall((source.Key, inner), () => WriteOut.PatchesOf(inner, source.Map)) is not { } map) return false;

        double[] target = function.TargetData.ToArray<double>(inner.Rows);
        if (!piece.Shift.AreZero())
        {
            var image = new double[inner.Rows];
            inner.Apply(ScalarReader.ShiftOf(source.Function, data), image, Use.Forward, data.Operators.Team);
            for (int i = 0; i < image.Length; i++) target[i] += image[i];
        }

        int firstRow = RowCount;
        void PullBack(double[] duals)
        {
            var adjoint = new double[inner.Columns];
            inner.Apply(duals[firstRow..(firstRow + inner.Rows)], adjoint, Use.Transposed, Team.Solo);
            for (int i = 0; i < adjoint.Length; i++) duals[source.FirstRow!.Value + i] += adjoint[i];
        }

        ScalarRun[] rows = ScalarReader.Read(tables => atom.OnRows(tables[0], piece.Weight), atom.Space.Domain, bound, target);
        Terms.Add(new WrittenTerm(firstRow, rows, map) { PullBack = source.FirstRow is null ? null : PullBack });
        return true;
    }

    /// <summary>A declared function with its operator, and its place among the rows if it is a term's.</summary>
    private sealed record Source(Function Function, object Key, Patch[] Map, int? FirstRow);
}
