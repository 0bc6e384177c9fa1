using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>Finds declarations that are valid but seldom mean what they say, and tells what to write.</summary>
internal static class Doubts
{
    public static IEnumerable<string> Of(BoundModel bound) =>
        Simplices(bound).Concat(ChannelsLast(bound)).Concat(FlatKernels(bound)).Distinct();

    private static IEnumerable<string> Simplices(BoundModel bound) =>
        from function in bound.Model.Variables.Select(variable => variable.F).Concat(bound.Model.Terms.Select(term => term.G))
        let shape = bound.ShapeOf(function.Space)
        where function.Pieces[0].Atom is WholeAtom { Block: SimplexBlock } atom
            && bound.Evaluate(atom.Parameter) == 1
            && shape.Count(length => length > 1) > 2
        select $"Simplex makes the whole array of shape {Text.Of(shape)} sum to 1. For a sum of 1 at each point, along the first axis, write GroupSimplex().";

    private static IEnumerable<string> ChannelsLast(BoundModel bound) =>
        from part in bound.Model.Terms.SelectMany(term => term.Map.Expression.Parts)
        where part is Stenciled { Stencil.Rank: 2, Input: Unknown }
            || (part is Opaque { Block: ConvolutionBlock } blur && KernelOf(blur, bound).Length == 2)
        let shape = bound.Rules.Of(part.Input)
        where shape is [> 4, > 4, 3 or 4]
        select $"Grid operators act on the last axes, so an array of shape {Text.Of(shape)} is {shape[0]} pictures of {shape[1]} × {shape[2]}. "
            + $"For a colour picture, put the channels first: {Text.Of([shape[2], shape[0], shape[1]])}.";

    private static IEnumerable<string> FlatKernels(BoundModel bound) =>
        from part in bound.Model.Operators.SelectMany(map => map.Parts).OfType<Opaque>()
        where part.Block is ConvolutionBlock
            && bound.Model.X.All(x => bound.ShapeOf(x.Space).Skip(x.Space.IsComplex ? 1 : 0).Count(length => length > 1) > 1)
        let kernel = KernelOf(part, bound)
        where kernel.Length == 1
        let side = (int)Math.Sqrt(kernel[0])
        where side > 1 && side * side == kernel[0]
        select $"The kernel of Convolution is a flat array of {kernel[0]}, so it acts along the last axis alone. "
            + $"Give it the shape [{side}, {side}], or [1, {kernel[0]}] if that is meant.";

    private static int[] KernelOf(Opaque blur, BoundModel bound) => bound.Arguments.Lengths(blur.Node[0]);
}
