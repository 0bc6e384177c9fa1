namespace PrePdhg.Compiler.Ir;

internal enum Lifetime
{
    /// <summary>Fixed before the first iteration.</summary>
    Data,

    /// <summary>Kept from one routine to the next.</summary>
    State,

    /// <summary>Dead when its routine ends, so it may stay in registers or a ring of rows.</summary>
    Scratch,

    /// <summary>
    /// Starts each routine at zero and is only added to, at the point itself. All that is kept is its sum over each tile.
    /// </summary>
    Tiled,
}

/// <summary>An array of the plan: one plane for each component of its space.</summary>
internal sealed class Field
{
    public Field(string name, Space space, Lifetime lifetime, int firstPlane)
    {
        Name = name;
        Space = space;
        Lifetime = lifetime;
        Planes = [.. Enumerable.Range(0, space.Components).Select(component => new Plane(firstPlane + component, this, component))];
        Values = Array.ConvertAll(Planes, plane => Expr.Load(plane, default));
    }

    public string Name { get; }

    public Space Space { get; }

    public Lifetime Lifetime { get; }

    public Plane[] Planes { get; }

    /// <summary>Each component at the current point.</summary>
    public Expr[] Values { get; }

    /// <summary>Where the library gets a data field's values; none for a field that a routine computes.</summary>
    public Source? Source { get; init; }
}

/// <summary>One value for each point of a grid.</summary>
internal sealed class Plane(int id, Field field, int component)
{
    public int Id { get; } = id;

    public Field Field { get; } = field;

    public bool IsTiled => Field.Lifetime == Lifetime.Tiled;

    public int Component { get; } = component;

    public override int GetHashCode() => Id;
}

/// <summary>A number that is the same at every point. Without a source, the driver sets it.</summary>
internal sealed class Scalar(int id, string name, Source? source)
{
    public int Id { get; } = id;

    public string Name { get; } = name;

    public Source? Source { get; } = source;

    public override int GetHashCode() => Id;
}

/// <summary>A sum or maximum over the grid, kept in double precision.</summary>
internal sealed class Total(int id, string name, bool isMaximum)
{
    public int Id { get; } = id;

    public string Name { get; } = name;

    public bool IsMaximum { get; } = isMaximum;
}
