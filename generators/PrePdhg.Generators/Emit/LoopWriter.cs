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
    private readonly Dictionary<Expr, int> uses = [], added = [];
    private readonly Dictionary<object, string> declared = [];
    private readonly List<string> head = [], body = [], tail = [];
    private string? lastNote;

    private LoopWriter(LoopCode code, Dialect dialect)
    {
        (this.code, this.dialect, names) = (code, dialect, new Names(["rows", "start", "stop", "j", "lane", .. dialect.AliasNames]));
        scalars = new ScalarWriter(dialect, names);
    }

    private string Simd => dialect.Simd;

    public static string Write(LoopCode code, Dialect dialect) => new LoopWriter(code, dialect).Write();

    private string Write()
    {
        foreach (Block block in code.Blocks) CountUses(block);
        foreach (Block block in code.Blocks.Where(block => block.Values.Count + block.Stores.Count + block.Tallies.Count > 0)) Write(block);
        string[] ahead = Each.Of(code.HasMasks ? 0 : code.Loop.Prefetches, k =>
            Declare(k, "ahead" + Literals.Of(k), name => $"nint {name} = rows.Ahead({Literals.Of(code.Loop.Streams.Count + k)});"));
        var writer = new CodeWriter();
        foreach (string line in head.Concat(scalars.Lines)) writer.Line(line);
        writer.Open($"for (nuint j = start; j < stop; j += (nuint){dialect.Vector}.Count)");
        foreach (string row in ahead) writer.Line($"rows.Prefetch({row}, j);");
        writer.Line(string.Join("\n", body.Skip(1))).Close();
        foreach (string line in tail) writer.Line(line);
        return writer.Finish().TrimEnd();
    }

    // A value that a later block needs counts double, so that it is named before a store can change what it reads.
    private void CountUses(Block block)
    {
        var own = new HashSet<Expr>(block.Values);
        IEnumerable<Expr> operands = block.Values.Where(value => !value.IsUniform).SelectMany(value => value.Operands).Concat(block.Tallies.Select(tally => tally.Value));
        static void Count(Dictionary<Expr, int> counts, Expr value, int more) => counts[value] = (counts.TryGetValue(value, out int count) ? count : 0) + more;
        foreach (Expr value in operands.Concat(block.Stores.SelectMany(store => new[] { store.Value, store.Value }))) Count(uses, value, own.Contains(value) ? 1 : 2);
        foreach (Expr sum in block.Values.Where(value => value is { Op: Op.Add or Op.Subtract, IsUniform: false }))
        {
            Expr fused = sum.Operands[sum.Operands[1] is { Op: Op.Multiply, IsUniform: false } ? 1 : 0];
            if (fused.Op != Op.Multiply || fused.IsUniform) continue;
            Count(added, fused, 1);

            // Its factors may now be read more than once.
            if (added[fused] == 2) Array.ForEach(fused.Operands, factor => Count(uses, factor, 1));
        }
    }

    // Each sum then takes the product in for free, which beats computing it once.
    private bool IsOnlyAdded(Expr value) => value.Op == Op.Multiply && added.TryGetValue(value, out int count) && count == uses[value];

    private void Write(Block block)
    {
        if (block.Note != lastNote) body.AddRange(["", "// " + block.Note]);
        lastNote = block.Note;
        foreach (Expr value in block.Values.Where(value => !value.IsUniform))
        {
            bool isOnce = !uses.TryGetValue(value, out int count) || count == 1;
            if (isOnce ? value.Op == Op.Multiply || Compute(value, 0).Length <= LongestInline : IsOnlyAdded(value)) continue;
            string text = Compute(value, 0), name = locals[value] = names.New(NameOf(value, block), "t");
            body.Add($"var {name} = {text};");
        }

        foreach (Tally tally in block.Tallies) Write(tally, code.HasMasks ? Mask(new Reach(block.At, block.At)) : null);
        foreach (Store store in block.Stores) body.Add($"{Simd}.StoreUnsafe({Value(store.Value, 0)}, {Address(store.Plane, store.Offset)});");
    }

    private void Write(Tally tally, string? mask)
    {
        Total total = tally.Total;
        string slot = $"rows.Total({Literals.Of(total.Id)})";
        string name = Declare(total, total.Name, name =>
        {
            tail.Add(total.IsMaximum
                ? $"for (int lane = 0; lane < {dialect.Vector}.Count; lane++) {slot} = global::System.Math.Max({slot}, {name}[lane]);"
                : $"{slot} += {Simd}.Sum({name});");
            return $"var {name} = {Simd}.Create({(total.IsMaximum ? dialect.Number + ".NegativeInfinity" : "0.0")});";
        });
        string value = mask is null ? Value(tally.Value, 0)
            : total.IsMaximum ? $"{Simd}.ConditionalSelect({mask}, {Value(tally.Value, 0)}, {name})"
            : $"{mask} & {Value(tally.Value, Precedence.Unary)}";
        if (total.IsMaximum) body.Add($"{name} = {Simd}.MaxNative({name}, {value});");
        else if (!dialect.IsSingle) body.Add($"{name} += {value};");
        else if (names.New("term") is var term) body.AddRange([$"var {term} = {value};", $"{name} += {Simd}.WidenLower({term}) + {Simd}.WidenUpper({term});"]);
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

    private string Address(Plane plane, Offset at)
    {
        RowStream stream = code.Loop.StreamOf(plane, at);
        int period = code.Loop.Domain.Period.X;
        string label = Label(plane, at with { X = stream.Phase + (stream.Shift * period) });
        string row = Declare(stream, label + "_at", name => $"ref {dialect.Number} {name} = ref rows[{Literals.Of(code.Loop.Streams.IndexOf(stream))}];");
        int shift = Offset.Floor(at.X, period) - stream.Shift;
        return $"ref {row}, " + (shift == 0 ? "j" : $"unchecked(j {(shift < 0 ? '-' : '+')} {Literals.Of(Math.Abs(shift))})");
    }

    private string Mask(Reach reach)
    {
        string index = Literals.Of(code.Loop.Masks.IndexOf(reach));
        return $"{Simd}.LoadUnsafe(ref {Declare(reach, "mask" + index, name => $"ref {dialect.Number} {name} = ref rows.Mask({index});")}, j)";
    }

    private string Value(Expr node, int context) => node.IsUniform ? scalars.Vector(node) : locals.TryGetValue(node, out string? name) ? name : Compute(node, context);

    private string Compute(Expr node, int context)
    {
        Interruption.Check();
        Expr[] o = node.Operands;
        string Call(string method, params Expr[] operands) => $"{Simd}.{method}({string.Join(", ", operands.Select(operand => Value(operand, 0)))})";
        bool IsFreeProduct(Expr operand) => operand is { Op: Op.Multiply, IsUniform: false } && !locals.ContainsKey(operand);
        string Negated(Expr operand) => operand.IsUniform ? Value(-operand, 0) : "-" + Value(operand, Precedence.Atom);
        string Fused(string a, Expr b, string c) => $"{Simd}.MultiplyAddEstimate({a}, {Value(b, 0)}, {c})";
        return node.Op switch
        {
            Op.Load => $"{Simd}.LoadUnsafe({Address((Plane)node.Target!, node.Offset)})",
            Op.Masked => $"({Mask(node.Reach)} & {Value(o[0], Precedence.Unary)})",
            Op.Add when IsFreeProduct(o[1]) => Fused(Value(o[1].Operands[0], 0), o[1].Operands[1], Value(o[0], 0)),
            Op.Subtract when IsFreeProduct(o[1]) => Fused(Negated(o[1].Operands[0]), o[1].Operands[1], Value(o[0], 0)),
            Op.Add when IsFreeProduct(o[0]) => Fused(Value(o[0].Operands[0], 0), o[0].Operands[1], Value(o[1], 0)),
            Op.Subtract when IsFreeProduct(o[0]) && code.HasMasks => Fused(Value(o[0].Operands[0], 0), o[0].Operands[1], Negated(o[1])),
            Op.Subtract when IsFreeProduct(o[0]) => $"{dialect.Arithmetic}.MultiplySubtract({Value(o[0].Operands[0], 0)}, {Value(o[0].Operands[1], 0)}, {Value(o[1], 0)})",
            Op.Min => Call("MinNative", o),
            Op.Max => Call("MaxNative", o),
            Op.Abs or Op.Log => Call(node.Op.ToString(), o),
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
