using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Separable;

/// <summary>Works out the entries of a function from its data.</summary>
internal static class ScalarReader
{
    /// <summary>Whether a piece is an <see cref="ScalarFunction"/>, whatever its data.</summary>
    public static bool CanRead(Piece piece) => piece.IsSeparable && piece.Atom switch
    {
        null => true,
        SeparableAtom { Knee: { } knee } => !knee.IsLogistic || !(piece.IsCurved || piece.HasBox),
        _ => false,
    };

    /// <param name="function">One whose pieces can all be read.</param>
    /// <param name="count">The entries of its argument.</param>
    /// <param name="bound">Gives its numbers.</param>
    /// <param name="valuesOf">Gives its arrays.</param>
    public static ScalarRun[] Read(Function function, int count, BoundModel bound, Func<Field, double[]> valuesOf)
    {
        int points = count / function.Pieces.Length;
        var fields = new Dictionary<Field, double[]>();
        Memory<double> PlaneOf(Plane plane)
        {
            if (!fields.TryGetValue(plane.Field, out double[]? values)) fields[plane.Field] = values = valuesOf(plane.Field);
            return values.AsMemory(plane.Component * points, points);
        }

        return [.. function.Pieces.OrderBy(piece => piece.Components[0]).Select(piece => Read(piece, function.Space.Domain, points, bound, PlaneOf))];
    }

    private static ScalarRun Read(Piece piece, Domain domain, int points, BoundModel bound, Func<Plane, Memory<double>> planeOf)
    {
        Expr[] numbers = NumbersOf(piece);
        var common = new ScalarFunction { IsLogistic = piece.Atom is SeparableAtom { Knee.IsLogistic: true } };
        List<(int, double[])> varying = [];
        foreach ((int place, Expr number) in numbers.Index())
        {
            if (number.IsUniform) Unsafe.Add(ref common.Curvature, place) = bound.Evaluate(number);
            else varying.Add((place, number.Target is Plane plane ? planeOf(plane).ToArray() : Evaluate(number, domain, points, bound, planeOf)));
        }

        return new ScalarRun(points, common, [.. varying]);
    }

    // In the order of an entry's fields.
    private static Expr[] NumbersOf(Piece piece)
    {
        Expr[] round = [piece.Curvature, piece.Centre[0], piece.Linear[0], piece.Constant, piece.Lower[0], piece.Upper[0]];
        if (piece.Atom is not SeparableAtom { Knee: { } knee } atom) return [.. round, 0, 0, 0, 0];

        Expr softness = knee.IsLogistic || knee.Width.Is(0) ? knee.Width : Expr.IfLess(0, piece.Weight, knee.Width / piece.Weight, 0);
        return [.. round, piece.Shift[0] + knee.Place, piece.Weight * atom.LowSlope, piece.Weight * atom.HighSlope, softness];
    }

    private static double[] Evaluate(Expr number, Domain domain, int points, BoundModel bound, Func<Plane, Memory<double>> planeOf)
    {
        var values = new double[points];
        var result = new Field("number", new Space { Domain = domain }, Lifetime.Scratch, 0);
        var stage = new Stage("numbers", domain, [new Store(result.Planes[0], default, number)], []);
        var tape = new Tape<double>(stage, new Grid(1, 1, 1, points), bound.Arguments, plane => plane.Field == result ? values : planeOf(plane));
        tape.Begin(bound.Scalars);
        tape.Run([]);
        return values;
    }
}
