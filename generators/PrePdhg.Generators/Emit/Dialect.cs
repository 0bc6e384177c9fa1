using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Emit;

/// <summary>The few spellings that differ between precisions and vector widths.</summary>
/// <param name="Simd">The file's alias for the class of vector operations.</param>
/// <param name="Precision">What the lanes are.</param>
/// <param name="IsWide">Whether vectors have 512 bits, and not the platform's usual width.</param>
internal sealed record Dialect(string Simd, Precision Precision, bool IsWide)
{
    public const string Services = "global::PrePdhg.CompilerServices.";

    public bool IsSingle => Precision == Precision.Single;

    public bool IsGeneric => Precision == Precision.Generic;

    /// <summary>The type of a lane: a keyword, or the kernel's type parameter.</summary>
    public string Number => IsGeneric ? TypeParameter : IsSingle ? "float" : "double";

    /// <summary>The vector type. No alias can name a type parameter, so generic code has one for the namespace.</summary>
    public string Vector => IsGeneric ? $"{Types}.{VectorName}<{Number}>" : Simd + "Vector";

    /// <summary>What a loop is given.</summary>
    public string Rows => IsGeneric ? $"{Services}Rows<{Number}>" : Simd + "Rows";

    /// <summary>The file's alias for the operations that the platform's vectors lack.</summary>
    public string Arithmetic => Simd + "Math";

    /// <summary>The directives that declare the aliases.</summary>
    public string Aliases => string.Join("\n", AliasTargets.Select(alias => $"using {alias.Name} = {alias.Target};"));

    /// <summary>All names that a file of any dialect takes for its aliases and its type parameter.</summary>
    public string[] TakenNames => [Simd, Arithmetic, Simd + "Rows", Simd + "Vector", Types, TypeParameter];

    /// <summary>The type that carries a vector into a pointwise function.</summary>
    public string Lanes => $"{Services}{(IsWide ? "WideLanes" : "Lanes")}<{Number}>";

    public string MultiplyAdd => IsGeneric ? $"{Arithmetic}.MultiplyAdd" : $"{Simd}.MultiplyAddEstimate";

    public string Epsilon => Limit("Epsilon", Limits.SingleEpsilon, Limits.DoubleEpsilon);

    public string Tiny => Limit("Tiny", Limits.SingleTiny, Limits.DoubleTiny);

    public string Lowest => IsGeneric ? Broadcast("double.NegativeInfinity") : $"{Simd}.Create({Number}.NegativeInfinity)";

    private string TypeParameter => Simd + "Real";

    private string Types => Simd + "Types";

    private string Namespace => IsWide ? "global::System.Runtime.Intrinsics" : "global::System.Numerics";

    private string VectorName => IsWide ? "Vector512" : "Vector";

    private (string Name, string Target)[] AliasTargets => IsGeneric
        ?
        [
            (Simd, $"{Namespace}.{VectorName}"),
            (Arithmetic, Services + (IsWide ? "WideGenericArithmetic" : "GenericArithmetic")),
            (Types, Namespace),
        ]
        :
        [
            (Simd, $"{Namespace}.{VectorName}"),
            (Arithmetic, Services + "Arithmetic"),
            (Rows, $"{Services}Rows<{Number}>"),
            (Vector, $"{Namespace}.{VectorName}<{Number}>"),
        ];

    /// <summary>A vector with a double, rounded, in every lane.</summary>
    public string Broadcast(string value) => Precision switch
    {
        Precision.Generic => $"{Arithmetic}.Create<{Number}>({value})",
        Precision.Single => $"{Simd}.Create((float)({value}))",
        _ => $"{Simd}.Create({value})",
    };

    public string Lane(string vector, string index) => IsGeneric ? $"{Arithmetic}.Lane({vector}, {index})" : $"{vector}[{index}]";

    public string Log(string value) => $"{(IsGeneric ? Arithmetic : Simd)}.Log({value})";

    public string Sqrt(string value) => $"{Simd}.{(IsWide ? "Sqrt" : "SquareRoot")}({value})";

    public string InverseSqrt(string value) => IsWide ? $"{Arithmetic}.InverseSqrt({value})" : $"({Vector}.One / {Sqrt(value)})";

    private string Limit(string name, double inSingle, double inDouble) =>
        IsGeneric ? $"{Arithmetic}.{name}<{Number}>()" : Literals.Of(IsSingle ? inSingle : inDouble);
}
