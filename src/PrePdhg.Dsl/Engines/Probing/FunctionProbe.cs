using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Probing;

/// <summary>
/// A function or its conjugate at the nearest point where it is finite, with the <see cref="Dual.Gauge"/> of a conjugate.
/// </summary>
internal sealed record FunctionReading(double[] Nearest, double Value, double Gauge)
{
    /// <summary>The value at the point that was asked for, which is infinite if it lies outside by more than rounding.</summary>
    public double ValueAt(double[] point) =>
        TensorPrimitives.Distance<double>(point, Nearest) > 1e-10 * Math.Max(TensorPrimitives.Norm<double>(point), 1e-3)
            ? double.PositiveInfinity
            : Value;
}

/// <summary>
/// A problem's f, outside any solver. It runs the very formulas that solvers use, in the interpreter, on row-major arrays.
/// </summary>
internal sealed class FunctionProbe<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Interpreter<T> engine;
    private readonly Field input, hint, output;
    private readonly Scalar step;
    private readonly Total value, gauge;
    private readonly Routine evaluate, prox, conjugate, conjugateProx;

    public FunctionProbe(Problem problem)
    {
        var declaration = new Declaration(problem.Node);
        ProblemModel model = ModelReader.Read(declaration, sweepsByDefault: false);
        Storage storage = model.Storage;
        var arguments = new ArgumentValues(declaration, Precision.Of<T>());
        Function f = OwnConjugate.Offered(model.Variables[0].F, new BoundModel(declaration, model, arguments));
        input = model.X[0];
        hint = storage.State("hint", f.Space);
        output = storage.State("result", f.Space);
        step = storage.Control("step");
        value = storage.Sum("value");
        gauge = storage.Maximum("gauge");
        Expr[] y = input.Values;
        void Report(RoutineBuilder routine, Dual found) =>
            routine.Set("report", f.Space, [(output, found.Slope)], [new(value, found.Value), new(gauge, found.Gauge)]);

        evaluate = RoutineBuilder.Build(storage, "Value", routine =>
        {
            Expr[] nearest = f.ProjectOnDomain(routine, y);
            Report(routine, new Dual(nearest, f.Value(routine, nearest), 0));
        });
        conjugate = RoutineBuilder.Build(storage, "Conjugate", routine => Report(routine, f.Conjugate(routine, y, hint.Values, step)));
        prox = RoutineBuilder.Build(storage, "Prox", routine => routine.Set("prox", (output, f.Prox(routine, y, step))));
        void WriteConjugateProx(RoutineBuilder routine) => routine.Set("prox", (output, f.ConjugateProx(routine, y, step)));
        void WriteCheck(RoutineBuilder routine) =>
            model.Requirements.ForEach(need => routine.Count("check", need.Space, new Tally(need.Worst, need.Excess)));
        conjugateProx = RoutineBuilder.Build(storage, "ConjugateProx", WriteConjugateProx);
        Routine check = RoutineBuilder.Build(storage, "Check", WriteCheck);
        engine = new Interpreter<T>(new BoundModel(declaration, model, arguments));
        Probes.RequireMemory(engine.BytesFor([evaluate, conjugate, prox, conjugateProx]));
        engine.Run(check);
        if (model.Requirements.Find(need => engine[need.Worst] > 0) is { } broken) throw new ArgumentException(broken.Complaint);
    }

    public FunctionReading Evaluate(double[] y) => new(Run(evaluate, y, 1), engine[value], 0);

    public double Value(double[] y) => Evaluate(y).ValueAt(y);

    /// <summary>f*(u). Where no formula is known it is found through the prox, which needs a point that has the slope u.</summary>
    public FunctionReading Conjugate(double[] u, double[] point)
    {
        engine.Transfer.Write(hint, DataArray.Of(point));
        return new(Run(conjugate, u, 1), engine[value], Math.Max(engine[gauge], 0));
    }

    public double[] Prox(double[] y, double length) => Run(prox, y, length);

    public double[] ConjugateProx(double[] u, double length) => Run(conjugateProx, u, length);

    private double[] Run(Routine routine, double[] argument, double length)
    {
        engine.Bound[step] = length;
        engine.Transfer.Write(input, DataArray.Of(argument));
        engine.Run(routine);
        return Array.ConvertAll(engine.Transfer.Read(output), double.CreateTruncating);
    }
}
