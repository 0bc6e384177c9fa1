using System.Numerics.Tensors;
using PrePdhg.Blocks.Functions;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Rows;

/// <summary>
/// A problem as min h(Kx) on flat arrays in double precision. The rows of K are x itself, then each term's, then those
/// of any operator inside a function. A dual w is feasible when Kᵀw = 0 and h has the slope w.
/// </summary>
internal sealed class RowProblem
{
    private int[]? leaders;
    private bool[]? isGrouped;

    /// <param name="data">The problem's.</param>
    /// <param name="limits">Within these, K is written out.</param>
    public RowProblem(ExactData data, FactorLimits limits)
    {
        Data = data;
        ProblemModel model = data.Bound.Model;
        BlockPlan[] plans = BlockPlan.Of(data.Bound);
        Columns = checked(model.X.Sum(x => data.Bound.OwnSizeOf(x.Space)));

        var blocks = new List<RowBlock>();
        foreach (BlockPlan plan in plans)
        {
            FlatOperator<double>? map = MapOf(plan, blocks);
            int count = map?.Rows ?? data.Bound.OwnSizeOf(plan.Function.Space);
            double wholeCount = plan.Inner is null ? data.Bound.CountOf(plan.Function.Space) : count;
            blocks.Add(new RowBlock(plan, Rows, count, data) { Map = map, WholeCount = wholeCount });
            Rows = checked(Rows + count);
        }

        Blocks = [.. blocks];
        Variables = Blocks[..model.X.Length];
        DeclaredRows = Blocks.Take(model.X.Length + model.Terms.Length).Sum(block => block.Count);
        Order = new RowOrder(Blocks.Select(ShapeOf), data.Decomposition);
        Operators = new OperatorRows(Blocks, Columns, data);
        K = (RowSystem?)WriteOut(limits) ?? Operators;
    }

    public ExactData Data { get; }

    public AllReduce AllReduce => Data.AllReduce;

