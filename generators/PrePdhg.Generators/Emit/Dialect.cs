namespace PrePdhg.Generators.Emit;

/// <summary>The few spellings that differ between precisions and vector widths.</summary>
/// <param name="Simd">The file's alias for the class of vector operations.</param>
/// <param name="IsSingle">Whether lanes are floats.</param>
/// <param name="IsWide">Whether vectors have 512 bits, and not the platform's usual width.</param>
internal sealed record Dialect(string Simd, bool IsSingle, bool IsWide)
{
    public const string Services = "global::PrePdhg.CompilerServices.";

    public string Number => IsSingle ? "float" : "double";

    /// <summary>The file's alias for the vector type.</summary>
    public string Vector => Simd + "Vector";

    /// <summary>The file's alias for what a loop is given.</summary>
    public string Rows => Simd + "Rows";

    /// <summary>The file's alias for the operations that the platform's vectors lack.</summary>
    public string Arithmetic => Simd + "Math";

    /// <summary>The directives that declare the aliases.</summary>
    public string Aliases
    {
        get
        {
            string type = IsWide ? "global::System.Runtime.Intrinsics.Vector512" : "global::System.Numerics.Vector";
            return $"""
                using {Simd} = {type};
                using {Arithmetic} = {Services}Arithmetic;
                using {Rows} = {Services}Rows<{Number}>;
                using {Vector} = {type}<{Number}>;
                """.Replace("\r", "");
        }
    }

    /// <summary>All names that a file takes for its aliases.</summary>
    public string[] AliasNames => [Simd, Arithmetic, Rows, Vector];

    /// <summary>The type that carries a vector into a pointwise function.</summary>
    public string Lanes => $"{Services}{(IsWide ? "WideLanes" : "Lanes")}<{Number}>";

    public string Sqrt(string value) => $"{Simd}.{(IsWide ? "Sqrt" : "SquareRoot")}({value})";

    public string InverseSqrt(string value) => IsWide ? $"{Arithmetic}.InverseSqrt({value})" : $"({Vector}.One / {Sqrt(value)})";
}
