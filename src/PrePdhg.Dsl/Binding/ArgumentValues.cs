using System.Globalization;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>
/// The data of a declaration, checked as it is handed out. Errors name the argument as the source does, where that is known.
/// </summary>
internal sealed class ArgumentValues(Declaration declaration, Precision precision, string names = "")
{
    private readonly Dictionary<int, DataArray> arrays = [];
    private readonly Dictionary<int, Func<DataArray>> kept = [];
    private readonly Dictionary<int, DataArray> joined = [];
    private readonly Dictionary<(int Leaf, string Shape), DataArray> snapshots = [];
    private Dictionary<int, double[]> copies = [];
    private Dictionary<int, object> replaced = [];

    public Precision Precision { get; } = precision;

    public Declaration Declaration => declaration;

    /// <summary>Which of several like terms its data is of.</summary>
    private int Member { get; init; }

    /// <summary>The memory of the copies that are kept.</summary>
    public double KeptBytes { get; private set; }

    /// <summary>The same with other payloads for some leaves.</summary>
    public ArgumentValues With(Dictionary<int, object> payloads) => new(declaration, Precision, names) { replaced = payloads };

    /// <summary>The same with the data of one of several like terms.</summary>
    public ArgumentValues OfMember(int member) => new(declaration, Precision, names) { Member = member };

    /// <summary>Gives a leaf of like terms the data of them all, which is checked already.</summary>
    public void Join(Node leaf, DataArray all) => joined[leaf.Id] = arrays[leaf.Id] = all;

    /// <summary>The declaration in notation, with the names that its source has.</summary>
    public Notation Notation() => new(declaration, NameOf);

    /// <summary>Runs a check of shapes, and names the term that holds a node if it fails.</summary>
    public TResult Blaming<TResult>(Node node, Func<TResult> check) => Blaming(notation => notation.PartWith(node, Member), check);

    /// <inheritdoc cref="Blaming{TResult}(Node, Func{TResult})"/>
    public TResult Blaming<TResult>(Func<Notation, string?> part, Func<TResult> check)
    {
        const string Lead = " It is in ";
        try
        {
            return check();
        }
        catch (ArgumentException error) when (!error.Message.Contains(Lead, StringComparison.Ordinal) && part(Notation()) is { } place)
        {
            string suffix = new ArgumentException("", error.ParamName).Message;
            throw new ArgumentException($"{error.Message[..^suffix.Length]}{Lead}{place}.", error.ParamName);
        }
    }

    public TPayload Payload<TPayload>(Node node) => (TPayload)PayloadOf(node)!;

    public double Number(Argument argument)
    {
        double value = Payload<double>(argument.Node);
        return Rules.Holds(argument.Rule, value, Precision.Largest)
            ? value
            : throw Error(argument, $"is {Text.Of(value)}; it must be {Rules.Wanted(argument.Rule, value)}");
    }

    /// <summary>Checks one entry of an argument that is no plain array.</summary>
    public void Check(Argument argument, double entry)
    {
        if (!Rules.Holds(argument.Rule, entry, Precision.Largest))
        {
            throw Error(argument, $"has {Text.Of(entry)}; its entries must be {Rules.Wanted(argument.Rule, entry)}");
        }
    }

    /// <summary>The shape of an array, without reading its entries.</summary>
    public int[] Lengths(Node node) =>
        (joined.GetValueOrDefault(node.Id) ?? PayloadOf(node)) is DataArray array ? array.DeclaredLengths : [];

    public DataArray Array(Argument argument) => Checked(argument, shape: null);

    /// <summary>The array, ready to fill <paramref name="shape"/> by being repeated.</summary>
    public DataArray Array(Argument argument, int[] shape)
    {
        RequireFill(argument, shape);
        return Fitted(argument, Checked(argument, shape), shape);
    }

    /// <summary>A copy of that, which the operators of both precisions share.</summary>
    public DataArray Snapshot(Argument argument, int[] shape)
    {
        (int, string) key = (argument.Node.Id, Text.Of(shape));
        if (snapshots.TryGetValue(key, out DataArray? known)) return known;

        DataArray copy = snapshots[key] = Array(argument, shape).CompactCopy();
        KeptBytes += (double)copy.Count * (copy.IsSingle ? sizeof(float) : sizeof(double));
        return copy;
    }

    /// <summary>Copies the array, for what reads it after the user may have changed it.</summary>
    public void Keep(Argument argument)
    {
        if (kept.ContainsKey(argument.Node.Id)) return;
        DataArray given = Array(argument);
        double[] entries = copies.GetValueOrDefault(argument.Node.Id) is { } spare && spare.Length == given.Count
            ? spare
            : new double[given.Count];
        given.CopyTo<double>(0, copies[argument.Node.Id] = entries);
        DataArray copy = DataArray.Of(entries, given.Lengths, given.IsComplex);
        KeptBytes += (double)copy.Count * sizeof(double);
        Keep(argument, () => copy);
    }

