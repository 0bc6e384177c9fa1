using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Generators.Emit;

/// <summary>Writes the values that are the same at every point: worked out in double precision before a loop, and then broadcast.</summary>
internal sealed class ScalarWriter(Dialect dialect, Names names)
{
    private const string Math = "global::System.Math.";

    private readonly Dictionary<Scalar, string> scalars = [];
    private readonly Dictionary<Expr, string> vectors = [];
    private readonly List<string> reads = [], broadcasts = [];

    public IEnumerable<string> Lines => reads.Concat(broadcasts);

    /// <summary>The name of a vector with that value in every lane.</summary>
    public string Vector(Expr uniform)
    {
        if (uniform.Is(0)) return dialect.Vector + ".Zero";
        if (uniform.Is(1)) return dialect.Vector + ".One";
        if (vectors.TryGetValue(uniform, out string? known)) return known;
        var plain = uniform.Target as Scalar;
        string value = plain is null ? Write(uniform, 0) : Slot(plain);
        string name = names.New(plain is null ? "k" + Literals.Of(vectors.Count) : plain.Name + "Lanes");
        broadcasts.Add($"var {name} = {dialect.Broadcast(value)};");
        return vectors[uniform] = name;
    }

    private static string Slot(Scalar scalar) => $"rows.Scalar({Literals.Of(scalar.Id)})";

    private string Write(Expr node, int context)
    {
        Expr[] o = node.Operands;
        return node.Op switch
        {
            Op.Constant => Precedence.Wrap(Literals.Of(node.Number), node.Number < 0 ? Precedence.Unary : Precedence.Atom, context),
            Op.Epsilon => dialect.Epsilon,
            Op.Tiny => dialect.Tiny,
            Op.Scalar => Read((Scalar)node.Target!),
            Op.IfLess => $"({Write(o[0], 0)} < {Write(o[1], 0)} ? {Write(o[2], 0)} : {Write(o[3], 0)})",
            Op.InverseSqrt => $"(1.0 / {Math}Sqrt({Write(o[0], 0)}))",
            Op.Min or Op.Max or Op.Abs or Op.Sqrt or Op.Log or Op.Exp =>
                $"{Math}{node.Op}({string.Join(", ", o.Select(operand => Write(operand, 0)))})",
            _ => Precedence.Arithmetic(node, Write, context),
        };
    }

    private string Read(Scalar scalar)
    {
        if (scalars.TryGetValue(scalar, out string? known)) return known;
        string name = scalars[scalar] = names.New(scalar.Name);
        reads.Add($"double {name} = {Slot(scalar)};");
        return name;
    }
}

/// <summary>Writes infix arithmetic with just the parentheses that keep its order.</summary>
internal static class Precedence
{
    public const int Sum = 1, Product = 2, Unary = 3, Atom = 4;

    public static string Wrap(string text, int own, int context) => own < context ? $"({text})" : text;

    public static string Arithmetic(Expr node, Func<Expr, int, string> write, int context)
    {
        if (node.Op == Op.Negate) return Wrap("-" + write(node.Operands[0], Atom), Unary, context);
        (string sign, int own) = node.Op switch { Op.Add => ("+", Sum), Op.Subtract => ("-", Sum), Op.Multiply => ("*", Product), _ => ("/", Product) };
        return Wrap($"{write(node.Operands[0], own)} {sign} {write(node.Operands[1], own + 1)}", own, context);
    }
}
