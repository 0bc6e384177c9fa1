namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>How the generator reads an argument that is a plain number.</summary>
internal enum ArgumentRole
{
    /// <summary>It arrives at run time.</summary>
    Data,

    /// <summary>It shapes the code, and must be known when compiling.</summary>
    Constant,

    /// <summary>Only whether it is one, two or more shapes the code.</summary>
    SweepCount,
}

/// <summary>
/// What one public member of the DSL means. Its factory puts it in a node, and the generator finds it by the type that
/// the member returns and the member's name. So each has a constructor without parameters, and no list names it.
/// </summary>
/// <param name="result">The public type that the member returns.</param>
/// <param name="name">The member's name, or an operator's sign.</param>
internal abstract class Definition(string result, string name)
{
    public string Result { get; } = result;

    public string Name { get; } = name;

    /// <summary>Whether it is a product whose node has the factor first, whichever side that is written on.</summary>
    public virtual bool IsMultiple => false;

    public virtual ArgumentRole RoleOf(int parameter) => ArgumentRole.Data;
}

/// <summary>The arguments that are no blocks.</summary>
internal sealed class Leaf : Definition
{
    private Leaf(string name)
        : base("", name)
    {
    }

    public static Leaf Number { get; } = new("number");

    public static Leaf Array { get; } = new("array");

    /// <summary>Anything else that arrives at run time.</summary>
    public static Leaf Data { get; } = new("data");

    /// <summary>A constant that shapes the code. Its text stands for it.</summary>
    public static Leaf Literal { get; } = new("");

    public static Leaf List { get; } = new("list");

    /// <summary>A method that the generator cannot know.</summary>
    public static Leaf AnyMethod { get; } = new("any");
}
