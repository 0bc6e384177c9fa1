using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>A model with its data: the shape of every space and the value of every scalar.</summary>
internal sealed class BoundModel
{
    private readonly Dictionary<Space, int[]> shapes = [];
    private readonly Grid[] grids;
    private readonly Portion[] portions;

    public BoundModel(Declaration declaration, ProblemModel model, ArgumentValues arguments, IDecomposition? decomposition = null)
    {
        (Model, Arguments) = (model, arguments);
        Decomposition = decomposition ?? OneProcess.Instance;
        AllReduce = new AllReduce(Decomposition.Peers);
        Node given = declaration.Root[0];
        int[][] variables = Array.ConvertAll(given.IsList ? given.Arguments : [given], arguments.Payload<int[]>);
        if (model.HasIntercept) variables = [.. variables, [1]];
        variables = [.. variables.Zip(model.X, (shape, x) => x.Space.IsComplex ? [2, .. shape] : shape)];
        Rules = new ShapeRules(arguments, variables);
        for (int j = 0; j < variables.Length; j++)
        {
            // Variables that are added to each other share a space.
            if (!shapes.TryAdd(model.X[j].Space, variables[j])
                && shapes[model.X[j].Space] is var other
                && !other.SequenceEqual(variables[j]))
            {
                throw new ArgumentException($"Two variables are added, but they have shapes {Text.Of(other)} and {Text.Of(variables[j])}.");
            }
        }

        foreach ((int index, Coupling term) in model.Terms.Index())
        {
            string? Name(Notation notation) => term.IsLifted ? notation.PartWith(term.Node, 0) : notation.Term(index, 0);
            shapes.TryAdd(term.Space, arguments.Blaming(Name, () => Rules.Of(term.Map.Expression)));
            foreach (Linear part in term.Map.Expression.Parts.Where(_ => term.Map.IsLocal)) shapes.TryAdd(part.Space, Rules.Of(part));
        }

        grids = new Grid[model.Domains.Count];
        portions = new Portion[grids.Length];
        foreach ((Space space, int[] shape) in shapes) PlaceOnGrid(space, shape);
        new DataShapes(this).Fit();
        Scalars = [.. model.Storage.Scalars.Select(scalar => scalar.Source is Argument argument ? arguments.Number(argument) : double.NaN)];
    }

    /// <summary>
    /// The view of one of several like terms. It knows that term's numbers and the shape of its argument, and has no grids.
    /// </summary>
    private BoundModel(BoundModel whole, Stacked stack, int member)
    {
        (Model, Decomposition, AllReduce) = (whole.Model, whole.Decomposition, whole.AllReduce);
        (grids, portions) = ([], []);
        Arguments = whole.Arguments.OfMember(member);
        Rules = whole.Rules.With(Arguments);
        shapes[stack.Space] = whole.Rules.LayoutOf(stack).Parts[member];
        Scalars = [.. whole.Scalars];
        foreach (Scalar scalar in Model.Storage.Scalars)
        {
            if (scalar.Source is not Argument argument || argument.Node.Repetition != stack.Repetition) continue;
            this[scalar] = Arguments.Blaming(argument.Node, () => Arguments.Number(argument));
        }
    }

    public ProblemModel Model { get; }

    public ArgumentValues Arguments { get; private set; }

    public ShapeRules Rules { get; private set; }

    /// <summary>How its arrays lie in memory. Its shapes and grids are those that this rank holds.</summary>
    public IDecomposition Decomposition { get; }

    /// <summary>Adds up and compares over those ranks, or within the one process.</summary>
    public AllReduce AllReduce { get; }

    public Precision Precision => Arguments.Precision;

    /// <summary>The current value of each scalar. The driver sets the controls.</summary>
    public double[] Scalars { get; }

    public double this[Scalar scalar]
    {
        get => Scalars[scalar.Id];
        set => Scalars[scalar.Id] = value;
    }

    public int[] ShapeOf(Space space) => shapes[space];

    /// <summary>The operator of the like terms whose arguments a space holds, if it holds any.</summary>
    public Stacked? StackOn(Space space) =>
        Model.Terms.SelectMany(term => term.Map.Expression.Parts).OfType<Stacked>().FirstOrDefault(stack => stack.Space == space);

    public BoundModel OfMember(Stacked stack, int member) => new(this, stack, member);

    public int SizeOf(Space space) => Shapes.Size(shapes[space]);

    public Grid GridOf(Domain domain) => grids[domain.Id];

    public Portion PortionOf(Domain domain) => portions[domain.Id];

    public Grid WholeGridOf(Domain domain) => PortionOf(domain).Whole;

    public int[] WholeShapeOf(Space space) => Decomposition.Resized(shapes[space], Decomposition.Slices);

    /// <summary>The entries on all ranks together.</summary>
    public double CountOf(Space space) => Shapes.Count(WholeShapeOf(space));

    /// <summary>The shape that the user gives and gets, which has no halo.</summary>
    public int[] OwnShapeOf(Space space) => Decomposition.Resized(shapes[space], Decomposition.Own.Length);

    public int OwnSizeOf(Space space) => Shapes.Size(OwnShapeOf(space));

    public double Evaluate(Expr uniform) => Uniform.Evaluate(uniform, Scalars, Precision);

    public bool HasShapesOf(BoundModel other) => shapes.All(own => own.Value.SequenceEqual(other.shapes[own.Key]));

    /// <summary>Takes the data of the same model in the same shapes.</summary>
    public void Take(BoundModel other)
    {
        (Arguments, Rules) = (other.Arguments, other.Rules);
        foreach (Scalar scalar in Model.Storage.Scalars.Where(scalar => scalar.Source is Argument)) this[scalar] = other[scalar];
    }

    private void PlaceOnGrid(Space space, int[] shape)
    {
        double count = Shapes.Count(shape);
        if (count > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                $"An array of shape {Text.Of(shape)} needs {Text.Bytes(count * (Precision.IsSingle ? 4 : 8))} and has more than the {Array.MaxLength} entries that one array can hold.");
        }

        if (!shape.AsSpan().StartsWith(space.Axes) || shape.Length < space.Axes.Length + space.Domain.Rank)
        {
            int[] declared = space.IsComplex ? shape[1..] : shape;
            throw new ArgumentException(
                $"An array of shape {Text.Of(declared)} must start with the axes {Text.Of(space.DeclaredAxes)} and have {space.Domain.Rank} grid axes after them.");
        }

        int[] axes = shape[space.Axes.Length..];
        Grid grid = Decomposition.GridOf(axes, space.Domain);
        if ((grids[space.Domain.Id] ??= grid) != grid)
        {
            throw new ArgumentException($"An array of shape {Text.Of(shape)} is added to one on a grid of another shape.");
        }

        portions[space.Domain.Id] ??= new Portion(Decomposition, axes, space.Domain);
    }
}
