using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>A vector in the space of a constraint, which has one block for each stacked term.</summary>
internal sealed class Blocks(params Expr[][] parts)
{
    public int Count => parts.Length;

    public Expr[] this[int index] => parts[index];

    public static implicit operator Blocks(Field[] fields) => new(Array.ConvertAll(fields, field => field.Values));

    public static Blocks operator +(Blocks a, Blocks b) => Of(a.Count, i => a[i] + b[i]);

    public static Blocks operator -(Blocks a, Blocks b) => Of(a.Count, i => a[i] - b[i]);

    public static Blocks operator -(Blocks a) => Of(a.Count, i => -a[i]);

    public static Blocks operator *(Expr a, Blocks b) => Of(b.Count, i => a * b[i]);

    public static Blocks operator /(Blocks a, Expr b) => Of(a.Count, i => a[i] / b);

    public static Blocks Of(int count, Func<int, Expr[]> part) => new(Each.Of(count, part));

    public void Store(RoutineBuilder routine, string note, Field[] into)
    {
        for (int i = 0; i < parts.Length; i++) routine.Set(note, (into[i], parts[i]));
    }

    /// <summary>Stores the blocks in scratch fields on the spaces of <paramref name="like"/>.</summary>
    public Field[] Hold(RoutineBuilder routine, string name, Field[] like) =>
        Each.Of(parts.Length, i => routine.Hold(name, like[i].Space, parts[i]));
}
