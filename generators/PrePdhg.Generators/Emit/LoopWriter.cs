using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Generators.Passes;

namespace PrePdhg.Generators.Emit;

/// <summary>Writes the statements of one loop's method, in vector operations that the JIT compiles as they stand.</summary>
internal sealed class LoopWriter
{
    /// <summary>A value that is used once stays inside its expression unless that gets longer than this.</summary>
    private const int LongestInline = 72;

    private readonly LoopCode code;
    private readonly Dialect dialect;
    private readonly Names names;
    private readonly ScalarWriter scalars;
    private readonly Dictionary<Expr, string> locals = [];
    private readonly UseCounts uses;
    private readonly Dictionary<object, string> declared = [];
    private readonly SortedDictionary<int, string> indices = [];
    private readonly List<string> head = [], body = [], tail = [];
    private string? lastNote;

    private LoopWriter(LoopCode code, Dialect dialect)
    {
        this.code = code;
        this.dialect = dialect;
        names = new Names(["rows", "start", "stop", "j", "lane", .. dialect.TakenNames]);
        scalars = new ScalarWriter(dialect, names);
        uses = new UseCounts(code);
    }

    private string Simd => dialect.Simd;

    public static string Write(LoopCode code, Dialect dialect) => new LoopWriter(code, dialect).Write();

    private string Write()
    {
        foreach (Block block in code.Blocks.Where(block => block.Values.Count + block.Stores.Count + block.Tallies.Count > 0)) Write(block);
        string[] ahead = Each.Of(code.HasMasks ? 0 : code.Loop.Prefetches, k =>
            Declare(k, "ahead" + Literals.Of(k), name => $"nint {name} = rows.Ahead({Literals.Of(code.Loop.Streams.Count + k)});"));
        var writer = new CodeWriter();
        foreach (string line in head.Concat(scalars.Lines)) writer.Line(line);
        string firsts = string.Concat(indices.Select(index => $", {index.Value} = start + rows.Columns({Literals.Of(index.Key)})"));
        string steps = string.Join(", ", indices.Values.Prepend("j").Select(index => $"{index} += (nuint){dialect.Vector}.Count"));
        writer.Open($"for (nuint j = start{firsts}; j < stop; {steps})");
        foreach (string row in ahead) writer.Line($"rows.Prefetch({row}, j);");
        writer.Line(string.Join("\n", body.Skip(1))).Close();
        foreach (string line in tail) writer.Line(line);
        return writer.Finish().TrimEnd();
    }

    private void Write(Block block)
    {
        if (block.Note != lastNote) body.AddRange(["", "// " + block.Note]);
        lastNote = block.Note;
        foreach (Expr value in block.Values.Where(value => !value.IsUniform))
        {
            if (StaysInline(value)) continue;
            string text = Compute(value, 0);
            string name = names.New(NameOf(value, block), "t");
            locals[value] = name;
            body.Add($"var {name} = {text};");
        }

        foreach (Tally tally in block.Tallies) Write(tally, code.HasMasks ? Mask(new Reach(block.At, block.At)) : null);
        foreach (Store store in block.Stores)
        {
            body.Add($"{Simd}.StoreUnsafe({Value(store.Value, 0)}, {Address(store.Plane, store.Offset)});");
        }
    }

    // A product stays where it is, so that a sum can take it in for free.
    private bool StaysInline(Expr value) => uses.IsUsedOnce(value)
        ? value.Op == Op.Multiply || Compute(value, 0).Length <= LongestInline
        : uses.IsOnlyAdded(value);

    private void Write(Tally tally, string? mask)
    {
        string total = Declare(tally.Total, tally.Total.Name, name => BeginTotal(tally.Total, name));
        if (tally.Total.IsMaximum)
        {
            string candidate = Value(tally.Value, 0);
            if (mask is not null) candidate = $"{Simd}.ConditionalSelect({mask}, {candidate}, {total})";
            body.Add($"{total} = {Simd}.MaxNative({total}, {candidate});");
            return;
        }

        // Sums are kept in double precision.
        string value = mask is null ? Value(tally.Value, 0) : $"{mask} & {Value(tally.Value, Precedence.Unary)}";
        if (!dialect.IsSingle)
        {
            body.Add(dialect.IsGeneric ? $"{total} += {dialect.Arithmetic}.Widen({value});" : $"{total} += {value};");
            return;
        }

        string term = names.New("term");
        body.Add($"var {term} = {value};");
        body.Add($"{total} += {Simd}.WidenLower({term}) + {Simd}.WidenUpper({term});");
    }

    // It returns the declaration of the total's lanes, and adds the line that gathers them after the loop.
    private string BeginTotal(Total total, string name)
    {
        string slot = $"rows.Total({Literals.Of(total.Id)})";
        if (!total.IsMaximum)
        {
            tail.Add($"{slot} += {Simd}.Sum({name});");
            return $"var {name} = {Simd}.Create(0.0);";
        }

        string larger = $"global::System.Math.Max({slot}, {dialect.Lane(name, "lane")})";
        tail.Add($"for (int lane = 0; lane < {dialect.Vector}.Count; lane++) {slot} = {larger};");
        return $"var {name} = {dialect.Lowest};";
    }

    private string NameOf(Expr value, Block block) => value.Op == Op.Load ? Label((Plane)value.Target!, value.Offset)
        : block.Stores.Find(store => store.Value.Equals(value)) is { } store ? Label(store.Plane, store.Offset) + "_new"
        : "t" + Literals.Of(locals.Count);