    /// <summary>Says where a copy can be had.</summary>
    public void Keep(Argument argument, Func<DataArray> recall) => kept[argument.Node.Id] = recall;

    /// <summary>Takes over from the data before it: the copies of leaves that have not changed, and the memory of the others.</summary>
    public void Succeed(ArgumentValues earlier, IEnumerable<int> unchanged)
    {
        copies = earlier.copies;
        foreach (int leaf in unchanged.Where(earlier.kept.ContainsKey)) kept[leaf] = earlier.kept[leaf];
    }

    public void RequireFill(Argument argument, int[] shape)
    {
        int[] lengths = Lengths(argument.Node);
        int[] declared = argument.IsOnComplex ? shape[1..] : shape;
        if (Fitting.Fits(lengths, declared)) return;
        throw Error(
            argument,
            $"has shape {Text.Of(lengths)}, but it applies to an array of shape {Text.Of(declared)}{Fitting.Advice(lengths, declared)}");
    }

    public ArgumentException Error(Argument argument, string complaint)
    {
        string? name = NameOf(argument.Node);
        return new ArgumentException(
            name is null ? $"The {argument.Role} {complaint}." : $"{name}, the {argument.Role}, {complaint}.",
            name ?? argument.Role.Split(" of ")[0]);
    }

    private static DataArray Fitted(Argument argument, DataArray array, int[] shape) => argument switch
    {
        { IsOnComplex: false } => Fitting.Real(array, shape),
        { Rule: Rule.Finite } => Fitting.Complex(array, shape),
        _ => Fitting.Real(array, shape[1..]),
    };

    private string? NameOf(Node node)
    {
        string key = node.Id.ToString(CultureInfo.InvariantCulture) + "=";
        return names.Split(';').FirstOrDefault(entry => entry.StartsWith(key, StringComparison.Ordinal))?[key.Length..];
    }

    private object? PayloadOf(Node node) => replaced.GetValueOrDefault(node.Id) ?? declaration.PayloadOf(node, Member);

    private DataArray Checked(Argument argument, int[]? shape)
    {
        if (kept.TryGetValue(argument.Node.Id, out Func<DataArray>? recall)) return recall();
        if (arrays.TryGetValue(argument.Node.Id, out DataArray? known)) return known;
        if (PayloadOf(argument.Node) is not DataArray given) return DataArray.Of([Number(argument)], []);
        if (given.IsComplex && !(argument.IsOnComplex && argument.Rule == Rule.Finite))
        {
            throw Error(argument, "is complex, and must be real" + ComplexAdvice(argument));
        }

        DataArray array = given.Dense();
        int breach = array.FindBreach(argument.Rule, Precision.Largest);
        if (breach >= 0 && shape is not null && argument.Veils.Length > 0)
        {
            array = Veiled(argument, Fitted(argument, array, shape), shape);
            breach = array.FindBreach(argument.Rule, Precision.Largest);
        }

        if (breach < 0) return arrays[argument.Node.Id] = array;

        string place = Text.Position(breach % Shapes.Size(array.DeclaredLengths), array.DeclaredLengths);
        string unless = double.IsNaN(array[breach]) && argument.Rule == Rule.Finite
            ? ". Data may be NaN only under a zero weight, as in mask * L1.Around(b)"
            : "";
        throw Error(
            argument, $"has {Text.Of(array[breach])} at {place}; its entries must be {Rules.Wanted(argument.Rule, array[breach])}{unless}");
    }

    private static string ComplexAdvice(Argument argument) => argument.Rule switch
    {
        _ when argument.ComplexRemedy is { } remedy => ". " + remedy,
        Rule.Factor => ". Write ComplexWeights",
        Rule.Finite => ". For complex unknowns, write Problem.OverComplex or Variable.OverComplex",
        _ => "",
    };

    // A copy with a stand-in for each entry that is not finite and has a weight of zero.
    private DataArray Veiled(Argument argument, DataArray array, int[] shape)
    {
        int[] own = argument.IsOnComplex && !array.IsComplex ? shape[1..] : shape;
        double[] values = array.ToArray<double>(Shapes.Size(own));
        foreach (Argument veil in argument.Veils)
        {
            double[] weights = Array(veil, shape).ToArray<double>(values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                if (weights[i] == 0 && !double.IsFinite(values[i]) && !Rules.Holds(argument.Rule, values[i], double.MaxValue))
                {
                    values[i] = Rules.StandIn(argument.Rule);
                }
            }
        }

        return DataArray.Of(values, own, array.IsComplex);
    }
}
