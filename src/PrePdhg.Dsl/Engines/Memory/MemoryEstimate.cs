using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Multigrid;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Engines.Calls;
using PrePdhg.Engines.Fused;

namespace PrePdhg.Engines.Memory;

/// <summary>The memory that a solver and one solution take in a solve by the first scheme, beyond the user's own arrays.</summary>
internal sealed class MemoryEstimate<T>(Engine<T> engine, Plan plan)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static int EntryBytes => Unsafe.SizeOf<T>();

    private BoundModel Bound => engine.Bound;

    private ProblemModel Model => plan.Model;

    private LikelyOperators Operators => new(Bound);

    /// <summary>What the shapes alone tell, before anything is allocated.</summary>
    public double FromShapes(Scheme first)
    {
        double packed = Operators.Packed(sizeof(double)) + (Bound.Precision.IsSingle ? Operators.Packed(sizeof(float)) : 0);
        return CountArrays(first, []) + Operators.Parts + packed + LikelyBytesOfDiagonals(first) + LikelyBytesOfMetric(first);
    }

    /// <summary>What it takes if no scheme runs: the data, the operators as they are bound, and a solution with its duals.</summary>
    public double WithoutScheme()
    {
        IEnumerable<Field> data = plan.Storage.Fields.Where(field => field.Source is Argument);
        return data.Concat(Model.X).Concat(Model.Z).Sum(BytesOf) + Operators.Parts + Operators.Links + Bound.Arguments.KeptBytes;
    }

    /// <summary>All of it, once the operators and calls are bound.</summary>
    /// <param name="first">The scheme that runs.</param>
    /// <param name="more">The routines that a solve needs beyond its usual ones.</param>
    public double WhenBound(Scheme first, Routine[] more) =>
        CountArrays(first, more) + BoundBytes() + engine.Calls.SystemBytes + BytesOfLevels(first);

    /// <summary>The part of that which is allocated by then.</summary>
    public double Held() => engine.AllocatedBytes + BoundBytes() + Operators.Links;

    private double BoundBytes() => engine.Operators.Bytes + Bound.Arguments.KeptBytes + engine.Calls.FunctionBytes;

    private double CountArrays(Scheme first, Routine[] more)
    {
        Routine[] routines = [.. plan.RoutinesOf(first), .. more];
        IEnumerable<CallBuffer?> copies = routines.SelectMany(routine => routine.AllSteps).OfType<Call>()
            .Distinct<Call>(ReferenceEqualityComparer.Instance)
            .Select(call => CallBuffer.Of(engine, call))
            .SelectMany(sides => new[] { sides.Input, sides.Output });
        double callBuffers = copies.Distinct().Sum(copy => (double)(copy?.Length ?? 0)) * EntryBytes;
        double answer = Model.X.Sum(BytesOf);
        double scratch = Model.Domains.Sum(domain => engine is FusedEngine<T>
            ? RowScratch.BytesOf<T>(domain, Bound.GridOf(domain), plan.Schedule, routines)
            : TapeScratch.BytesOf<T>(domain, Bound.GridOf(domain), routines));
        return engine.BytesFor(routines) + callBuffers + Operators.Links + answer + scratch;
    }

    private double BytesOf(Field field) => (double)Bound.SizeOf(field.Space) * EntryBytes;

    // They are found in double precision, and kept beside their planes.
    private double LikelyBytesOfDiagonals(Scheme first)
    {
        IEnumerable<Field> fields = plan.RoutinesOf(first).SelectMany(Uses.Planes).Select(plane => plane.Field).Distinct();
        return fields.Where(field => field.Source is Diagonal).Sum(field => (double)Bound.SizeOf(field.Space) * sizeof(double));
    }

    // A symbol for each operator and the gain, on one item; and a spectrum that it remembers.
    private double LikelyBytesOfMetric(Scheme first) =>
        first is SpectralScheme spectral ? spectral.Metrics.Where(metric => !metric.IsFlat).Sum(LikelyBytesOf) : BytesOfLevels(first);

    private double BytesOfLevels(Scheme scheme) =>
        scheme is MultigridScheme multigrid ? multigrid.Cycle.Systems.Sum(system => HierarchySize.Of<T>(system, Bound)) : 0;

    private double LikelyBytesOf(SpectralMetric metric)
    {
        // The symbols of an FFT are half as long.
        double symbols = (1 + metric.Parts.Count(part => part.Map is not null)) * (metric.IsPeriodic ? 0.5 : 1);
        return (symbols + 1) * Bound.SizeOf(metric.Space) * EntryBytes;
    }
}