    /// <summary>On slabs, rows and columns are a rank's own. This numbers them as one process would.</summary>
    public RowOrder Order { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The rows of the variables and the terms.</summary>
    public int DeclaredRows { get; }

    public RowBlock[] Blocks { get; }

    /// <summary>The blocks whose rows are a variable.</summary>
    public RowBlock[] Variables { get; }

    public RowSystem K { get; }

    /// <summary>K by its operators, which can also be applied block by block.</summary>
    public OperatorRows Operators { get; }

    /// <summary>For each row, the first of those that must share its penalty.</summary>
    public int[] Leaders
    {
        get
        {
            if (leaders is not null) return leaders;
            leaders = new int[Rows];
            foreach (RowBlock block in Blocks) block.NameLeaders(leaders);
            return leaders;
        }
    }

    public IEnumerable<Piece> Pieces => Blocks.SelectMany(block => block.Function.Pieces);

    /// <summary>Whether a model's rows are few enough to be written out and factored.</summary>
    public static bool IsSmall(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        double columns = model.X.Sum(x => (double)data.Bound.SizeOf(x.Space));
        double terms = model.Z.Sum(z => (double)data.Bound.SizeOf(z.Space));
        if (!data.Decomposition.HoldsWholeArrays || columns > int.MaxValue) return false;
        if (!MatrixRows.Fits(columns + terms, (int)columns)) return false;
        double inner = BlockPlan.Of(data.Bound).Sum(plan => plan.Inner is null ? 0.0 : InnerMap(plan.Inner, data).Rows);
        return MatrixRows.Fits(columns + terms + inner, (int)columns);
    }

    /// <summary>Whether the shape of K allows writing it out. Its entries may still be too many.</summary>
    public bool MayBeWithin(FactorLimits limits) =>
        Data.Decomposition.HoldsWholeArrays && (MatrixRows.Fits(Rows, Columns) || (Columns <= limits.Columns && Rows <= limits.Entries));

    /// <summary>Whether no function couples the row with another.</summary>
    public bool IsAlone(int row)
    {
        if (isGrouped is not null) return !isGrouped[row];
        isGrouped = new bool[Rows];
        foreach (RowBlock block in Blocks.Where(block => block.TakesUnevenPenalties)) Array.Fill(isGrouped, true, block.Start, block.Count);
        for (int i = 0; i < Rows; i++)
        {
            if (Leaders[i] != i) isGrouped[i] = isGrouped[Leaders[i]] = true;
        }

        return !isGrouped[row];
    }

    public Reading Evaluate(double[] origin, double[] point, double[] nearest) => Sum(block => block.Evaluate(origin, point, nearest));

    public Reading Tangent(Touch touch, double[] slope, double[] nearest) => Sum(block => block.Tangent(touch, slope, nearest));

    public Reading Recession(double[] direction, double[] nearest) => Sum(block => block.Recession(direction, nearest));

    public void Step(double[] origin, Pair from, double[] penalties, Pair to)
    {
        foreach (RowBlock block in Blocks) block.Step(origin, from, penalties, to);
    }

    /// <summary>Raises the values of rows that a function couples to their largest.</summary>
    public void Level(double[] rows)
    {
        foreach (RowBlock block in Blocks) block.Level(rows);
    }

    /// <summary>Sets the multipliers of the variables' own rows so that Kᵀw = 0.</summary>
    public void Complete(double[] w)
    {
        var adjoint = new double[Columns];
        Array.Clear(w, 0, Columns);
        K.ApplyTransposed(w, adjoint);
        TensorPrimitives.Negate<double>(adjoint, w);
    }

    /// <summary>
    /// How many times further a variable's constant can move than the term that sees it best shows, for the worst variable.
    /// Differences pin down all else, so this is the direction in which the solution of a picture may lie far off.
    /// </summary>
    public double ConditioningOfConstants()
    {
        (double[] ones, double[] image, double[] sizes) = (new double[Columns], new double[Rows], new double[Rows]);
        double worst = 1;
        foreach (RowBlock variable in Variables)
        {
            Array.Clear(ones);
            variable.In(ones).Fill(1);
            K.Apply(ones, image);
            K.RowSizes(ones, sizes);
            double GainOf(RowBlock block) =>
                AllReduce.Norm(block.In(image)) is > 0 and var seen ? seen / AllReduce.Norm(block.In(sizes)) : 0;
            double best = Blocks.Skip(Variables.Length).Select(GainOf).DefaultIfEmpty().Max();

            // Taps that were meant to cancel leave the rounding of their entries.
            if (best > EntryReader.EntryError) worst = Math.Max(worst, 1 / best);
        }

        return worst;
    }

    /// <summary>Each term's z: its own multipliers, and what those of an operator inside its function add.</summary>
    public double[] DeclaredDuals(double[] w)
    {
        double[] declared = w[..DeclaredRows];
        foreach (RowBlock block in Blocks.Where(block => block.Inner is not null))
        {
            Span<double> owner = Blocks[block.Plan.Inner!.Owner].In(declared);
            var adjoint = new double[owner.Length];
            block.Inner!.Operand.Exact.Apply(block.In(w).ToArray(), adjoint, Use.Transposed, Data.Operators.Team);
            TensorPrimitives.Add(owner, adjoint, owner);
        }

        return declared[Columns..];
    }

    /// <summary>Says which function a row belongs to, and where it lies in that.</summary>
    public string Describe(long wholeRow)
    {
        int index = 0;
        for (; wholeRow >= Blocks[index].WholeCount; index++) wholeRow -= (long)Blocks[index].WholeCount;

        int[] shape = Data.Decomposition.Resized(ShapeOf(Blocks[index]), Data.Decomposition.Slices);
        return $"entry {Text.Position(wholeRow, shape)} of {Blocks[index].Plan.Name}";
    }

    private static FlatOperator<double> InnerMap(InnerRows inner, ExactData data) =>
        ((ResidualFunction<double>)data.FunctionOf(inner.Atom)).Operand.Exact;

    // A product of two rounded factors is rounded again. Signs, and the taps of a plain gradient, are no such factors.
    private static int RoundedFactors(Linear linear) => linear switch
    {
        Unknown => 0,
        Summed => Math.Max(RoundedFactors(linear.Inputs[0]), RoundedFactors(linear.Inputs[1])),
        Scaled { Factor.Op: Op.Constant } => RoundedFactors(linear.Input),
        Stenciled { Stencil.Taps: var taps } when taps.All(tap => tap.Weight.Is(1) || tap.Weight.Is(-1)) => RoundedFactors(linear.Input),
        _ => RoundedFactors(linear.Input) + 1,
    };

    private int[] ShapeOf(RowBlock block) => block.Map?.OutputShape ?? Data.Bound.OwnShapeOf(block.Function.Space);

    private FlatOperator<double>? MapOf(BlockPlan plan, List<RowBlock> earlier)
    {
        ProblemModel model = Data.Bound.Model;
        if (plan.Inner is { } inner)
        {
            RowBlock owner = earlier[inner.Owner];
            FlatOperator<double> outer = owner.Map ?? new SliceOperator<double>([Columns], [owner.Count], owner.Start);
            return new ChainOperator<double>(outer, InnerMap(inner, Data));
        }

        int term = earlier.Count - model.X.Length;
        return term < 0 ? null : Data.MapOf(model.Terms[term].Map, Each.Of(model.X.Length, j => j));
    }

    private MatrixRows? WriteOut(FactorLimits limits)
    {
        if (!MayBeWithin(limits)) return null;

        Coupling[] terms = Data.Bound.Model.Terms;
        int Factors(int block) => Blocks[block].Plan.Inner is { } inner
            ? Factors(inner.Owner) + (inner.Atom.Map is { } map ? RoundedFactors(map) : 1)
            : block < Variables.Length ? 0 : RoundedFactors(terms[block - Variables.Length].Map.Expression);

        // Equations that repeat each other only agree to rounding, and huge multipliers must not make a bound of that.
        bool IsExact(int block) => Factors(block) <= 1
            && !Blocks[block].Function.HasDomain
            && Blocks[block].Map!.Traits is not { HasEntries: false, GridRank: >= 0 };

        bool isSmall = MatrixRows.Fits(Rows, Columns);
        List<(SparseMatrix, bool)> written = [];
        double entriesLeft = limits.Entries - Columns;
        Team team = Data.Operators.Team;
        for (int block = Variables.Length; block < Blocks.Length; block++)
        {
            FlatOperator<double> map = Blocks[block].Map!;
            if ((isSmall ? EntryReader.Probe(map, team) : new EntryReader(entriesLeft, team).Read(map)) is not { } matrix) return null;
            written.Add((matrix, IsExact(block)));
            entriesLeft -= matrix.EntryCount;
        }

        return new MatrixRows(Columns, [.. written]);
    }

    private Reading Sum(Func<RowBlock, Reading> read)
    {
        Reading sum = default;
        foreach (RowBlock block in Blocks) sum += read(block);
        return sum;
    }
}
