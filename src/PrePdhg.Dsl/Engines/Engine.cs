using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.CompilerServices;
using PrePdhg.Engines.Calls;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Engines;

/// <summary>An engine in one precision. Derived engines say how planes are stored and stages run.</summary>
internal abstract class Engine<T> : IEngine
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most routines in one queue.</summary>
    public const int Capacity = 272;

    private readonly HashSet<Routine> ready = [];
    private readonly bool[] allocated;
    private readonly bool[] loaded;
    private readonly double[] emptyTotals;

    protected Engine(BoundModel bound)
    {
        Storage storage = bound.Model.Storage;
        Bound = bound;
        allocated = new bool[storage.PlaneCount];
        loaded = new bool[storage.PlaneCount];
        Operators = new OperatorSet<T>(bound, () => Team);
        Transfer = new Transfer<T>(this);
        Calls = new CallBinder<T>(this);
        Totals = new double[storage.Totals.Count];
        emptyTotals = [.. storage.Totals.Select(total => total.IsMaximum ? double.NegativeInfinity : 0)];
        QueuedScalars = GC.AllocateArray<double>(Capacity * bound.Scalars.Length, pinned: true);
    }

    public BoundModel Bound { get; }

    public OperatorSet<T> Operators { get; }

    public Transfer<T> Transfer { get; }

    public CallBinder<T> Calls { get; }

    public Spares Spares { get; } = new();

    public Team Team { get; set; } = Team.Solo;

    public Tiling? Tiling { get; set; }

    public double[] Totals { get; }

    /// <summary>The memory of the planes that have theirs.</summary>
    public double AllocatedBytes { get; private set; }

    OperatorSet IEngine.Operators => Operators;

    ICalls IEngine.Calls => Calls;

    protected List<Job> Queue { get; } = new(Capacity);

    protected double[] QueuedScalars { get; }

    public double this[Total total] => Totals[total.Id];

    public void Enqueue(Routine routine, Region? region = null)
    {
        if (Queue.Count == Capacity) throw new InvalidOperationException("The queue is full.");
        Require(routine);
        Bound.Scalars.CopyTo(ScalarsOf(Queue.Count));
        Queue.Add(new Job(routine, region));
        if (routine.TotalsTiles) ClearTileTotals();
    }

    public void Run(Routine last, Region? region = null)
    {
        Enqueue(last, region);
        emptyTotals.CopyTo(Totals, 0);
        try
        {
            RunQueue();
            Collect();
        }
        catch
        {
            DropTallies();
            throw;
        }
        finally
        {
            Queue.Clear();
        }
    }

    public void FormDuals(Scheme? scheme)
    {
        if (scheme?.FormDuals is not { } routine) return;

        using var shield = StopScope.Never();
        double[] measured = [.. Totals];
        Run(routine);
        measured.CopyTo(Totals, 0);
    }

    public void Reserve(IEnumerable<Routine> routines) => Reserve(planes: [.. StoredPlanes(routines).Where(plane => !allocated[plane.Id])]);

    /// <summary>Gives a plane its memory and, if it has a source, its values.</summary>
    public void Require(Plane plane)
    {
        if (loaded[plane.Id]) return;
        if (!allocated[plane.Id]) Reserve(planes: [plane]);
        loaded[plane.Id] = true;
        if (plane.Field.Source is not { } source) return;
        Transfer.Write(plane, Operators.ValuesOf(source, plane.Field.Space), Operators.StartOf(source));
    }

    /// <summary>Reads the data again, after the model has taken new values for it.</summary>
    public void Reload()
    {
        Calls.Reload();
        foreach (Coupling term in Bound.Model.Terms.Where(term => term.Map.IsLocal)) Operators.Drop(term.Map);
        foreach (Plane plane in Bound.Model.Storage.Fields.Where(field => field.Source is Argument).SelectMany(field => field.Planes))
        {
            Transfer.Write(plane, Operators.ValuesOf(plane.Field.Source!, plane.Field.Space), 0);
        }

        foreach (Scalar scalar in Bound.Model.Storage.Scalars)
        {
            if (scalar.Source is SquaredNorm norm && !double.IsNaN(Bound[scalar])) Bound[scalar] = Operators.SquaredNorm(norm.Map);
        }
    }

    public void Require(Routine routine)
    {
        if (ready.Contains(routine)) return;
        foreach (Scalar scalar in Uses.Scalars(routine))
        {
            if (scalar.Source is SquaredNorm norm) Bound[scalar] = Operators.SquaredNorm(norm.Map);
        }

        Reserve([routine]);

        // A lambda here would allocate its closure on entry, and so in every iteration.
        foreach (Plane plane in Uses.Planes(routine))
        {
            if (IsStored(plane, routine)) Require(plane);
        }

        foreach (Call call in routine.AllSteps.OfType<Call>()) Calls.Of(call);

        // A fused function's half still checks its data.
        foreach (Publish publish in routine.AllSteps.OfType<Publish>()) Calls.Of(publish.Owner);
        ready.Add(routine);
    }

    /// <summary>The memory that these routines' planes take.</summary>
    public double BytesFor(IEnumerable<Routine> routines) => StoredPlanes(routines).Sum(BytesOf);

    public virtual void Discard(Plane plane)
    {
    }

    public void Tile(Routine iterate, Func<Schedule> schedule) => Tiling = Tiling.For(iterate, Bound, schedule, Vector<T>.Count);

    public virtual int DepthOf(Routine iterate) => 0;

    public virtual int LanesOf(Routine routine) => 0;

    public double[] ReadDoubles(params Field[] fields)
    {
        T[] values = Transfer.ReadOwn(fields);
        return values as double[] ?? Array.ConvertAll(values, double.CreateTruncating);
    }

    public void Write(Field field, DataArray source) => Transfer.Write(field, source);

    public void ReadDoubles(Plane plane, int row, int column, Span<double> target)
    {
        T[] values = ArrayPool<T>.Shared.Rent(target.Length);
        ReadRow(plane, row, column, values.AsSpan(0, target.Length));
        TensorPrimitives.ConvertTruncating<T, double>(values.AsSpan(0, target.Length), target);
        ArrayPool<T>.Shared.Return(values);
    }

    public void WriteDoubles(Plane plane, int row, int column, ReadOnlySpan<double> source)
    {
        T[] values = ArrayPool<T>.Shared.Rent(source.Length);
        TensorPrimitives.ConvertTruncating<double, T>(source, values);
        WriteRow(plane, row, column, values.AsSpan(0, source.Length));
        ArrayPool<T>.Shared.Return(values);
    }

    /// <summary>The plane must have its memory.</summary>
    public abstract PlaneReader<T> ReaderOf(Plane plane);

    /// <summary>Whether a plane lies in an array of its own, row-major from index 0.</summary>
    public abstract bool IsFlat(Plane plane);

    /// <summary>That array, which may be longer. The plane must have its memory.</summary>
    public abstract T[] ArrayOf(Plane plane);

    /// <summary>Reads a row from a column on, which must be the first of a cell.</summary>
    public abstract void ReadRow(Plane plane, int row, int column, Span<T> target);

    /// <summary>Writes a row from such a column on.</summary>
    public abstract void WriteRow(Plane plane, int row, int column, ReadOnlySpan<T> source);

    /// <summary>Reads a whole row into parts by column modulo a period. What lies beyond its points is left alone.</summary>
    /// <param name="plane">The plane.</param>
    /// <param name="row">The row.</param>
    /// <param name="parts">Takes it.</param>
    /// <param name="buffer">As long as the row.</param>
    public virtual unsafe void ReadParts(Plane plane, int row, SplitRow<T> parts, Span<T> buffer)
    {
        ReadRow(plane, row, 0, buffer);
        RowCopy.Split<T>(buffer, parts.First, parts.Period, parts.Pitch);
    }

    /// <summary>Writes a row from such parts.</summary>
    public virtual unsafe void WriteParts(Plane plane, int row, SplitRow<T> parts, Span<T> buffer)
    {
        RowCopy.Join(parts.First, buffer, parts.Period, parts.Pitch);
        WriteRow(plane, row, 0, buffer);
    }

    /// <summary>The one loop of a routine for multigrid levels, and what makes its body for a thread.</summary>
    public abstract (Loop Loop, Func<LoopBody<T>> NewBody) LevelLoopOf(Routine routine);

    public abstract void ReadTileTotals(Span<double> totals);

    protected abstract void ClearTileTotals();

    protected abstract void Allocate(Plane[] wanted);

    protected abstract double BytesOf(Plane plane);

    protected virtual bool IsStored(Plane plane, Routine routine) => true;

    protected abstract void RunQueue();

    /// <summary>Runs a stage or a loop.</summary>
    protected abstract void RunLeaf(Step step, Span<double> scalars, Region? region);

    protected virtual void RunCall(Call call, Span<double> scalars) => Calls.Of(call).Run(scalars);

    /// <summary>Brings <see cref="Totals"/> up to date with all that has run.</summary>
    protected virtual void Collect()
    {
    }

    /// <summary>Forgets what an abandoned run has added up.</summary>
    protected virtual void DropTallies()
    {
    }

    protected Span<double> ScalarsOf(int place) => QueuedScalars.AsSpan(place * Bound.Scalars.Length, Bound.Scalars.Length);

    protected void RunSteps(Step[] steps, Span<double> scalars, Region? region = null)
    {
        foreach (Step step in steps)
        {
            StopScope.Poll();
            if (step is Publish) Collect();
            if (step is Call call) RunCall(call, scalars);
            else if (step is Repeat repeat) RunRepeat(repeat, scalars);
            else if (step is Publish publish) (scalars[publish.Scalar.Id], Totals[publish.Total.Id]) = (this[publish.Total], 0);
            else RunLeaf(step, scalars, region);
        }
    }

    private IEnumerable<Plane> StoredPlanes(IEnumerable<Routine> routines) =>
        routines.SelectMany(routine => Uses.Planes(routine).Where(plane => IsStored(plane, routine))).Distinct();

    private void Reserve(Plane[] planes)
    {
        Allocate(planes);
        foreach (Plane plane in planes) allocated[plane.Id] = true;
        AllocatedBytes += planes.Sum(BytesOf);
    }

    private void RunRepeat(Repeat repeat, Span<double> scalars)
    {
        double rounds = Uniform.Evaluate(repeat.Count, scalars, Bound.Precision), t = 1, weight = 0;
        for (int round = 0; round < rounds; round++)
        {
            if (repeat.Until is { } rule) Totals[rule.Change.Id] = Totals[rule.Size.Id] = 0;
            if (repeat.Momentum is { } before) (scalars[before.Weight.Id], Totals[before.Turn.Id]) = (weight, 0);
            RunSteps(repeat.Body, scalars);
            Collect();
            if (repeat.Until is { } until)
            {
                double tolerance = Uniform.Evaluate(until.Tolerance, scalars, Bound.Precision);
                if (!(Math.Sqrt(this[until.Change]) > tolerance * Math.Max(1, Math.Sqrt(this[until.Size])))) return;
            }

            if (repeat.Momentum is { } after && this[after.Turn] > 0) t = 1;
            double next = (1 + Math.Sqrt(1 + (4 * t * t))) / 2;
            (weight, t) = ((t - 1) / next, next);
        }
    }
}
