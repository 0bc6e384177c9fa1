using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Certificates.Rows;

/// <summary>The rows of B in a function of By − d.</summary>
/// <param name="Atom">That function.</param>
/// <param name="Owner">The block that it was declared in.</param>
/// <param name="Weight">Its weight.</param>
/// <param name="Target">Takes d.</param>
/// <param name="Shift">Takes the shift of y.</param>
/// <param name="WriteShift">Writes that shift; none if there is none.</param>
internal sealed record InnerRows(WholeAtom Atom, int Owner, Expr Weight, Field Target, Field Shift, Routine? WriteShift);

/// <summary>What a block of rows is, as far as structure decides.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Function">Its function.</param>
/// <param name="Formulas">That function's routines.</param>
/// <param name="Inner">Where its rows come from, if they were inside another function.</param>
internal sealed record BlockPlan(string Name, Function Function, Formulas Formulas, InnerRows? Inner = null)
{
    private static readonly ConditionalWeakTable<ProblemModel, BlockPlan[]> Known = [];
    private static readonly ConditionalWeakTable<ProblemModel, BlockPlan[]> KnownOnSlabs = [];

    /// <summary>Whether its data was added up, and so rounded in proportion to its size.</summary>
    public bool HasSummedData { get; } = Inner?.WriteShift is not null || Function.Pieces.Any(piece =>
        !piece.Constant.Is(0) || piece.Shift.Concat(piece.Centre).Concat(piece.Lower).Concat(piece.Upper).Any(IsSum));

    /// <summary>A block for each f, then one for each g, then one for each operator inside those.</summary>
    /// <remarks>The one row of a half-space would lie on no slab, so there its function stays whole.</remarks>
    public static BlockPlan[] Of(BoundModel bound)
    {
        if (!bound.Decomposition.HoldsWholeArrays) return KnownOnSlabs.GetValue(bound.Model, model => Read(model, takesRowsOut: false));

        BlockPlan WithOwnConjugate(BlockPlan plan) =>
            OwnConjugate.Offered(plan.Function, bound) is var function && function != plan.Function
                ? new BlockPlan(plan.Name, function, new Formulas(function, bound.Model.Storage.Annex()))
                : plan;
        return Array.ConvertAll(Known.GetValue(bound.Model, model => Read(model, takesRowsOut: true)), WithOwnConjugate);
    }

    private static bool IsSum(Expr value) => value.Op is Op.Add or Op.Subtract || value.Operands.Any(IsSum);

    private static BlockPlan[] Read(ProblemModel model, bool takesRowsOut)
    {
        (string Name, Function Function)[] declared =
        [
            .. model.Variables.Select(variable => ($"f on {variable.Name}", variable.F)),
            .. model.Terms.Select((term, i) => ($"term {i + 1}", term.G)),
        ];
        var outer = new List<BlockPlan>();
        var inner = new List<BlockPlan>();
        foreach ((string name, Function function) in declared)
        {
            Function rest = function;
            if (takesRowsOut && function.Pieces is [{ Atom: WholeAtom { HasRows: true } atom } piece])
            {
                inner.Add(TakeOut(atom, piece, outer.Count, $"the operator inside {name}", model.Storage.Annex()));
                rest = function with { Pieces = piece.WithoutAtom() };
            }

            outer.Add(new BlockPlan(name, rest, new Formulas(rest, model.Storage.Annex())));
        }

        return [.. outer, .. inner];
    }

    private static BlockPlan TakeOut(WholeAtom atom, Piece piece, int owner, string name, Storage storage)
    {
        var space = new Space { Domain = atom.Space.Domain };
        Field target = storage.State("target", space);
        Field shift = storage.State("shift", atom.Space);
        void WriteShift(RoutineBuilder routine) => routine.Set("the shift", (shift, piece.Shift));
        Routine? writeShift = piece.Shift.AreZero() ? null : RoutineBuilder.Build(storage, "Shift", WriteShift);
        var function = new Function(space, [atom.OnRows(target.Values[0], piece.Weight)]);
        var inner = new InnerRows(atom, owner, piece.Weight, target, shift, writeShift);
        return new BlockPlan(name, function, new Formulas(function, storage), inner);
    }
}
