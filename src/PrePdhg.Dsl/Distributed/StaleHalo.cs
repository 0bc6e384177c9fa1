using System.Numerics.Tensors;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Distributed;

/// <summary>
/// Follows how far the false edges of a slab have spoilt each plane, in slices. A point is spoilt if it reads one that is, or if a loop
/// takes its masked version there, which may round differently. It counts each point of a cell and each side on its own.
/// </summary>
internal sealed class StaleHalo
{
    private const int Sides = 2;

    private readonly Schedule schedule;
    private readonly int axes;
    private readonly int slotsPerPlane;
    private readonly int[] depths;
    private readonly int[] saved;
    private readonly Plane[] scratch;
    private readonly Dictionary<Loop, Effect[]> effects = [];

    /// <param name="plan">The plan.</param>
    /// <param name="axes">The axis that is cut, counted from the end.</param>
    public StaleHalo(Plan plan, int axes)
    {
        schedule = plan.Schedule;
        this.axes = axes;
        slotsPerPlane = Sides * plan.Model.Domains.Max(domain => domain.Period.Volume);
        depths = new int[plan.Storage.PlaneCount * slotsPerPlane];
        saved = new int[depths.Length];
        IEnumerable<Field> passing = plan.Storage.Fields.Where(field => field.Lifetime is Lifetime.Scratch or Lifetime.Tiled);
        scratch = [.. passing.SelectMany(field => field.Planes)];
    }

    /// <summary>An offset's part along the axis that is cut. Stencils of a lower rank do not reach along it.</summary>
    public static int Across(Offset offset, Domain domain, int axes) => domain.Rank != axes ? 0 : axes == 3 ? offset.Z : offset.Y;

    public static int PeriodOf(Domain domain, int axes) => Math.Max(Across(domain.Period, domain, axes), 1);

    public int DepthOf(Plane plane) => TensorPrimitives.Max<int>(SlotsOf(plane));

    public void Clean(Plane plane) => SlotsOf(plane).Clear();

    public void CleanAll() => Array.Clear(depths);

    /// <summary>Scratch holds nothing when a routine begins.</summary>
    public void BeginRoutine()
    {
        foreach (Plane plane in scratch) Clean(plane);
    }

    /// <summary>Takes a routine into account, and gives the deepest slice in which it stores or adds something spoilt.</summary>
    public int Apply(Routine routine)
    {
        BeginRoutine();
        return Apply(schedule.StepsOf(routine));
    }

    public int Apply(ReadOnlySpan<Step> steps)
    {
        int deepest = 0;
        foreach (Step step in steps)
        {
            deepest = Math.Max(deepest, step switch
            {
                LoopStep { Loop: var loop } => EffectsOf(loop).Max(Apply),
                Call call => Apply(call),
                Repeat repeat => Enumerable.Range(0, (int)repeat.Count.Number).Select(_ => Apply(repeat.Body)).DefaultIfEmpty().Max(),
                _ => 0,
            });
        }

        return deepest;
    }

    public void Save() => depths.CopyTo(saved, 0);

    public void Restore() => saved.CopyTo(depths, 0);

    private Span<int> SlotsOf(Plane plane) => depths.AsSpan(plane.Id * slotsPerPlane, slotsPerPlane);

    private int Apply(Effect effect)
    {
        int deepest = 0;
        for (int side = 0; side < Sides; side++)
        {
            int inwards = side == 0 ? 1 : -1;
            int depth = effect.Masked[side];
            foreach ((int slot, int shift) in effect.Reads) depth = Math.Max(depth, depths[slot + side] - (inwards * shift));
            foreach ((int slot, int shift) in effect.Writes)
            {
                depths[slot + side] = Math.Max(depths[slot + side], depth + (inwards * shift));
                deepest = Math.Max(deepest, depth + (inwards * shift));
            }

            deepest = Math.Max(deepest, depth);
        }

        return deepest;
    }

    // A call works on each slice alone.
    private int Apply(Call call)
    {
        int depth = call.Inputs.SelectMany(field => field.Planes).Max(DepthOf);
        int deepest = 0;
        foreach (Plane plane in call.Outputs.SelectMany(field => field.Planes))
        {
            int period = PeriodOf(plane.Field.Space.Domain, axes);
            int wholeCells = (depth + period - 1) / period * period;
            SlotsOf(plane).Fill(wholeCells);
            deepest = Math.Max(deepest, wholeCells);
        }

        return deepest;
    }

    private Effect[] EffectsOf(Loop loop)
    {
        if (effects.TryGetValue(loop, out Effect[]? known)) return known;

        Domain domain = loop.Domain;
        Offset[] residues = domain.Period.Residues();
        int ShiftOf(Offset offset) => PeriodOf(domain, axes) * Across(offset.Cell(domain.Period), domain, axes);
        int ResidueOf(Offset at) => Array.IndexOf(residues, at.Modulo(domain.Period));
        Access AccessOf(Plane plane, Offset at) => new((plane.Id * slotsPerPlane) + (Sides * ResidueOf(at)), ShiftOf(at));
        static IEnumerable<Expr> LoadsOf(Stage stage) => stage.Nodes().Where(node => node.Op == Op.Load);

        IEnumerable<Offset> rows = loop.Streams.Select(stream => new Offset(stream.Z, stream.Y, 0));
        IEnumerable<Offset> masked = loop.Masks.SelectMany(mask => new[] { mask.Low, mask.High });
        int[] shifts = [0, .. rows.Concat(masked).Select(ShiftOf)];
        return effects[loop] = Array.ConvertAll(loop.Placements, placement => new Effect(
            [.. LoadsOf(placement.Stage).Select(load => AccessOf((Plane)load.Target!, load.Offset + placement.At))],
            [.. placement.Stage.Stores.Select(store => AccessOf(store.Plane, store.Offset + placement.At))],
            [-shifts.Min(), shifts.Max()]));
    }

    /// <param name="Slot">A plane at one point of the cell.</param>
    /// <param name="Shift">The slices from the loop's cell to that point's.</param>
    private readonly record struct Access(int Slot, int Shift);

    /// <param name="Reads">What a stage reads.</param>
    /// <param name="Writes">What it stores.</param>
    /// <param name="Masked">For each side, the slices in which its loop reaches off the slab.</param>
    private sealed record Effect(Access[] Reads, Access[] Writes, int[] Masked);
}
