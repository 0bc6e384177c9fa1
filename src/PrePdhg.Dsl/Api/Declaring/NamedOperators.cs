namespace PrePdhg.Fluent;

/// <summary>
/// The operators under names, for languages such as F# in which <c>&gt;&gt;</c> means something else. They have a namespace of their own,
/// so that they never meet your extension methods unasked.
/// </summary>
public static class NamedOperators
{
    /// <summary><c>first &gt;&gt; second</c>.</summary>
    public static LinearOperator Then(this LinearOperator first, LinearOperator second) => first >> second;

    /// <summary><c>a &gt;&gt; g</c>.</summary>
    public static Term Then(this LinearOperator a, ConvexFunction g) => a >> g;

    /// <summary><c>left + right</c>.</summary>
    public static LinearOperator Plus(this LinearOperator left, LinearOperator right) => left + right;

    /// <summary><c>left - right</c>.</summary>
    public static LinearOperator Minus(this LinearOperator left, LinearOperator right) => left - right;

    /// <summary><c>-a</c>.</summary>
    public static LinearOperator Negated(this LinearOperator a) => -a;

    /// <summary><c>a * factor</c>.</summary>
    public static LinearOperator Times(this LinearOperator a, double factor) => a * factor;

    /// <summary><c>a / divisor</c>.</summary>
    public static LinearOperator DividedBy(this LinearOperator a, double divisor) => a / divisor;

    /// <summary><c>left + right</c>.</summary>
    public static ConvexFunction Plus(this ConvexFunction left, ConvexFunction right) => left + right;

    /// <summary><c>function * weight</c>.</summary>
    public static ConvexFunction Times(this ConvexFunction function, Values weight) => function * weight;

    /// <summary><c>function / divisor</c>.</summary>
    public static ConvexFunction DividedBy(this ConvexFunction function, double divisor) => function / divisor;

    /// <summary><c>left + right</c>.</summary>
    public static Term Plus(this Term left, Term right) => left + right;

    /// <summary><c>term * weight</c>.</summary>
    public static Term Times(this Term term, double weight) => term * weight;

    /// <summary><c>term / divisor</c>.</summary>
    public static Term DividedBy(this Term term, double divisor) => term / divisor;

    /// <summary><c>left + right</c>.</summary>
    public static Metric Plus(this Metric left, Metric right) => left + right;

    /// <summary><c>factor * metric</c>.</summary>
    public static Metric Times(this Metric metric, double factor) => factor * metric;
}
