using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Driver.Scaling;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Binding;

/// <summary>Builds whole-array operators from linear expressions and their data. Each matrix or transform is set up once.</summary>
internal sealed class OperatorBinder<T>(BoundModel bound, Func<Team> team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<string, FlatOperator<T>> leaves = [];
    private readonly Dictionary<LinearMap, FlatOperator<T>> maps = [];

    /// <summary>Whether a user's operator is tested when it is bound. Every solver has a binder in double precision, so that one does it.</summary>
    public bool TestsAdjoints { get; init; } = typeof(T) == typeof(double);

    /// <summary>The map on its own variables, laid end to end.</summary>
    public FlatOperator<T> Of(LinearMap map) => maps.TryGetValue(map, out FlatOperator<T>? known) ? known : maps[map] = Of(map.Expression, map.Variables, bound.Rules);

    /// <summary>The map on these variables, laid end to end.</summary>
    public FlatOperator<T> Of(LinearMap map, int[] variables) => map.Variables.SequenceEqual(variables) ? Of(map) : Of(map.Expression, variables, bound.Rules);

    /// <summary>An expression in a single unknown of this shape.</summary>
    public FlatOperator<T> Of(Linear linear, int[] shape)
    {
        var rules = new ShapeRules(bound.Arguments, [shape]);
        rules.Of(linear);
        return Of(linear, [0], rules);
    }

    private FlatOperator<T> Of(Linear linear, int[] variables, ShapeRules rules)
    {
        if (linear is Unknown unknown)
        {
            int Size(int j) => Shapes.Size(rules.VariableShape(j));
            int[] own = rules.VariableShape(unknown.Index);
            return new SliceOperator<T>(variables.Length == 1 ? own : [variables.Sum(Size)], own, variables.TakeWhile(j => j != unknown.Index).Sum(Size));
        }

        if (linear is Summed) return new SumOperator<T>(Of(linear.Inputs[0], variables, rules), Of(linear.Inputs[1], variables, rules), rules.Of(linear));
        int[] input = rules.Of(linear.Input);
        FlatOperator<T> last = linear switch
        {
            Scaled scaled => new DiagonalOperator<T>(input, [T.CreateTruncating(bound.Evaluate(scaled.Factor))]),
            Weighted weighted => Leaf(weighted.Weights.Node, input, () => new DiagonalOperator<T>(input, bound.Arguments.Array(weighted.Weights, input).ToArray<T>(Shapes.Size(input)))),
            Stenciled stenciled => new StencilOperator<T>(stenciled.Stencil, input, rules.Of(linear), bound.Evaluate),
            _ => Oriented((Opaque)linear, input, rules),
        };
        return linear.Input is Unknown && variables.Length == 1 ? last : new ChainOperator<T>(Of(linear.Input, variables, rules), last);
    }

    private FlatOperator<T> Leaf(Node node, int[] input, Func<FlatOperator<T>> make)
    {
        string key = node.Id + Text.Of(input);
        return leaves.TryGetValue(key, out FlatOperator<T>? known) ? known : leaves[key] = make();
    }

    private FlatOperator<T> Oriented(Opaque opaque, int[] input, ShapeRules rules)
    {
        FlatOperator<T> leaf = Leaf(opaque.Node, input, () => Create(opaque, input, rules));
        return opaque.Transposed ? leaf.Transposed() : leaf;
    }

    private FlatOperator<T> Create(Opaque opaque, int[] input, ShapeRules rules)
    {
        (ArgumentValues arguments, Node node) = (bound.Arguments, opaque.Node);
        switch (node.Kind)
        {
            case "Matrix" when arguments.Payload<object>(node[0]) is SparseMatrix sparse:
                if (bound.Precision.IsSingle && sparse.EntryCount > 0) arguments.Check(ShapeRules.MatrixOf(opaque), TensorPrimitives.MaxMagnitude<double>(sparse.Values.AsSpan(0, sparse.EntryCount)));
                return new MatrixOperator<T>(new SparseKernel<T>(sparse, team()));
            case "Matrix":
                DataArray dense = arguments.Array(ShapeRules.MatrixOf(opaque));
                return new MatrixOperator<T>(new DenseKernel<T>(dense.ToArray<double>(), dense.Lengths[0], dense.Lengths[1]));
            case "Sample":
                return new MatrixOperator<T>(new SparseKernel<T>(Sampling(arguments.Payload<int[]>(node[0]), arguments.Payload<int>(node[1])), team()));
            case "Convolution":
                return new ConvolutionOperator<T>(input, arguments.Array(ShapeRules.KernelOf(opaque)));
            case "MatrixFree":
                var user = new UserOperator<T>(arguments.Payload<IMatrixFreeOperator>(node[0]));
                if (TestsAdjoints) user.RequireAdjoint();
                return user;
        }

        int[] lengths = input[^rules.Dimensions(opaque)..];
        int batch = Shapes.Size(input) / Shapes.Size(lengths);
        if (node.Kind == "Dct")
        {
            var dct = new Dct<T>(lengths, batch);
            return new OrthogonalOperator<T>(input, lengths.Length, dct.Forward, dct.Inverse);
        }

        var wavelet = new Wavelet<T>(lengths, batch, arguments.Payload<int>(node[1]), arguments.Payload<int>(node[0]));
        return new OrthogonalOperator<T>(input, lengths.Length, wavelet.Forward, wavelet.Inverse);
    }

    private static SparseMatrix Sampling(int[] indices, int count)
    {
        int outside = Array.FindIndex(indices, index => index < 0 || index >= count);
        if (outside >= 0) throw new ArgumentException($"Index {indices[outside]} of Sample lies outside its {count} entries.", nameof(indices));
        return SparseMatrix.FromRows(count, [.. Enumerable.Range(0, indices.Length + 1)], indices, [.. Enumerable.Repeat(1.0, indices.Length)]);
    }
}
