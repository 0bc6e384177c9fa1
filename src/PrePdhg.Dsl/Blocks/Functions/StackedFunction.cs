using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>Σₖ wₖ hₖ(yₖ) over like terms. Each question about it is one about each hₖ.</summary>
internal sealed class StackedFunction<T> : WholeFunction<T>, IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Concatenation layout;
    private readonly Member[] members;

    public StackedFunction(StackedAtom atom, BoundModel bound)
        : base(Precision.Of<T>().Epsilon)
    {
        Stacked stack = bound.StackOn(atom.Space)!;
        Repetition terms = bound.Arguments.Declaration.Repetitions[stack.Repetition];
        Dictionary<int, (T[] Input, T[] Output)> buffers = [];
        layout = bound.Rules.LayoutOf(stack);
        members = new Member[terms.Count];
        for (int k = 0; k < members.Length; k++)
        {
            StopScope.Poll();
            BoundModel own = bound.OfMember(stack, k);
            bool isAsBefore = terms.IsAsBefore(atom.Node, k) && layout.Parts[k].SequenceEqual(layout.Parts[k - 1]);
            WholeFunction<T> function = isAsBefore
                ? members[k - 1].Function
                : own.Arguments.Blaming(atom.Node, () => CreateValid(atom.Member, own));

            int size = layout.SizeOf(k);
            if (!buffers.TryGetValue(size, out (T[] Input, T[] Output) room)) buffers[size] = room = (new T[size], new T[size]);
            members[k] = new Member(function, own.Evaluate(atom.Factor), room.Input, room.Output);
        }
    }

    public override Typical Typical => field ??= new(
        members.Average(member => member.Function.Typical.Size),
        members.Average(member => member.Weight * member.Function.Typical.Slope),
        members.Average(member => member.Weight * member.Function.Typical.Curvature));

    protected override IConjugate<T> Conjugate => this;

    public void ProjectOnSlopes(T[] u, T[] result, double weight) => Map(Query.ProjectOnSlopes, u, result, weight);

    public double ConjugateValue(T[] u, double weight)
    {
        double sum = 0;
        for (int k = 0; k < members.Length; k++) sum += double.CreateTruncating(Ask(k, Query.Conjugate, u, weight)[0]);
        return sum;
    }

    public double Gauge(T[] u, T[] work, double weight)
    {
        double largest = 0;
        for (int k = 0; k < members.Length; k++) largest = Math.Max(largest, double.CreateTruncating(Ask(k, Query.Gauge, u, weight)[0]));
        return largest;
    }

    public override IEnumerable<ConicPart> ConicParts(double weight)
    {
        int[] places = Each.Of(Shapes.Size(layout.Shape), place => place);
        for (int k = 0; k < members.Length; k++)
        {
            var own = new int[layout.SizeOf(k)];
            layout.Take(places, k, own);
            foreach (ConicPart part in members[k].Function.ConicParts(weight * members[k].Weight))
            {
                yield return part with { Entries = Array.ConvertAll(part.Entries, entry => own[entry]) };
            }
        }
    }

    protected override double Value(T[] y) => WeightedSum(Query.Value, y);

    protected override double Rate(T[] direction) => WeightedSum(Query.Rate, direction);

    protected override void Prox(T[] y, T[] result, double step) => Map(Query.Prox, y, result, step);

    protected override void ProjectOnDomain(T[] y, T[] result) => Map(Query.ProjectOnDomain, y, result, 0);

    private static WholeFunction<T> CreateValid(WholeAtom atom, BoundModel own)
    {
        WholeFunction<T> function = Create(atom, new OperatorSet<T>(own, () => Team.Solo));
        function.Validate();
        return function;
    }

    private double WeightedSum(Query query, T[] y)
    {
        double sum = 0;
        for (int k = 0; k < members.Length; k++)
        {
            if (members[k].Weight > 0) sum += members[k].Weight * double.CreateTruncating(Ask(k, query, y, 0)[0]);
        }

        return sum;
    }

    private void Map(Query query, T[] input, T[] output, double number)
    {
        for (int k = 0; k < members.Length; k++) layout.Put(Ask(k, query, input, number), k, output);
    }

    // A step and a weight both scale with the term's own weight.
    private T[] Ask(int k, Query query, T[] whole, double number)
    {
        Member member = members[k];
        layout.Take(whole, k, member.Input);
        member.Function.Answer(query, member.Input, member.Output, number * member.Weight);
        return member.Output;
    }

    private readonly record struct Member(WholeFunction<T> Function, double Weight, T[] Input, T[] Output);
}
