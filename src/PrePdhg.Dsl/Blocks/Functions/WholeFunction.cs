using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Functions;

/// <summary>The typical entry of a function's argument, its typical slope and its curvature; zero where it has none.</summary>
internal sealed record Typical(double Size, double Slope, double Curvature);

/// <summary>The conjugate of weight times a <see cref="WholeFunction{T}"/>.</summary>
internal interface IConjugate<T>
{
    /// <summary>The projection on its domain.</summary>
    void ProjectOnSlopes(T[] u, T[] result, double weight);

    /// <summary>For a slope in its domain.</summary>
    double ConjugateValue(T[] u, double weight);

    /// <inheritdoc cref="Dual.Gauge"/>
    double Gauge(T[] u, T[] work, double weight);
}

/// <summary>The mathematics of a function that couples all its entries. Input and output never overlap.</summary>
internal abstract class WholeFunction<T>(double epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public abstract Typical Typical { get; }

    /// <summary>The linear system that its prox solves, if it solves one.</summary>
    public virtual CachedSystem<T>? System => null;

    /// <summary>None if its prox needs one step for all entries.</summary>
    public virtual IUnevenProx? CreateUnevenProx() => null;

    /// <summary>The summands of weight times the function. Only for a block with <see cref="WholeUses.ConicForm"/>.</summary>
    public virtual IEnumerable<ConicPart> ConicParts(double weight) => throw new NotSupportedException();

    /// <summary>That of weight times the function. Only for a block with <see cref="WholeUses.Hessian"/>.</summary>
    public virtual IExpansion CreateExpansion(double weight) => throw new NotSupportedException();

    /// <summary>None if its atom never asks for it.</summary>
    protected abstract IConjugate<T>? Conjugate { get; }

    public static WholeFunction<T> Create(WholeAtom atom, OperatorSet<T> operators) => atom is StackedAtom stacked
        ? new StackedFunction<T>(stacked, operators.Bound)
        : ((IFunctionHalf)atom.Block).Create(new FunctionData<T>(atom, operators));

    /// <summary>Refuses data that leaves the function without a domain.</summary>
    public virtual void Validate()
    {
    }

    public void Answer(Query query, T[] input, T[] output, double number)
    {
        if (query == Query.Prox) Prox(input, output, number);
        else if (query == Query.ProjectOnDomain) ProjectOnDomain(input, output);
        else if (query == Query.ProjectOnSlopes) Conjugate!.ProjectOnSlopes(input, output, number);
        else if (query == Query.Value) PutFirst(Value(input), output);
        else if (query == Query.Rate) PutFirst(Rate(input), output);
        else if (query == Query.Conjugate) PutFirst(Conjugate!.ConjugateValue(input, number), output);
        else PutFirst(Conjugate!.Gauge(input, output, number), output);
    }

    protected bool IsRounding(double error, double size) => error <= 32 * epsilon * size;

    /// <summary>For a point of its domain.</summary>
    protected abstract double Value(T[] y);

    /// <inheritdoc cref="WholeAtom.Rate"/>
    protected virtual double Rate(T[] direction) => throw new NotSupportedException();

    protected abstract void Prox(T[] y, T[] result, double step);

    protected abstract void ProjectOnDomain(T[] y, T[] result);

    private static void PutFirst(double value, T[] output)
    {
        Array.Clear(output);
        output[0] = T.CreateTruncating(value);
    }
}

/// <summary>The indicator of a bounded set. Its conjugate is the set's support function, which is finite everywhere.</summary>
internal abstract class BoundedSetFunction<T>(double epsilon) : WholeFunction<T>(epsilon), IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected sealed override IConjugate<T> Conjugate => this;

    public void ProjectOnSlopes(T[] u, T[] result, double weight) => u.CopyTo(result, 0);

    public double ConjugateValue(T[] u, double weight) => Support(u);

    public double Gauge(T[] u, T[] work, double weight) => 0;

    protected sealed override double Value(T[] y) => 0;

    protected override void Prox(T[] y, T[] result, double step) => ProjectOnDomain(y, result);

    /// <summary>The largest ⟨u, y⟩ over the set.</summary>
    protected abstract double Support(T[] u);
}
