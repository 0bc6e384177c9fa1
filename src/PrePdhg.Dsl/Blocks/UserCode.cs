using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Blocks;

/// <summary>Tells a user's operators and functions from any others by what they give at fixed points, since their data is hidden.</summary>
internal static class UserCode
{
    /// <summary>A function may differ from another only far from its minimum, or only near it.</summary>
    private static readonly double[] Sizes = [1e-9, 1e-6, 1e-3, 0.1, 1, 10, 1e3, 1e6, 1e9];

    /// <summary>Those bits may differ between machines, so they decide whether a state is trusted and never refuse a file.</summary>
    public static Digest DigestOf(Declaration declaration, BoundModel bound)
    {
        Digest Of(Node node, object? payload, int member) => payload switch
        {
            IMatrixFreeOperator map when !IsFunction(node, member, bound, out _) => OfOperator(map),
            IWholeArrayFunction function when IsFunction(node, member, bound, out int count) => OfWholeArray(function, count),
            PointwiseCode code when member == 0 => OfPointwise(code),
            _ => default,
        };

        IEnumerable<Digest> parts = declaration.Nodes.SelectMany(node =>
            declaration.PayloadsOf(node).Select((payload, k) => Of(node, payload, k)));
        return parts.Aggregate(default(Digest), (all, part) => all.Then(part)).ExactOnly;
    }

    // One object may serve as both an operator and a function.
    private static bool IsFunction(Node leaf, int member, BoundModel bound, out int count)
    {
        IEnumerable<Function> functions = bound.Model.Variables
            .Select(variable => variable.F)
            .Concat(bound.Model.Terms.Select(term => term.G));
        WholeAtom? atom = functions.Select(function => function.Pieces[0].Atom).OfType<WholeAtom>()
            .FirstOrDefault(whole => whole.IsOwn && whole.Node[0].Id == leaf.Id);
        count = atom is null ? 0
            : bound.StackOn(atom.Space) is { } stack ? bound.Rules.LayoutOf(stack).SizeOf(member)
            : bound.SizeOf(atom.Space);
        return atom is not null;
    }

    // Two linear maps that agree on a random vector are almost surely the same.
    private static Digest OfOperator(IMatrixFreeOperator map)
    {
        var image = new double[Shapes.Size(Shapes.Of(map.OutputLengths))];
        map.Apply(Lanczos.Probe(Shapes.Size(Shapes.Of(map.InputLengths))), image);
        return Digest.Of(image).Then(Digest.Of([map.NormBound ?? -1]));
    }

    private static Digest OfWholeArray(IWholeArrayFunction function, int count)
    {
        double[] probe = Lanczos.Probe(count);
        var prox = new double[count];
        Digest all = default;
        foreach (double size in Sizes)
        {
            double[] point = Array.ConvertAll(probe, entry => size * entry);
            function.Prox(point, step: size, prox);
            all = all.Then(Digest.Of(prox)).Then(Digest.Of([function.Value(point), function.Value(prox)]));
        }

        return all;
    }

    // A declaration's signature has only the short name of the type.
    private static Digest OfPointwise(PointwiseCode code)
    {
        double[] points = [.. Sizes.SelectMany(size => Lanczos.Probe(8).Select(entry => size * entry))];
        double[] steps = Array.ConvertAll(points, Math.Abs);
        double[] parameters = Array.ConvertAll(Lanczos.Probe(points.Length, seed: 1), Math.Abs);
        Digest Of(string method, params double[][] operands)
        {
            var results = new double[points.Length];
            code.Call(method, operands, results, results.Length);
            return Digest.Of(results);
        }

        return Of("Value", points, parameters).Then(Of("Prox", points, steps, parameters)).Then(Of("Conjugate", points, parameters));
    }
}
