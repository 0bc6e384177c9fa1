using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>A member that returns a convex function.</summary>
internal abstract class FunctionBlock(string name) : Definition("ConvexFunction", name)
{
    public static FunctionBlock Of(Node node) => (FunctionBlock)node.Definition;

    /// <summary>Whether it has a meaning for complex values, of which it then takes the modulus. If not, they are refused.</summary>
    public virtual bool TakesComplex => false;

    /// <summary>The pieces that it stands for on the site's components.</summary>
    public abstract Piece[] Read(FunctionSite site);

    /// <summary>How it is written for the argument <paramref name="y"/>.</summary>
    public virtual string Notation(Node node, string y)
    {
        string[] parameters = [.. node.Arguments.Select(argument => argument.Label ?? argument.Text).OfType<string>()];
        return parameters.Length == 0 ? $"{Name}({y})" : $"{Name}({y}; {string.Join(", ", parameters)})";
    }

    /// <summary>
    /// Makes the space's leading axes known where it tells them. Enclosing blocks have used the first <paramref name="depth"/>.
    /// </summary>
    public virtual void RequireAxes(Node node, Space space, int depth)
    {
    }

    /// <summary>Whether g(w ∘ y) is |w| ∘ g(y), so that weights may move from its operator into it.</summary>
    public virtual bool AbsorbsWeights(Node node) => false;

    /// <summary>The operator and the quadratic of the term that it is equal to, if it is a least-squares function.</summary>
    public virtual (Node Operator, Node Function)? AsTerm(Node node) => null;

    protected static string NotationOf(Node node, string y) => Of(node).Notation(node, y);
}

/// <summary>A function that is all formulas, which both engines fuse into their loops.</summary>
internal abstract class FusedFunctionBlock(string name) : FunctionBlock(name);

/// <summary>A function whose formulas are those of an <c>IPointwiseFunction</c>. Its node's payload reaches them at run time.</summary>
internal abstract class PointwiseBlock(string name) : FunctionBlock(name)
{
    /// <summary>That type, as generated code names it.</summary>
    public abstract string TypeName(Node node);
}

/// <summary>How a function that couples its entries reads the axes of its argument.</summary>
internal enum Grouping
{
    /// <summary>It takes them as one vector.</summary>
    None,

    /// <summary>It is a sum over the groups along the first axis.</summary>
    FirstAxis,

    /// <summary>It takes them as the rows and columns of matrices.</summary>
    Matrices,
}

/// <summary>What else the half of a function that couples its entries can do.</summary>
[Flags]
internal enum WholeUses
{
    None = 0,

    /// <summary>It takes an array of weights that are equal within each of its groups.</summary>
    GroupWeights = 1,

    /// <summary>It can be stated by cones and scalar functions, for the interior-point method.</summary>
    ConicForm = 2,

    /// <summary>It has a gradient and a Hessian, for Newton's method.</summary>
    Hessian = 4,

    /// <summary>It gives a conjugate where that is asked for, although its kind has none.</summary>
    Conjugate = 8,

    /// <summary>It becomes a term where it leaves a sum in f without a prox.</summary>
    OwnTerm = 16,
}

/// <summary>A function that may couple all its entries. The library has a half that answers for it between loops.</summary>
internal abstract class WholeFunctionBlock(string name, FunctionKind kind, Grouping grouping) : FunctionBlock(name)
{
    public FunctionKind Kind { get; } = kind;

    public Grouping Grouping { get; } = grouping;

    public virtual WholeUses Uses => WholeUses.None;

    public bool Has(WholeUses use) => (Uses & use) != 0;

    public override Piece[] Read(FunctionSite site) => site.Whole();
}

/// <summary>A sum of functions of one entry of By − d each, for a B and a d of its own.</summary>
internal abstract class ResidualBlock(string name, FunctionKind kind) : WholeFunctionBlock(name, kind, Grouping.None)
{
    /// <summary>That function of one entry of By.</summary>
    public abstract Piece OnRows(Expr target, Expr weight);
}
