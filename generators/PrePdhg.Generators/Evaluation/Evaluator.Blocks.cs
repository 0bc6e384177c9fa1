using System.Globalization;
using Microsoft.CodeAnalysis;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Values;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Evaluation;

// Builds the node that a library member builds at run time. Its definition and its parameters' types say which arguments are structure.
internal sealed partial class Evaluator
{
    private const int MostNodes = 4096;

    // A block that is used twice counts twice, as it does in the plan.
    private readonly Dictionary<Node, int> sizes = [];
    private readonly Dictionary<string, List<SyntaxNode>> numbersByLabel = [];
    private int variables;

    // A variable takes the name of the first local or member that holds it.
    private static Value Named(Value value, string name) => value switch
    {
        BlockValue { Node: { IsVariable: true, Label: null } variable } =>
            new BlockValue(new Node(variable.Definition) { Id = variable.Id, Label = name, Origin = variable.Origin }),
        HiddenValue or KnownValue => value with { Label = value.Label ?? name },
        _ => value,
    };

    private Node AsBlock(Value value, SyntaxNode use) => value switch
    {
        BlockValue block => block.Node,
        HiddenValue hidden => throw Refusal(hidden, Descriptors.Unreadable, hidden.Reason),

        // A sum over no rounds is null, and the library throws if it is given that.
        KnownValue { Constant: null } when rounds.FirstLoop is not null => throw new ThrowingPathException(),
        _ => throw Error(
            Descriptors.Unreadable, use, Quote(use), value is KnownValue { Constant: null } ? "it is null" : HiddenValue.Computed),
    };

    private Value[] AsList(Value value, SyntaxNode use) => value switch
    {
        ListValue { Loss: null } list => list.Items,
        _ => [new BlockValue(AsBlock((value as ListValue)?.Loss ?? value, use))],
    };

    private Node Constant(Value value, SyntaxNode use) => value switch
    {
        KnownValue { Constant: int number } => Node.Literal(number),
        KnownValue { Constant: bool truth } => Node.Literal(truth ? 1 : 0),
        HiddenValue hidden => throw Refusal(hidden with { Cause = null }, Descriptors.NotConstant),
        _ => throw Error(Descriptors.NotConstant, use, Quote(use)),
    };

    private Exception Refusal(HiddenValue hidden, DiagnosticDescriptor descriptor, params string[] arguments)
    {
        // The compiler reports broken code in the project, and knows nothing of a library's.
        const string Unbound = "it needs an assembly that this project does not reference";
        if (hidden.IsBroken && sources.IsInProject(hidden.Syntax)) return new BrokenCodeException();
        if (hidden.IsBroken) return Error(Descriptors.Unreadable, hidden.Syntax, Quote(hidden.Syntax), Unbound);
        return hidden.Cause is { } cause
            ? new ReadException(cause)
            : Error(descriptor, hidden.Syntax, [Quote(hidden.Syntax), .. arguments]);
    }

