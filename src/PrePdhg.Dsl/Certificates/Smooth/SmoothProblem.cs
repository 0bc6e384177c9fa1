using PrePdhg.Blocks.Functions;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Certificates.Smooth;

/// <summary>weight · function(y − shift), on the rows from a start on.</summary>
internal sealed record CoupledRows(int Start, WholeFunction<double> Function, double Weight, double[] Shift);

/// <summary>A model that <see cref="ProblemModel.SuitsNewton"/>, on flat arrays in double precision. No operator is written out.</summary>
/// <param name="F">The function of each column.</param>
/// <param name="A">The operators of all terms.</param>
/// <param name="G">What g has of functions of single rows.</param>
/// <param name="Coupled">The rest of g.</param>
internal sealed record SmoothProblem(ScalarFunction[] F, FlatOperator<double> A, SeparableFunction G, CoupledRows[] Coupled)
{
    /// <summary>The entries of each variable, and the length of its first axis if g has groups of that size, or else 1.</summary>
    public required (int Count, int Classes)[] Variables { get; init; }

    /// <summary>None unless the method is automatic, and the model suits.</summary>
    public static SmoothProblem? Of(IBoundProblem problem)
    {
        (ProblemModel model, ExactData data) = (problem.Plan.Model, problem.Exact);
        if (!problem.Plan.IsAutomatic || !model.SuitsNewton || !data.Decomposition.HoldsWholeArrays) return null;

        List<ScalarRun> rows = [];
        List<CoupledRows> coupled = [];
        foreach (Function g in model.Terms.Select(term => term.G))
        {
            if (g.Pieces[0] is { Atom: WholeAtom atom } piece)
            {
                problem.Engine.Calls.Bind(atom);
                (int start, double weight) = (rows.Sum(run => run.Count), data.Bound.Evaluate(piece.Weight));
                coupled.Add(new CoupledRows(start, data.FunctionOf(atom), weight, ScalarReader.ShiftOf(g, data)));
            }

            rows.AddRange(ScalarReader.Read(g.IsWhole ? g.WithoutAtoms() : g, data));
        }

        int[] all = Each.Of(model.X.Length, j => j);
        FlatOperator<double> a = StackOperator<double>.Of(Array.ConvertAll(model.Terms, term => data.MapOf(term.Map, all)));
        var f = new SeparableFunction([.. model.Variables.SelectMany(variable => ScalarReader.Read(variable.F, data))]);
        int[] groupSizes = [.. model.Terms.Where(term => term.G.IsWhole).Select(term => data.Bound.ShapeOf(term.Space)[0])];
        int ClassesOf(Field x) => data.Bound.ShapeOf(x.Space) is [int first, _, ..] && groupSizes.Contains(first) ? first : 1;
        return new SmoothProblem(f.ToArray(), a, new SeparableFunction([.. rows]), [.. coupled])
        {
            Variables = Array.ConvertAll(model.X, x => (data.Bound.SizeOf(x.Space), ClassesOf(x))),
        };
    }

    /// <summary>A without the summands whose variables have only zeros here, as when the intercepts move alone.</summary>
    public FlatOperator<double> PartFor(double[] marks)
    {
        FlatOperator<double>? Part(FlatOperator<double> map) => map switch
        {
            SumOperator<double> sum when Part(sum.Left) is null => Part(sum.Right),
            SumOperator<double> sum when Part(sum.Right) is null => Part(sum.Left),
            _ when map.Factors()[0] is SliceOperator<double> own && !marks.AsSpan(own.Start, own.Rows).ContainsAnyExcept(0) => null,
            _ => map,
        };

        return Part(A) ?? A;
    }
}
