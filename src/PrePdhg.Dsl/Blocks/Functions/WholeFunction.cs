using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Functions;

/// <summary>The typical entry of a function's argument, its typical slope and its curvature; zero where it has none.</summary>
internal sealed record Typical(double Size, double Slope, double Curvature);

/// <summary>The mathematics of a function that couples all its entries. Input and output never overlap.</summary>
internal abstract class WholeFunction<T>(double epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public abstract Typical Typical { get; }

    public virtual CachedSystem<T>? System => null;

    public static WholeFunction<T> Create(WholeAtom atom, OperatorSet<T> operators) => ((IFunctionHalf)atom.Block).Create(new FunctionData<T>(atom, operators));

    /// <summary>Refuses data that leaves the function without a domain.</summary>
    public virtual void Validate()
    {
    }

    public void Answer(Query query, T[] input, T[] output, double number)
    {
        if (query == Query.Prox) Prox(input, output, number);
        else if (query == Query.ProjectOnDomain) ProjectOnDomain(input, output);
        else if (query == Query.ProjectOnSlopes) ProjectOnSlopes(input, output, number);
        else
        {
            double value = query == Query.Value ? Value(input) : query == Query.Conjugate ? Conjugate(input, number) : Gauge(input, output, number);
            Array.Clear(output);
            output[0] = T.CreateTruncating(value);
        }
    }

    protected bool IsRounding(double error, double size) => error <= 32 * epsilon * size;

    protected virtual double Value(T[] y) => 0;

    /// <summary>The prox; for an indicator, the projection whatever the step. A function that is fused around its sums is never asked.</summary>
    protected virtual void Prox(T[] y, T[] result, double step) => throw new InvalidOperationException("The function's atom has this formula.");

    protected virtual void ProjectOnDomain(T[] y, T[] result) => Prox(y, result, 0);

    protected virtual void ProjectOnSlopes(T[] u, T[] result, double weight) => u.CopyTo(result, 0);

    protected virtual double Conjugate(T[] u, double weight) => 0;

    /// <summary>Where the slopes form a cone, no scaling brings an outside one in.</summary>
    protected virtual double Gauge(T[] u, T[] work, double weight)
    {
        ProjectOnSlopes(u, work, weight);
        for (int i = 0; i < u.Length; i++) work[i] -= u[i];
        return IsRounding(Sums.Norm<T>(work), Sums.Norm<T>(u)) ? 0 : double.PositiveInfinity;
    }
}
