using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Separable;

/// <summary>Works out the entries of a function from its data.</summary>
internal sealed class ScalarReader(RunData data)
{
    private readonly List<(nint Offset, Expr Number)> varying = [];
    private ScalarFunction common;

    /// <param name="function">One whose pieces all have <see cref="Piece.IsScalarCurve"/>.</param>
    /// <param name="data">The problem's.</param>
    public static ScalarRun[] Read(Function function, ExactData data) =>
        Read(function, data.Bound.SizeOf(function.Space), data.Bound, data.ValuesOf);

    /// <summary>The same for a piece that is made of the entries of some tables.</summary>
    public static ScalarRun[] Read(Func<Expr[], Piece> make, Domain domain, BoundModel bound, params double[][] tables)
    {
        var space = new Space { Domain = domain };
        Storage storage = bound.Model.Storage.Annex();
        Field[] fields = Array.ConvertAll(tables, _ => storage.State("table", space));
        var function = new Function(space, [make(Array.ConvertAll(fields, field => field.Values[0]))]);
        return Read(function, tables[0].Length, bound, field => tables[Array.IndexOf(fields, field)]);
    }

    /// <summary>Where the atoms of any function lie.</summary>
    public static double[] ShiftOf(Function function, ExactData data)
    {
        Expr[] shift = function.Gather(piece => piece.Shift);
        Function centred = function with { Pieces = Each.Of(shift.Length, c => new Piece([c]) { Centre = [shift[c]] }) };
        return Array.ConvertAll(new SeparableFunction(Read(centred, data)).ToArray(), entry => entry.Centre);
    }

    private static ScalarRun[] Read(Function function, int count, BoundModel bound, Func<Field, double[]> valuesOf)
    {
        int points = count / function.Pieces.Length;
        var fields = new Dictionary<Field, double[]>();
        Memory<double> PlaneOf(Plane plane)
        {
            if (!fields.TryGetValue(plane.Field, out double[]? values)) fields[plane.Field] = values = valuesOf(plane.Field);
            return values.AsMemory(plane.Component * points, points);
        }

        var data = new RunData(function.Space.Domain, points, bound, PlaneOf);
        return [.. function.Pieces.OrderBy(piece => piece.Components[0]).Select(piece => new ScalarReader(data).Read(piece))];
    }

    private ScalarRun Read(Piece piece)
    {
        var atom = (SeparableAtom?)piece.Atom;
        Expr lower = piece.Lower[0];
        if (atom?.Domain is { } domain) lower = Expr.Clamp(piece.Shift[0] + domain.Least, lower, piece.Upper[0]);

        Put(ref common.Curvature, piece.Curvature);
        Put(ref common.Centre, piece.Centre[0]);
        Put(ref common.Linear, piece.Linear[0]);
        Put(ref common.Constant, piece.Constant);
        Put(ref common.Lower, lower);
        Put(ref common.Upper, piece.Upper[0]);
        if (atom is not null) ReadAtom(atom, piece.Weight, piece.Shift[0]);

        double[][] tables = varying.Count == 0 ? [] : TablesOf([.. varying.Select(each => each.Number)]);
        return new ScalarRun(data.Count, common, Each.Of(tables.Length, k => (varying[k].Offset, tables[k])));
    }

    private void ReadAtom(SeparableAtom atom, Expr weight, Expr shift)
    {
        // The box holds the edge of the domain, so a zero weight leaves no slope at all.
        SlopeRange slopes = atom.WeightedSlopes(weight);
        Put(ref common.Low, atom.Domain is null ? slopes.Low : Expr.IfLess(0, weight, slopes.Low, 0));
        Put(ref common.High, slopes.High);

        var knee = atom as KneeAtom;
        Expr width = knee?.Width ?? (1 / (atom.Smoothness ?? 1));
        Put(ref common.Knee, shift + (knee?.Place ?? 0));
        Put(ref common.Softness, Expr.IfLess(0, weight, width / weight, 0));
        if (knee is null) common.Curve = new SmoothCurve(atom, weight, shift, data);
    }

    private void Put(ref double field, Expr number)
    {
        if (number.IsUniform) field = Uniform.Evaluate(number, data.Bound.Scalars, Precision.Of<double>());
        else varying.Add((Unsafe.ByteOffset(ref common.Curvature, ref field), number));
    }

    private double[][] TablesOf(Expr[] numbers) => numbers.All(number => number.Target is Plane)
        ? Array.ConvertAll(numbers, number => data.PlaneOf((Plane)number.Target!).ToArray())
        : ScalarFormula.Tabulate(data, numbers);
}
