using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>Binds a declaration of one rank's slab as a model on that slab and its halo.</summary>
internal sealed class SlabBinding
{
    private readonly Dictionary<int, object> replaced = [];
    private readonly Dictionary<int, Digest> digests = [];
    private readonly Partition partition;

    /// <param name="declaration">The declaration.</param>
    /// <param name="plan">Its plan, of the automatic method.</param>
    /// <param name="arguments">Its data as the user gave it.</param>
    /// <param name="split">All ranks must bind together.</param>
    public SlabBinding(Declaration declaration, Plan plan, ArgumentValues arguments, Split split)
    {
        Node[] variables = declaration.Root[0] is { IsList: true } list ? list.Arguments : [declaration.Root[0]];
        int[] first = arguments.Payload<int[]>(variables[0]);
        int axes = first.Length - split.Axis;
        if (split.Axis < 0 || axes < 2)
        {
            string subject = $"Axis {split.Axis} of an array of shape {Text.Of(first)}";
            throw Locality.Refusal(subject, "slabs are cut along an axis before the last");
        }

        Locality.Require(plan, arguments, axes);
        var given = new BoundModel(declaration, plan.Model, arguments);
        IEnumerable<Field> stored = plan.Storage.Fields.Where(field => field.Lifetime != Lifetime.Tiled);
        foreach (Field field in stored) RequireSlices(given, field.Space, axes, first[split.Axis]);

        // Anything else would part the ranks at their first exchange.
        int[] others = [axes, arguments.Precision.IsSingle ? 1 : 0, .. first[..split.Axis], .. first[(split.Axis + 1)..]];
        split.RequireAgreement(Digest.Of(declaration.Signature + Text.Of(others)), "blocks, precision and other axes");
        partition = new Partition(split.Peers, plan, axes, first[split.Axis]);

        foreach (Node variable in variables)
        {
            replaced[variable.Id] = partition.Resized(arguments.Payload<int[]>(variable), partition.Held.Length);
            digests[variable.Id] = Leaves.DigestOf(partition.Resized(arguments.Payload<int[]>(variable), partition.Slices));
        }

        foreach ((Argument argument, int[] shape) in ArraysOf(given)) Widen(arguments, argument, shape);
        Bound = new BoundModel(declaration, plan.Model, arguments.With(replaced), partition);
        Data = new Leaves(declaration, plan).DigestOf(leaf => digests.TryGetValue(leaf.Id, out Digest known) ? known : null);
        split.RequireAgreement(Data, "numbers, kernels and scans");
    }

    public BoundModel Bound { get; }

    /// <summary>That of the whole problem, as one process would take it.</summary>
    public Digest Data { get; }

    private static void RequireSlices(BoundModel given, Space space, int axes, int thickness)
    {
        int[] shape = given.ShapeOf(space);
        string subject = $"An array of shape {Text.Of(shape)}";
        if (shape.Length - space.Axes.Length < axes || shape[^axes] != thickness)
        {
            throw Locality.Refusal(subject, "it lacks the axis that is cut, or a block joins the entries along that axis");
        }
    }

    private static IEnumerable<(Argument, int[])> ArraysOf(BoundModel given)
    {
        IEnumerable<(Argument, int[])> ofFields = given.Model.Storage.Fields
            .Where(field => field.Source is Argument)
            .Select(field => ((Argument)field.Source!, given.ShapeOf(field.Space)));
        IEnumerable<Weighted> weights = given.Model.Terms
            .SelectMany(term => term.Map.Expression.Parts).OfType<Weighted>()
            .Where(part => !part.Weights.Node.IsNumber);
        return ofFields.Concat(weights.Select(part => (part.Weights, given.Rules.Of(part))));
    }

    private void Widen(ArgumentValues arguments, Argument argument, int[] shape)
    {
        if (replaced.ContainsKey(argument.Node.Id)) return;

        DataArray own = arguments.Array(argument, shape);
        var array = new HaloedArray(own, argument.IsOnComplex && !own.IsComplex ? shape[1..] : shape, partition);
        replaced[argument.Node.Id] = array;
        digests[argument.Node.Id] = array.WholeDigest();
    }
}
