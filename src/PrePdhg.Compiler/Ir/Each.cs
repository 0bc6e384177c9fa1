namespace PrePdhg.Compiler.Ir;

/// <summary>Arithmetic on all components of a point at once, so that steps read like their formulas.</summary>
internal static class Each
{
    extension(Expr[])
    {
        public static Expr[] operator +(Expr[] a, Expr[] b) => Of(a.Length, c => a[c] + b[c]);

        public static Expr[] operator -(Expr[] a, Expr[] b) => Of(a.Length, c => a[c] - b[c]);

        public static Expr[] operator -(Expr[] a) => Of(a.Length, c => -a[c]);

        public static Expr[] operator *(Expr[] a, Expr[] b) => Of(a.Length, c => a[c] * b[c]);

        public static Expr[] operator *(Expr a, Expr[] b) => Of(b.Length, c => a * b[c]);

        public static Expr[] operator /(Expr[] a, Expr[] b) => Of(a.Length, c => a[c] / b[c]);

        public static Expr[] operator /(Expr[] a, Expr b) => Of(a.Length, c => a[c] / b);
    }

    public static TResult[] Of<TResult>(int count, Func<int, TResult> item)
    {
        var items = new TResult[count];
        for (int i = 0; i < count; i++) items[i] = item(i);
        return items;
    }

    public static Expr[] Repeat(Expr value, int count) => Of(count, _ => value);

    public static Expr[] Zeros(Space space) => Repeat(0, space.Components);

    public static Expr[] Map(this Expr[] values, Func<Expr, Expr> change) => Of(values.Length, c => change(values[c]));

    public static Expr[] Pick(this Expr[] values, int[] components) => Of(components.Length, k => values[components[k]]);

    public static Expr Sum(this IEnumerable<Expr> values) => values.Aggregate(Expr.Zero, (sum, value) => sum + value);

    public static Expr Largest(this IEnumerable<Expr> values) => values.Aggregate(Expr.Max);

    public static Expr Dot(this Expr[] a, Expr[] b) => (a * b).Sum();

    public static Expr SquaredNorm(this Expr[] a) => a.Dot(a);

    public static bool AreZero(this Expr[] values) => values.All(value => value.Is(0));

    /// <summary>Whether all components are one and the same uniform value.</summary>
    public static bool AreOneNumber(this Expr[] values) => values[0].IsUniform && values.All(values[0].Equals);
}
