using System.Globalization;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Binding;

/// <summary>The data of a declaration, checked as it is handed out. Errors name the argument as the source does, where that is known.</summary>
internal sealed class ArgumentValues(Declaration declaration, Precision precision, string names = "")
{
    private readonly Dictionary<int, DataArray> arrays = [];
    private readonly Dictionary<int, Func<DataArray>> kept = [];

    public Precision Precision { get; } = precision;

    /// <summary>The memory of the copies that are kept.</summary>
    public double KeptBytes { get; private set; }

    public TPayload Payload<TPayload>(Node node) => (TPayload)declaration.PayloadOf(node)!;

    public double Number(Argument argument)
    {
        double value = Payload<double>(argument.Node);
        return Rules.Holds(argument.Rule, value, Precision.Largest) ? value : throw Error(argument, $"is {Text.Of(value)}; it must be {Rules.Wanted(argument.Rule, value)}");
    }

    /// <summary>Checks one entry of an argument that is no plain array.</summary>
    public void Check(Argument argument, double entry)
    {
        if (!Rules.Holds(argument.Rule, entry, Precision.Largest)) throw Error(argument, $"has {Text.Of(entry)}; its entries must be {Rules.Wanted(argument.Rule, entry)}");
    }

    /// <summary>The shape of an array, without reading its entries.</summary>
    public int[] Lengths(Node node) => declaration.PayloadOf(node) is DataArray array ? array.Lengths : [];

    public DataArray Array(Argument argument)
    {
        if (kept.TryGetValue(argument.Node.Id, out Func<DataArray>? recall)) return recall();
        if (arrays.TryGetValue(argument.Node.Id, out DataArray? known)) return known;
        if (declaration.PayloadOf(argument.Node) is not DataArray given) return DataArray.Of([Number(argument)], []);
        DataArray array = given.Dense();
        int breach = array.FindBreach(argument.Rule, Precision.Largest);
        return breach < 0
            ? arrays[argument.Node.Id] = array
            : throw Error(argument, $"has {Text.Of(array[breach])} at {Text.Position(breach, array.Lengths)}; its entries must be {Rules.Wanted(argument.Rule, array[breach])}");
    }

    /// <summary>The array, ready to fill <paramref name="shape"/> by being repeated.</summary>
    public DataArray Array(Argument argument, int[] shape)
    {
        RequireFill(argument, shape);
        DataArray array = Array(argument);
        return Shapes.Fills(array.Lengths, shape) ? array : array.Stretched(shape[^array.Lengths.Length..]);
    }

    /// <summary>Copies the array, for what reads it after the user may have changed it.</summary>
    public void Keep(Argument argument)
    {
        if (kept.ContainsKey(argument.Node.Id)) return;
        DataArray given = Array(argument);
        DataArray copy = DataArray.Of(given.ToArray<double>(), given.Lengths);
        KeptBytes += (double)copy.Count * sizeof(double);
        Keep(argument, () => copy);
    }

    /// <summary>Says where a copy can be had.</summary>
    public void Keep(Argument argument, Func<DataArray> recall) => kept[argument.Node.Id] = recall;

    public void RequireFill(Argument argument, int[] shape)
    {
        int[] lengths = Lengths(argument.Node);
        if (Shapes.Fills(lengths, shape) || Shapes.Broadcasts(lengths, shape)) return;
        throw Error(argument, $"has shape {Text.Of(lengths)}, but it applies to an array of shape {Text.Of(shape)}");
    }

    public ArgumentException Error(Argument argument, string complaint)
    {
        string key = argument.Node.Id.ToString(CultureInfo.InvariantCulture) + "=";
        string? name = names.Split(';').FirstOrDefault(entry => entry.StartsWith(key, StringComparison.Ordinal))?[key.Length..];
        return new ArgumentException(name is null ? $"The {argument.Role} {complaint}." : $"{name}, the {argument.Role}, {complaint}.", name ?? argument.Role.Split(" of ")[0]);
    }
}
