using System.Globalization;

namespace PrePdhg.Generators.Tests;

/// <summary>The shape of an array: known leading axes before the grid, or a flat vector.</summary>
internal sealed record Form(int[] Axes, int Flat = 0)
{
    public static Form Plain { get; } = new([]);

    public int Components => Axes.Aggregate(1, (product, length) => product * length);

    public Form Behind(int length) => new([length, .. Axes]);

    public override string ToString() => Flat > 0 ? $"[{Flat}]" : $"d.Shape({string.Join(", ", Axes)})";
}

/// <summary>
/// Writes the C# of random functions and operators on a grid of the given rank. For slabs, it leaves out those that they refuse.
/// </summary>
internal sealed class RandomBlocks(Random random, int rank, bool isForSlabs)
{
    public bool Chance(double probability) => random.NextDouble() < probability;

    public T Any<T>(params T[] options) => options[random.Next(options.Length)];

    public string Number(double low = 0.3, double high = 1.5) =>
        (low + ((high - low) * random.NextDouble())).ToString("0.0#", CultureInfo.InvariantCulture);

    public string Values(string kind, Form form) => Chance(0.25)
        ? kind switch { "Noise" => Number(-1, 1), "Labels" => Any("1", "-1"), "Bits" => "1", _ => Number() }
        : Array(kind, form.Flat == 0 && Chance(0.25) ? Form.Plain : form);

    public string Smooth(Form form) => random.Next(4) switch
    {
        0 => $"Huber({Values("Positive", form)}).Around({Values("Noise", form)})",
        1 => $"Logistic({Values("Labels", form)})",
        _ => $"{Values("Positive", form)} * SquaredL2.Around({Values("Noise", form)})",
    };

    public string Function(Form form, bool mayBeWhole)
    {
        if (mayBeWhole && Chance(0.13)) return Whole(form);
        if (form.Axes.Length > 0 && Chance(0.1))
        {
            return $"Separable({string.Join(", ", Enumerable.Range(0, form.Axes[0]).Select(_ => Entrywise(new(form.Axes[1..]))))})";
        }

        if (form.Axes.Length == 0 || Chance(0.6)) return Entrywise(form);
        string group = form.Axes.Length > 1 && Chance(0.5)
            ? $"CoupledL21({form.Axes[1]})"
            : Any("L21", "L21", $"GroupBall({Number()})", "L21.Conjugate");
        if (Chance(0.3)) group += $".Around({Values("Noise", form)})";
        return Chance(0.5) ? $"{Number()} * {group}" : group;
    }

    /// <summary>An operator on that form, and its output's.</summary>
    public (string Code, Form Output) Operator(Form form, bool mayBeOpaque)
    {
        (string code, form) = Link(form, mayBeOpaque);
        for (int links = 1; links < 3 && Chance(0.4); links++)
        {
            (string next, form) = Link(form, mayBeOpaque);
            code = $"({code} >> {next})";
        }

        return (code, form);
    }

    /// <summary>An operator with taps that keeps the form.</summary>
    public string Square(Form form) => random.Next(9) switch
    {
        0 => $"Weights({Values("Holed", form)})",
        1 => Any($"Mask({Values("Bits", form)})", "Identity", $"Weights({Values("Positive", form)})"),
        2 => Any("Gradient1D", "Divergence1D", $"Gradient({Number()})", $"Laplacian{Math.Min(rank, 2)}D"),
        3 => Stencil() + ".Adjoint",
        4 => $"({Stencil()} {Any("+", "-")} {Any("Identity", $"Weights({Values("Holed", form)})", "Gradient1D.Adjoint")})",
        5 => $"({Any("-", Number(-1, 1) + " * ")}{Stencil()})",
        _ => Stencil(),
    };

    private string Array(string kind, Form form) => $"Data.{kind}({random.Next(1000)}, {form})";

