using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Engines.Calls;
using PrePdhg.Engines.Fused;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Memory;

/// <summary>The memory that a solver and one solution take in a solve by the first scheme, beyond the user's own arrays.</summary>
internal sealed class MemoryEstimate<T>(Engine<T> engine, Plan plan)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static int EntryBytes => Unsafe.SizeOf<T>();

    private BoundModel Bound => engine.Bound;

    private ProblemModel Model => plan.Model;

    /// <summary>What the shapes alone tell, before anything is allocated.</summary>
    public double FromShapes(Scheme first) =>
        CountArrays(first, []) + Model.Matrices.DistinctBy(matrix => matrix.Node.Id).Sum(LikelyBytesOf);

    /// <summary>All of it, once the operators and calls are bound.</summary>
    /// <param name="first">The scheme that runs.</param>
    /// <param name="more">The routines that a solve needs beyond its usual ones.</param>
    public double WhenBound(Scheme first, Routine[] more) => CountArrays(first, more) + BoundBytes() + engine.Calls.SystemBytes;

    /// <summary>The part of that which is allocated by then.</summary>
    public double Held() => engine.AllocatedBytes + BoundBytes();

    private double BoundBytes() => engine.Operators.Bytes + Bound.Arguments.KeptBytes + engine.Calls.FunctionBytes;

    private double CountArrays(Scheme first, Routine[] more)
    {
        Routine[] routines = [.. plan.RoutinesOf(first), .. more];
        IEnumerable<CallBuffer?> copies = routines.SelectMany(routine => routine.AllSteps).OfType<Call>()
            .Distinct<Call>(ReferenceEqualityComparer.Instance)
            .Select(call => CallBuffer.Of(engine, call))
            .SelectMany(sides => new[] { sides.Input, sides.Output });
        double callBuffers = copies.Distinct().Sum(copy => (double)(copy?.Length ?? 0)) * EntryBytes;
        double links = Model.Terms.Where(term => !term.Map.IsLocal).Sum(term => Buffers.Between(term.Map.Expression, Bound));
        double linkBytes = Bound.Precision.IsSingle ? sizeof(float) + sizeof(double) : sizeof(double);
        double answer = Model.X.Sum(BytesOf);
        double RowsOf(Domain domain) => RowScratch.BytesOf<T>(domain, Bound.GridOf(domain), plan.Schedule, routines);
        double rows = engine is FusedEngine<T> ? Model.Domains.Sum(RowsOf) : 0;
        return engine.BytesFor(routines) + callBuffers + (links * linkBytes) + answer + rows;
    }

    private double BytesOf(Field field) => (double)Bound.SizeOf(field.Space) * EntryBytes;

    // A solver in single precision binds each matrix in both. Packing drops repeated values, about half of a projector's.
    private double LikelyBytesOf(Opaque matrix)
    {
        static double Packed(int valueBytes) => sizeof(ushort) + (valueBytes / 2.0);
        bool isSingle = Bound.Precision.IsSingle;
        if (Bound.Arguments.Payload<object>(matrix.Node[0]) is SparseMatrix sparse)
        {
            return sparse.Geometry is not null ? 0 : sparse.EntryCount * (Packed(sizeof(double)) + (isSingle ? Packed(sizeof(float)) : 0));
        }

        return Shapes.Count(Bound.Arguments.Lengths(matrix.Node[0])) * (isSingle ? (2 * sizeof(double)) + sizeof(float) : sizeof(double));
    }
}
