namespace PrePdhg.Compiler.Ir;

// Building simplifies. Blocks state their general formula, and unit weights, zero shifts and ±1 taps vanish here.
internal sealed partial class Expr
{
    private bool IsConstant => Op == Op.Constant;

    public static Expr operator +(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return a.Number + b.Number;
        if (a.Is(0)) return b;
        if (b.Is(0)) return a;
        if (ShareMask(a, b)) return Masked(a.Reach, a.Operands[0] + b.Operands[0]);
        if (b.Op == Op.Negate) return a - b.Operands[0];
        if (a.Op == Op.Negate) return b - a.Operands[0];

        // Shifting in and out again: a + ((v − a) − k) is v − k.
        if (b is { Op: Op.Subtract, Operands: [{ Op: Op.Subtract } inner, var k] } && inner.Operands[1].Equals(a))
        {
            return inner.Operands[0] - k;
        }

        return new(Op.Add, [a, b]);
    }

    public static Expr operator -(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return a.Number - b.Number;
        if (b.Is(0)) return a;
        if (a.Is(0)) return -b;
        if (a.Equals(b)) return Zero;
        if (ShareMask(a, b)) return Masked(a.Reach, a.Operands[0] - b.Operands[0]);
        return b.Op == Op.Negate ? a + b.Operands[0] : new(Op.Subtract, [a, b]);
    }

    public static Expr operator -(Expr a) => a.Op switch
    {
        Op.Constant => -a.Number,
        Op.Negate => a.Operands[0],
        _ => new(Op.Negate, [a]),
    };

    public static Expr operator *(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return a.Number * b.Number;
        if (b.IsConstant || (b.IsUniform && !a.IsUniform)) (a, b) = (b, a);
        if (a.Is(0)) return Zero;
        if (a.Is(1)) return b;
        if (a.Is(-1)) return -b;
        if (a.Op == Op.Negate) return -(a.Operands[0] * b);
        if (b.Op == Op.Negate) return -(a * b.Operands[0]);

        // The mask goes outermost, so that it also clears whatever was read off the grid.
        if (a.Op == Op.Masked) return Masked(a.Reach, a.Operands[0] * b);
        if (b.Op == Op.Masked) return Masked(b.Reach, a * b.Operands[0]);
        if (a.IsUniform && !b.IsUniform && b is { Op: Op.Multiply, Operands: [{ IsUniform: true } factor, var rest] })
        {
            return a * factor * rest;
        }

        return new(Op.Multiply, [a, b]);
    }

    public static Expr operator /(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return a.Number / b.Number;
        if (b.Is(1) || a.Is(0)) return a;
        if (b is { Op: Op.Divide, Operands: [var one, var inverse] } && one.Is(1)) return a * inverse;
        return b.IsUniform && !a.IsUniform ? 1 / b * a : new(Op.Divide, [a, b]);
    }

    /// <summary><paramref name="value"/> where <paramref name="reach"/> lies on the grid, and zero elsewhere.</summary>
    public static Expr Masked(Reach reach, Expr value) => value.Op switch
    {
        _ when value.Is(0) => Zero,
        Op.Masked => Masked(reach.With(value.Reach), value.Operands[0]),
        Op.Negate => -Masked(reach, value.Operands[0]),
        Op.Constant when value.Number < 0 => -Masked(reach, -value),
        _ => new(Op.Masked, [value], reach: reach),
    };

    public static Expr Min(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return Math.Min(a.Number, b.Number);
        if (a.Equals(b) || b.Is(double.PositiveInfinity) || a.Is(double.NegativeInfinity)) return a;
        return a.Is(double.PositiveInfinity) || b.Is(double.NegativeInfinity) ? b : new(Op.Min, [a, b]);
    }

    public static Expr Max(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant) return Math.Max(a.Number, b.Number);
        if (a.Equals(b) || b.Is(double.NegativeInfinity) || a.Is(double.PositiveInfinity)) return a;
        return a.Is(double.NegativeInfinity) || b.Is(double.PositiveInfinity) ? b : new(Op.Max, [a, b]);
    }

    public static Expr Clamp(Expr value, Expr low, Expr high) => low.Equals(high) ? low : Min(Max(value, low), high);

    public static Expr Abs(Expr a) => a.Op switch
    {
        Op.Constant => Math.Abs(a.Number),
        Op.Negate => Abs(a.Operands[0]),
        Op.Abs or Op.Sqrt => a,
        Op.Masked => Masked(a.Reach, Abs(a.Operands[0])),
        _ => new(Op.Abs, [a]),
    };

    public static Expr Sqrt(Expr a) => a.IsConstant ? Math.Sqrt(a.Number) : new Expr(Op.Sqrt, [a]);

    public static Expr InverseSqrt(Expr a) => new(Op.InverseSqrt, [a]);

    public static Expr Log(Expr a) => new(Op.Log, [a]);

    public static Expr Exp(Expr a) => new(Op.Exp, [a]);

    public static Expr Square(Expr a) => a * a;

    /// <summary><paramref name="then"/> where a &lt; b, and <paramref name="otherwise"/> elsewhere, NaN included.</summary>
    public static Expr IfLess(Expr a, Expr b, Expr then, Expr otherwise)
    {
        if (a.IsConstant && b.IsConstant) return a.Number < b.Number ? then : otherwise;
        return then.Equals(otherwise) || a.Equals(b) || a.Is(double.PositiveInfinity) || b.Is(double.NegativeInfinity)
            ? otherwise
            : new(Op.IfLess, [a, b, then, otherwise]);
    }

    private static bool ShareMask(Expr a, Expr b) => a.Op == Op.Masked && b.Op == Op.Masked && a.Reach == b.Reach;
}