    private string Entrywise(Form form)
    {
        string code = random.Next(15) switch
        {
            0 or 1 => "SquaredL2",
            2 => Any("NonNegative", $"Box(-{Number()}, {Values("Positive", form)})", $"Box(double.NegativeInfinity, {Number()})"),
            3 => $"Huber({Values("Positive", form)})",
            4 => $"ElasticNet({Number()}, {Number()})",
            5 => $"Poisson({Values("Holed", form)})",
            6 => $"Hinge({Values("Labels", form)})",
            7 => $"Logistic({Values("Labels", form)})",
            8 => $"Pointwise<Ramp>({Values("Positive", form)})",
            9 => Any("L1", "SquaredL2", $"Huber({Number()})", "Box(-1, 0.5)") + ".Conjugate",
            10 => $"EqualTo({Values("Noise", form)})",
            _ => "L1",
        };
        bool isPoint = code.StartsWith("EqualTo", StringComparison.Ordinal);
        if (Chance(0.5)) code += $".Around({Values("Noise", form)})";
        if (Chance(0.5)) code = $"{Values(Any("Positive", "Holed"), form)} * {code}";
        if (Chance(0.15)) code += $" + Linear({Values("Noise", form)})";
        if (Chance(0.15)) code += $" + {Values("Positive", form)} * SquaredL2";
        return !isPoint && Chance(0.15) ? code + " + Box(-1.5, 2)" : code;
    }

    private string Whole(Form form) => (isForSlabs ? Any(0, 4, 5) : random.Next(8)) switch
    {
        0 => $"{Number()} * L2.Around({Values("Noise", form)})",
        1 => $"{Number()} * MaxNorm",
        2 => $"Simplex({Number()})",
        3 => $"L1Ball({Number()})",
        4 => $"L2Ball({Number()}).Around({Values("Noise", form)})",
        5 => $"HalfSpace({Array("Noise", form)}, {Number(-1, 1)})",
        6 => $"LeastSquares(Matrix(Data.Dense(5, 3, {form})), {Array("Noise", new([], 3))})",
        _ => $"AffineSet(Matrix(Data.Dense(6, 1, {form})), 0.1)",
    };

    private (string Code, Form Output) Link(Form form, bool mayBeOpaque)
    {
        if (form.Flat > 0) return ($"Weights({Values("Holed", form)})", form);
        if (mayBeOpaque && Chance(0.15)) return isForSlabs ? Unfused(form) : Opaque(form);
        if (rank > 1 && form.Axes is [var first, ..] && first == rank && Chance(0.5))
        {
            return form.Axes is [2] && Chance(0.3)
                ? ("SymmetrizedGradient2D", new([3]))
                : (Any($"Divergence{rank}D", $"Gradient{rank}D.Adjoint"), new(form.Axes[1..]));
        }

        if (form.Axes is [2, ..] && Chance(0.2)) return ($"Stack(Identity, {Stencil()}).Adjoint", new(form.Axes[1..]));
        if (form.Components > 2 || Chance(0.55)) return (Square(form), form);
        if (rank == 1 || Chance(0.25)) return ($"Stack({Square(form)}, {Square(form)})", form.Behind(2));
        return (Chance(0.7)
            ? $"Gradient{rank}D"
            : $"Gradient({string.Join(", ", Enumerable.Range(0, rank).Select(_ => Number()))})", form.Behind(rank));
    }

    private (string Code, Form Output) Opaque(Form form) => random.Next(7) switch
    {
        0 => ($"Matrix(Data.Dense({random.Next(1000)}, 9, {form}))", new([], 9)),
        1 => ($"Matrix(Data.Sparse({random.Next(1000)}, 37, {form}))", new([], 37)),
        2 => ($"Sample(Data.Indices(21, {form}), Data.Count({form}))", new([], 21)),
        3 => ($"Dct({rank})", form),
        4 => ($"MatrixFree(new RunningSum({form}))", form),
        5 => ($"Gradient({Number()}, Edges.Periodic)", form),
        _ => ("Convolution(new[] { 0.3, 0.6 })", form),
    };

    private (string Code, Form Output) Unfused(Form form) => Chance(0.5)
        ? ($"Gradient({string.Join(", ", Enumerable.Range(0, rank).Select(_ => Number()))}, Edges.Periodic)", form.Behind(rank))
        : (Any($"Dct({rank - 1})", "Convolution(new[] { 0.3, 0.6 })"), form);

    // Taps reach less far in more dimensions, where the cell of colours would grow past what is compiled.
    private string Stencil()
    {
        int dimensions = Chance(0.8) ? rank : random.Next(1, rank + 1), reach = rank == 1 ? Any(1, 2, 3, 9) : 1;
        string Tap() =>
            $"({string.Join(", ", Enumerable.Range(0, dimensions).Select(_ => random.Next(-reach, reach + 1)))}, {Any("", "-")}{Number()})";
        return $"Stencil({string.Join(", ", Enumerable.Range(0, random.Next(1, rank == 3 ? 4 : 5)).Select(_ => Tap()))})";
    }
}
