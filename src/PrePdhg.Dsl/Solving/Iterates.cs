using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>Moves iterates in and out of the engine, in the terms of the declaration.</summary>
internal sealed class Iterates<T>(BoundProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly DataArray Zero = DataArray.Of([0.0]);

    private readonly Engine<T> engine = problem.Engine;
    private readonly ProblemModel model = problem.Plan.Model;

    public static void RequireTargets(IReadOnlyList<Tensor<T>> variables, BoundModel bound)
    {
        Field[] x = bound.Model.X;
        if (variables.Count != x.Length) throw new ArgumentException($"There are {variables.Count} tensors for {x.Length} variables.", nameof(variables));
        for (int j = 0; j < x.Length; j++) RequireTarget(Arguments.Given(variables[j], nameof(variables)), x[j], bound, nameof(variables));
    }

    public static void RequireTarget<TOut>(Tensor<TOut> target, Field x, BoundModel bound, string name)
    {
        (int[] given, int[] shape) = (Shapes.Of(target.Lengths), bound.OwnShapeOf(x.Space));
        if (!Shapes.Match(given, shape)) throw new ArgumentException($"The tensor for {x.Name} has shape {Text.Of(given)}, not {Text.Of(shape)}.", name);
        if (!Shapes.IsRowMajor(target)) throw new ArgumentException($"The tensor for {x.Name} has gaps or another order; it must be row-major.", name);
    }

    /// <summary>Copies one variable of a point into a row-major tensor.</summary>
    public void Copy<TOut>(Place point, int variable, Tensor<TOut> target)
        where TOut : unmanaged, INumberBase<TOut>
    {
        Span<TOut> entries = Shapes.EntriesOf(target);
        int start = model.X.Take(variable).Sum(x => engine.Bound.OwnSizeOf(x.Space));
        if (point.Values is { } values) TensorPrimitives.ConvertTruncating<double, TOut>(values.AsSpan(start, entries.Length), entries);
        else engine.Transfer.ReadInto([point.Fields[variable]], entries, withoutHalo: true);
    }

    public void Load(Start start)
    {
        Write(start);
        if (start == Start.Data) engine.Enqueue(problem.Plan.Guess);
        if (start.Duals.Length > 0 && model.DeclaredZ.Length < model.Z.Length) engine.Enqueue(problem.Plan.Complete);
    }

    /// <summary>Writes what a start brings, and zeros for the rest.</summary>
    public void Write(Start start)
    {
        bool omitsIntercept = model.HasIntercept && start.Variables.Length == model.X.Length - 1;
        bool hasVariables = start.Variables.Length == model.X.Length || omitsIntercept;
        bool hasDuals = start.Duals.Length == model.DeclaredZ.Length || start.Duals.Length == 0;
        if (start != Start.Zero && start != Start.Data && !(hasVariables && hasDuals))
        {
            throw new ArgumentException(
                $"The start has {start.Variables.Length} variables and {start.Duals.Length} duals, but the problem has {model.X.Length} and {model.DeclaredZ.Length}.", nameof(start));
        }

        for (int j = 0; j < model.X.Length; j++) engine.Transfer.Write(model.X[j], Checked(start.Variables, j, model.X[j]));
        for (int i = 0; i < model.Z.Length; i++)
        {
            DataArray dual = Checked(start.Duals, i, model.Z[i]);
            if (dual != Zero && Weights(i) is { } weights)
            {
                TensorPrimitives.Multiply<T>(weights, dual.ToArray<T>(weights.Length), weights);
                dual = DataArray.Of(weights);
            }

            engine.Transfer.Write(model.Z[i], dual);
        }
    }

    /// <summary>A part of a start, checked and ready to fill the field by being repeated.</summary>
    public DataArray Fitted(DataArray start, Field field)
    {
        DataArray array = start.Dense();
        int[] shape = engine.Bound.OwnShapeOf(field.Space);
        if (array.IsComplex && !field.Space.IsComplex) throw new ArgumentException($"The start for {field.Name} is complex, and must be real.", nameof(start));

        // A solution gives the parts of complex numbers as a real array.
        bool lacksParts = field.Space.IsComplex && (array.IsComplex || !array.Lengths.SequenceEqual(shape));
        if (lacksParts && Shapes.Fills(array.DeclaredLengths, shape[1..])) array = Fitting.Complex(array, shape);
        if (!Shapes.Fills(array.Lengths, shape)) throw new ArgumentException($"The start for {field.Name} has shape {Text.Of(array.Lengths)}, not {Text.Of(shape)}.", nameof(start));
        int breach = array.FindBreach(Rule.Finite, engine.Bound.Precision.Largest);
        if (breach >= 0) throw new ArgumentException($"The start for {field.Name} has {Text.Of(array[breach])} at {Text.Position(breach, array.Lengths)}.", nameof(start));
        return array;
    }

    public void Clear(Field[] fields)
    {
        foreach (Field field in fields) engine.Transfer.Write(field, Zero);
    }

    public Tensor<T>[] Read(Field[] fields) => Array.ConvertAll(fields, field => Shapes.Tensor(OwnValuesOf(field), engine.Bound.OwnShapeOf(field.Space)));

    /// <summary>Cuts values that lie end to end into arrays like these fields.</summary>
    public Tensor<T>[] Shape(double[] values, Field[] like)
    {
        int next = 0;
        return Array.ConvertAll(like, field =>
        {
            var part = new T[engine.Bound.OwnSizeOf(field.Space)];
            TensorPrimitives.ConvertTruncating<double, T>(values.AsSpan(next, part.Length), part);
            next += part.Length;
            return Shapes.Tensor(part, engine.Bound.OwnShapeOf(field.Space));
        });
    }

    /// <summary>Fills the fields from values that lie end to end.</summary>
    public void Write(double[] values, Field[] fields) => engine.Transfer.Write(fields, Array.ConvertAll(values, T.CreateTruncating));

    /// <summary>Reads one field for each declared term when first asked, taking out any weights that were folded into its dual.</summary>
    public Lazy<IReadOnlyList<Tensor<T>>> Duals(Field[] fields, Loan? loan = null) =>
        Later(Each.Of(model.DeclaredZ.Length, i => new DualReader<T>(engine, fields[i], model.FoldedWeightsOf(i))), loan);

    // Static, so that the closure cannot hold the engine.
    private static Lazy<IReadOnlyList<Tensor<T>>> Later(DualReader<T>[] readers, Loan? loan) => new(() =>
    {
        loan?.Require();
        return Array.ConvertAll(readers, reader => reader.Read());
    });

    private T[] OwnValuesOf(Field field)
    {
        if (engine.Bound.Partition is null) return engine.Transfer.Read(field);

        T[] values = LargeArrays.Uninitialized<T>(engine.Bound.OwnSizeOf(field.Space), pinned: false);
        engine.Transfer.ReadInto<T>([field], values, withoutHalo: true);
        return values;
    }

    private T[]? Weights(int term) => model.FoldedWeightsOf(term) is { } field ? engine.Transfer.Read(field) : null;

    private DataArray Checked(DataArray[] start, int index, Field field)
    {
        if (index >= start.Length) return Zero;

        DataArray array = Fitted(start[index], field);
        return engine.Bound.Partition is { } partition ? new HaloedArray(array, engine.Bound.OwnShapeOf(field.Space), partition) : array;
    }
}

/// <summary>Where a point lies: in fields of the engine, or else end to end in an array.</summary>
internal readonly record struct Place(Field[] Fields, double[]? Values = null);
