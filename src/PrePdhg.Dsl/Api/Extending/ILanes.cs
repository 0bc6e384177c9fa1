namespace PrePdhg;

/// <summary>
/// Several numbers that go through the same arithmetic, in whatever width and precision a solver runs.
/// Use it as a constraint; only this library implements it.
/// </summary>
/// <typeparam name="TSelf">The type itself.</typeparam>
public interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    /// <summary>The number in every lane.</summary>
    static abstract implicit operator TSelf(double number);

    /// <summary>The sum.</summary>
    static abstract TSelf operator +(TSelf left, TSelf right);

    /// <summary>The difference.</summary>
    static abstract TSelf operator -(TSelf left, TSelf right);

    /// <summary>The product.</summary>
    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>The quotient.</summary>
    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>The negation.</summary>
    static abstract TSelf operator -(TSelf value);

    /// <summary>The smaller number. With a NaN the result depends on the processor.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    /// <summary>The larger number. With a NaN the result depends on the processor.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>The absolute value.</summary>
    static abstract TSelf Abs(TSelf value);

    /// <summary>The square root.</summary>
    static abstract TSelf Sqrt(TSelf value);

    /// <summary>The exponential.</summary>
    static abstract TSelf Exp(TSelf value);

    /// <summary>The natural logarithm.</summary>
    static abstract TSelf Log(TSelf value);

    /// <summary><paramref name="whenLess"/> in the lanes where left &lt; right, and <paramref name="otherwise"/> in the rest.</summary>
    static abstract TSelf IfLess(TSelf left, TSelf right, TSelf whenLess, TSelf otherwise);
}