    private static string Quote(SyntaxNode syntax)
    {
        string text = string.Join(" ", syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length <= 60 ? text : text.Substring(0, 57) + "...";
    }

    private int OriginOf(SyntaxNode use) => subject.Places.Of(LocationOf(use));

    private Value Build(Callee callee, Argument[] arguments, SyntaxNode use)
    {
        IMethodSymbol method = callee.Method;
        if (!DslTypes.IsBlock(method.ReturnType)) return new Obstacle();

        ISymbol member = method.AssociatedSymbol ?? method;
        if (DslTypes.Is(member.ContainingType, "Variable"))
        {
            return new BlockValue(new Node(Catalogue.VariableOf(member)) { Id = ++variables, Origin = OriginOf(use) });
        }

        Definition definition = Catalogue.Of(member)
            ?? throw Error(Descriptors.Unreadable, use, Quote(use), "this version of the generator has no definition of it");
        List<Node> nodes = callee.Receiver is null ? [] : [AsBlock(callee.Receiver, use)];
        nodes.AddRange(method.TypeArguments.Select(type => FunctionType(Resolve(type), use)));
        nodes.AddRange(method.Parameters.Zip(arguments, (parameter, given) => NodeOf(parameter, definition, given.Value, given.Syntax)));
        if (definition.IsMultiple && nodes[1].Definition is Leaf) nodes.Reverse();

        var node = new Node(definition, [.. nodes]) { Origin = OriginOf(use) };
        if (SizeOf(node) <= MostNodes) return new BlockValue(node);
        throw Error(
            Descriptors.InvalidProblem,
            use,
            $"This expression has more than {MostNodes} blocks. State its operator as a Matrix.").AsFatal();
    }

    private int SizeOf(Node node) => sizes.TryGetValue(node, out int known) ? known : sizes[node] = 1 + node.Arguments.Sum(SizeOf);

    private Node NodeOf(IParameterSymbol parameter, Definition definition, Value value, SyntaxNode use)
    {
        ITypeSymbol type = parameter.Type;
        bool ofMethod = definition is MethodDefinition;
        if (DslTypes.Is(type, "Method") && value is HiddenValue) return new Node(Leaf.AnyMethod);
        if (DslTypes.Is(type, "Values") && value is KnownValue { Constant: not null }) return LeafOf(Leaf.Number, value, use);
        if (DslTypes.Is(type, "Values") && value is HiddenValue or ListValue)
        {
            return LeafOf(Pick(value, "values", 2) == 0 ? Leaf.Number : Leaf.Array, value, use);
        }

        if (DslTypes.IsBlock(type) && !ofMethod) return AsBlock(value, use);
        if (type is IArrayTypeSymbol { Rank: 1, ElementType: var element })
        {
            return Node.List(AsList(value, use).Select(item => element.IsTupleType ? Tap(item, use) : AsBlock(item, use)));
        }

        bool isChoice = type.TypeKind == TypeKind.Enum || type.SpecialType == SpecialType.System_Boolean;
        if (isChoice) return value is KnownValue ? Constant(value, use) : PickValueOf(type, value);
        return definition.RoleOf(parameter.Ordinal) switch
        {
            ArgumentRole.Constant => Constant(value, use),
            ArgumentRole.SweepCount => SweepCount(value, use),
            _ => LeafOf(type.SpecialType == SpecialType.System_Double ? Leaf.Number : Leaf.Data, value, use),
        };
    }

    private Node PickValueOf(ITypeSymbol type, Value hidden)
    {
        if (type.TypeKind != TypeKind.Enum) return Node.Literal(Holds(hidden) ? 1 : 0);
        int members = type.GetMembers().OfType<IFieldSymbol>().Count(field => field.IsConst);
        return Node.Literal(Pick(hidden, "enum", members));
    }

    private Node SweepCount(Value value, SyntaxNode use)
    {
        int count = value is KnownValue ? Constant(value, use).Integer : 1 + Pick(value, "sweeps", MethodShape.ManySweeps);
        return Node.Literal(Math.Max(1, Math.Min(count, MethodShape.ManySweeps)));
    }

    private Node Tap(Value tap, SyntaxNode use) => tap is TupleValue { Items: var items }
        ? Node.List(
            [.. items.Take(items.Length - 1).Select(offset => Constant(offset, use)), LeafOf(Leaf.Number, items[items.Length - 1], use)])
        : Constant(tap, use);

    // A number is labelled by its name alone, so that editing one changes nothing that is generated.
    private Node LeafOf(Leaf kind, Value value, SyntaxNode use) => new(kind) { Label = LabelOf(value), Origin = OriginOf(use) };

    // A helper's parameter stands for another number in each call.
    private string? LabelOf(Value value)
    {
        if (value is not KnownValue { Label: { } label, Origin: { } origin }) return value.Label;
        if (!numbersByLabel.TryGetValue(label, out List<SyntaxNode>? numbers)) numbersByLabel[label] = numbers = [];
        if (!numbers.Contains(origin)) numbers.Add(origin);
        return numbers.IndexOf(origin) is > 0 and var index ? label + (index + 1).ToString(CultureInfo.InvariantCulture) : label;
    }

    private Node FunctionType(ITypeSymbol type, SyntaxNode use) => sources.InProject(type) switch
    {
        _ when type.TypeKind == TypeKind.Error => throw new BrokenCodeException(),
        INamedTypeSymbol named when CanBeNamed(named) =>
            new Node(Leaf.Literal) { Text = named.MetadataName, Label = Signatures.Name(named), Origin = OriginOf(use) },
        _ => throw Error(Descriptors.HiddenFunction, use, type.Name, subject.Declaration.ContainingType.Name),
    };

    private bool CanBeNamed(ITypeSymbol type) => type switch
    {
        INamedTypeSymbol named => !named.IsFileLocal
            && sources.Project.IsSymbolAccessibleWithin(named, subject.Declaration.ContainingType)
            && named.TypeArguments.All(CanBeNamed)
            && (named.ContainingType is null || CanBeNamed(named.ContainingType)),
        ITypeParameterSymbol => Signatures.Containers(subject.Declaration).Contains(type.ContainingSymbol, SymbolEqualityComparer.Default),
        _ => true,
    };
}
