using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Binding;

/// <summary>Holds each array of a function to the shape of its argument, and joins those of like terms.</summary>
internal sealed class DataShapes(BoundModel bound)
{
    private readonly ProblemModel model = bound.Model;

    public void Fit()
    {
        foreach (Field field in model.Storage.Fields)
        {
            if (field.Source is not Argument argument) continue;

            if (argument.Node.Repetition is not null) Join(argument, field.Space);
            else Require(bound.Arguments, argument, field.Space, bound.ShapeOf(field.Space));
        }

        foreach (Coupling term in model.Terms.Where(term => term.Node.Repetition is null))
        {
            foreach (Argument weights in term.Map.Expression.LastWeights)
            {
                Require(bound.Arguments, weights, term.Space, bound.ShapeOf(term.Space));
            }
        }
    }

    private static WholeAtom? WholeOf(Piece piece) =>
        piece.Atom is ConjugateAtom conjugate ? WholeOf(conjugate.Original) : piece.Atom as WholeAtom;

    private static int AxesOf(int[] shape) => shape.Count(length => length > 1);

    private void Require(ArgumentValues values, Argument argument, Space space, int[] shape) => values.Blaming(argument.Node, () =>
    {
        values.RequireFill(argument, shape);

        // A flat argument takes data of any shape with as many entries, and a function that reads axes would then see none.
        int[] given = values.Lengths(argument.Node);
        int[] declared = space.IsComplex ? shape[1..] : shape;
        if (AxesOf(given) <= 1 || AxesOf(declared) > 1 || ReaderOfAxes(space) is not { } block) return true;

        throw values.Error(
            argument,
            $"has shape {Text.Of(given)}, but {block.Name} gets a flat array of {Shapes.Size(declared)} entries and would not see those axes. "
            + "Give the unknowns that shape and use MatrixAlong in place of Matrix, or flatten the data if one group is meant");
    });

    private WholeFunctionBlock? ReaderOfAxes(Space space) => model.Variables.Select(variable => variable.F)
        .Concat(model.Terms.Select(term => term.G))
        .Where(function => function.Space == space)
        .Select(function => WholeOf(function.Pieces[0])?.Block)
        .FirstOrDefault(block => block is { Grouping: not Grouping.None });

    private void Join(Argument argument, Space space)
    {
        Stacked stack = bound.StackOn(space)!;
        Concatenation layout = bound.Rules.LayoutOf(stack);
        var all = new double[Shapes.Size(layout.Shape)];
        for (int k = 0; k < layout.Count; k++)
        {
            (ArgumentValues own, int[] shape) = (bound.Arguments.OfMember(k), layout.Parts[k]);
            Require(own, argument, space, shape);
            layout.Put(own.Blaming(argument.Node, () => own.Array(argument, shape).ToArray<double>(layout.SizeOf(k))), k, all);
        }

        // A weight on complex numbers serves both their parts.
        bool hasParts = space.IsComplex && argument.Rule == Rule.Finite;
        bool dropsParts = space.IsComplex && !hasParts;
        DataArray joined = dropsParts
            ? DataArray.Of(all[..(all.Length / 2)], layout.Shape[1..])
            : DataArray.Of(all, layout.Shape, hasParts);
        bound.Arguments.Join(argument.Node, joined);
    }
}