    // x_r1c0 is x one row down from the cell's first point, or from a rolled loop's own point; n marks a negative offset.
    private string Label(Plane plane, Offset inCell)
    {
        Offset at = code.Loop.IsRolled ? inCell - code.Loop.Placements[0].At : inCell;
        static string Signed(int value) => Literals.Of(value).Replace('-', 'n');
        int rank = code.Loop.Domain.Rank;
        string place = (rank > 2 ? "s" + Signed(at.Z) : "") + (rank > 1 ? "r" + Signed(at.Y) : "") + (rank > 0 ? "c" + Signed(at.X) : "");
        return plane.Field.Name + (plane.Field.Planes.Length > 1 ? Literals.Of(plane.Component) : "") + (rank > 0 ? "_" + place : "");
    }

    private string Declare(object key, string wish, Func<string, string> declaration)
    {
        if (declared.TryGetValue(key, out string? known)) return known;
        string name = declared[key] = names.New(wish, "data");
        head.Add(declaration(name));
        return name;
    }

    // The columns of a cell lie a pitch apart, so one address and an index for each serve them all. That spares registers.
    private string Address(Plane plane, Offset at)
    {
        RowStream own = code.Loop.StreamOf(plane, at);
        RowStream stream = code.Loop.IsRolled
            ? own
            : code.Loop.Streams.Where(other => other with { Phase = own.Phase } == own).OrderBy(other => other.Phase).First();
        int period = code.Loop.Domain.Period.X;
        string label = Label(plane, at with { X = stream.Phase + (stream.Shift * period) });
        string row = Declare(stream, label + "_at", name =>
            $"ref {dialect.Number} {name} = ref rows[{Literals.Of(code.Loop.Streams.IndexOf(stream))}];");
        string index = IndexOf(own.Phase - stream.Phase);
        int shift = Offset.Floor(at.X, period) - stream.Shift;
        return $"ref {row}, " + (shift == 0 ? index : $"unchecked({index} {(shift < 0 ? '-' : '+')} {Literals.Of(Math.Abs(shift))})");
    }

    private string IndexOf(int columns)
    {
        if (columns == 0) return "j";
        if (indices.TryGetValue(columns, out string? known)) return known;
        return indices[columns] = names.New("j" + Literals.Of(columns));
    }

    private string Mask(Reach reach)
    {
        string index = Literals.Of(code.Loop.Masks.IndexOf(reach));
        return $"{Simd}.LoadUnsafe(ref {Declare(reach, "mask" + index, name => $"ref {dialect.Number} {name} = ref rows.Mask({index});")}, j)";
    }

    private string Value(Expr node, int context) => node.IsUniform ? scalars.Vector(node)
        : locals.TryGetValue(node, out string? name) ? name
        : Compute(node, context);

    private string Compute(Expr node, int context)
    {
        Interruption.Check();
        Expr[] o = node.Operands;
        string Call(string method, params Expr[] operands) =>
            $"{Simd}.{method}({string.Join(", ", operands.Select(operand => Value(operand, 0)))})";
        bool IsFreeProduct(Expr operand) => operand is { Op: Op.Multiply, IsUniform: false } && !locals.ContainsKey(operand);
        string Negated(Expr operand) => operand.IsUniform ? Value(-operand, 0) : "-" + Value(operand, Precedence.Atom);
        string Fused(string a, Expr b, string c) => $"{dialect.MultiplyAdd}({a}, {Value(b, 0)}, {c})";
        return node.Op switch
        {
            Op.Load => $"{Simd}.LoadUnsafe({Address((Plane)node.Target!, node.Offset)})",
            Op.Masked => $"({Mask(node.Reach)} & {Value(o[0], Precedence.Unary)})",
            Op.Add when IsFreeProduct(o[1]) => Fused(Value(o[1].Operands[0], 0), o[1].Operands[1], Value(o[0], 0)),
            Op.Subtract when IsFreeProduct(o[1]) => Fused(Negated(o[1].Operands[0]), o[1].Operands[1], Value(o[0], 0)),
            Op.Add when IsFreeProduct(o[0]) => Fused(Value(o[0].Operands[0], 0), o[0].Operands[1], Value(o[1], 0)),
            Op.Subtract when IsFreeProduct(o[0]) && code.HasMasks => Fused(Value(o[0].Operands[0], 0), o[0].Operands[1], Negated(o[1])),
            Op.Subtract when IsFreeProduct(o[0]) =>
                $"{dialect.Arithmetic}.MultiplySubtract({Value(o[0].Operands[0], 0)}, {Value(o[0].Operands[1], 0)}, {Value(o[1], 0)})",
            Op.Min => Call("MinNative", o),
            Op.Max => Call("MaxNative", o),
            Op.Abs => Call("Abs", o),
            Op.Log => dialect.Log(Value(o[0], 0)),
            Op.Exp => $"{dialect.Lanes}.Exp(new({Value(o[0], 0)})).Vector",
            Op.Sqrt => dialect.Sqrt(Value(o[0], 0)),
            Op.InverseSqrt => dialect.InverseSqrt(Value(o[0], 0)),
            Op.IfLess => $"{Simd}.ConditionalSelect({Call("LessThan", o[0], o[1])}, {Value(o[2], 0)}, {Value(o[3], 0)})",
            Op.Custom => Custom((CustomMethod)node.Target!, o),
            _ => Precedence.Arithmetic(node, Value, context),
        };
    }

    private string Custom(CustomMethod method, Expr[] operands)
    {
        string arguments = string.Join(", ", operands.Select(operand => $"new({Value(operand, 0)})"));
        return $"{Dialect.Services}Pointwise.{method.Name}<{method.TypeName}, {dialect.Lanes}>({arguments}).Vector";
    }
}
