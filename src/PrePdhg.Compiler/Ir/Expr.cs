using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Ir;

internal enum Op
{
    Constant,

    /// <summary>The unit roundoff of the working precision.</summary>
    Epsilon,

    /// <summary>A small normal number of the working precision, to keep divisors off zero.</summary>
    Tiny,
    Scalar,
    Load,
    Masked,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Min,
    Max,
    Abs,
    Sqrt,
    InverseSqrt,
    Log,
    Exp,
    IfLess,

    /// <summary>A method of an <c>IPointwiseFunction</c>.</summary>
    Custom,
}

/// <summary>Which method of which pointwise function a <see cref="Op.Custom"/> calls.</summary>
internal sealed record CustomMethod(Node Function, string Name)
{
    /// <summary>The type that has the method, as generated code names it.</summary>
    public string TypeName => ((PointwiseBlock)Function.Definition).TypeName(Function);

    public override int GetHashCode() => (Function.Id * 31) + Name.Length;
}

/// <summary>Arithmetic at one grid point. Expressions are immutable and equal by structure, so repeats are computed once.</summary>
internal sealed partial class Expr : IEquatable<Expr>
{
    private readonly int hash;

    private Expr(Op op, Expr[] operands, object? target = null, double number = 0, Reach reach = default)
    {
        Interruption.Check();
        Op = op;
        Operands = operands;
        Target = target;
        Number = number;
        Reach = reach;
        long bits = BitConverter.DoubleToInt64Bits(number);
        hash = ((((((int)op * 31) + (target?.GetHashCode() ?? 0)) * 131) + (int)(bits ^ (bits >> 32))) * 31) + reach.GetHashCode();
        IsUniform = op is not (Op.Load or Op.Masked or Op.Custom);
        foreach (Expr operand in operands)
        {
            hash = (hash * -1521134295) + (operand.hash ^ (operand.hash >>> 15));
            IsUniform &= operand.IsUniform;
        }
    }

    public static Expr Zero { get; } = new(Op.Constant, []);

    public static Expr Epsilon { get; } = new(Op.Epsilon, []);

    public static Expr Tiny { get; } = new(Op.Tiny, []);

    public static Expr Infinity { get; } = double.PositiveInfinity;

    public Op Op { get; }

    public Expr[] Operands { get; }

    /// <summary>The plane, scalar or custom method of a leaf or call.</summary>
    public object? Target { get; }

    public double Number { get; }

    public Reach Reach { get; }

    /// <summary>Where a load reads, relative to the current point.</summary>
    public Offset Offset => Reach.Low;

    /// <summary>Whether the value is the same at every point.</summary>
    public bool IsUniform { get; }

    /// <summary>Whether it costs an instruction at each point of the interior.</summary>
    public bool IsOperation => !IsUniform && Op != Op.Masked;

    public static implicit operator Expr(double number) => number == 0 ? Zero : new(Op.Constant, [], number: number);

    public static implicit operator Expr(Scalar scalar) => new(Op.Scalar, [], scalar);

    public static Expr Load(Plane plane, Offset offset) => new(Op.Load, [], plane, reach: new(offset, offset));

    public static Expr Custom(CustomMethod method, params Expr[] operands) => new(Op.Custom, operands, method);

    /// <summary>The same operation on other operands, as it stands.</summary>
    public Expr Copy(Expr[] operands, Reach reach) => new(Op, operands, Target, Number, reach);

    public bool Is(double number) => Op == Op.Constant && Number == number;

    /// <summary>
    /// Rebuilds the expression from its leaves up, simplifying again. <paramref name="change"/> sees each node with its new operands.
    /// </summary>
    public Expr Rewrite(Func<Expr, Expr[], Expr?> change, Dictionary<Expr, Expr>? done = null)
    {
        if (IsUniform) return this;
        done ??= [];
        if (done.TryGetValue(this, out Expr? known)) return known;
        var operands = new Expr[Operands.Length];
        for (int i = 0; i < operands.Length; i++) operands[i] = Operands[i].Rewrite(change, done);
        return done[this] = change(this, operands) ?? With(operands);
    }

    /// <summary>The same value as seen from a point <paramref name="by"/> earlier.</summary>
    public Expr Shifted(Offset by) => by == default ? this : Rewrite((node, operands) => node.Op switch
    {
        Op.Load => Load((Plane)node.Target!, node.Offset + by),
        Op.Masked => Masked(node.Reach.Shifted(by), operands[0]),
        _ => null,
    });

    /// <summary>The value away from the grid's edges.</summary>
    public Expr Unmasked() => Rewrite((node, operands) => node.Op == Op.Masked ? operands[0] : null);

    /// <summary>Appends the nodes not yet <paramref name="seen"/>, each after its operands.</summary>
    public void Collect(List<Expr> order, HashSet<Expr> seen)
    {
        if (!seen.Add(this)) return;
        Interruption.Check();
        foreach (Expr operand in Operands) operand.Collect(order, seen);
        order.Add(this);
    }

    public bool Equals(Expr? other)
    {
        if (ReferenceEquals(this, other)) return true;
        if (other is null || hash != other.hash || Op != other.Op
            || !Number.Equals(other.Number) || Reach != other.Reach || !Equals(Target, other.Target))
        {
            return false;
        }

        Interruption.Check();
        for (int i = 0; i < Operands.Length; i++)
        {
            if (!Operands[i].Equals(other.Operands[i])) return false;
        }

        return true;
    }

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => hash;

    private Expr With(Expr[] o) => Op switch
    {
        Op.Masked => Masked(Reach, o[0]),
        Op.Add => o[0] + o[1],
        Op.Subtract => o[0] - o[1],
        Op.Multiply => o[0] * o[1],
        Op.Divide => o[0] / o[1],
        Op.Negate => -o[0],
        Op.Min => Min(o[0], o[1]),
        Op.Max => Max(o[0], o[1]),
        Op.Abs => Abs(o[0]),
        Op.Sqrt => Sqrt(o[0]),
        Op.IfLess => IfLess(o[0], o[1], o[2], o[3]),
        Op.Load => this,
        _ => new(Op, o, Target),
    };
}
