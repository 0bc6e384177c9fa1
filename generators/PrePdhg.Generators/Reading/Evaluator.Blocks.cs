using Microsoft.CodeAnalysis;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Reading;

// Builds the node that a library member builds at run time. Its definition and its parameters' types say which arguments are structure.
internal sealed partial class Evaluator
{
    private const int MostNodes = 4096;

    // A block that is used twice counts twice, as it does in the plan.
    private readonly Dictionary<Node, int> sizes = [];
    private int variables;

    // A variable takes the name of the first local or member that holds it.
    private static Value Named(Value value, string name) => value switch
    {
        BlockValue { Node: { IsVariable: true, Label: null } variable } =>
            new BlockValue(new Node(variable.Definition) { Id = variable.Id, Label = name, Origin = variable.Origin }),
        HiddenValue hidden => hidden with { Label = hidden.Label ?? name },
        _ => value,
    };

    private static Node AsBlock(Value value, SyntaxNode use) => value switch
    {
        BlockValue block => block.Node,
        HiddenValue { IsBroken: true } => throw new BrokenCodeException(),
        HiddenValue hidden => throw new ReadException(Descriptors.Unreadable, hidden.Syntax.GetLocation(), Quote(hidden.Syntax), hidden.Reason),
        _ => throw new ReadException(Descriptors.Unreadable, use.GetLocation(), Quote(use), "it is null"),
    };

    private static Value[] AsList(Value value, SyntaxNode use) => value is ListValue list ? list.Items : [new BlockValue(AsBlock(value, use))];

    private static Node Constant(Value value, SyntaxNode use) => value switch
    {
        KnownValue { Constant: int number } => Node.Literal(number),
        KnownValue { Constant: bool truth } => Node.Literal(truth ? 1 : 0),
        HiddenValue { IsBroken: true } => throw new BrokenCodeException(),
        HiddenValue hidden => throw new ReadException(Descriptors.NotConstant, hidden.Syntax.GetLocation(), Quote(hidden.Syntax)),
        _ => throw new ReadException(Descriptors.NotConstant, use.GetLocation(), Quote(use)),
    };

    private static string Quote(SyntaxNode syntax)
    {
        string text = string.Join(" ", syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length <= 60 ? text : text.Substring(0, 57) + "...";
    }

    // A number has no label, so that editing one changes nothing that is generated.
    private static string? LabelOf(Value value) => (value as HiddenValue)?.Label;

    private BlockValue Use(ISymbol member, IOperation? receiver, IOperation[] arguments, IOperation use)
    {
        Node? block = receiver is null ? null : AsBlock(Evaluate(receiver), receiver.Syntax);
        return Build(member, block, [.. arguments.Select(argument => (Evaluate(argument), argument.Syntax))], use.Syntax);
    }

    private BlockValue Build(ISymbol member, Node? receiver, (Value Value, SyntaxNode Syntax)[] arguments, SyntaxNode use)
    {
        if (DslTypes.Is(member.ContainingType, "Variable")) return new(new Node(Catalogue.VariableOf(member)) { Id = ++variables, Origin = places.Of(use) });

        Definition definition = Catalogue.Of(member)
            ?? throw new ReadException(Descriptors.Unreadable, use.GetLocation(), Quote(use), "this version of the generator has no definition of it");
        List<Node> nodes = receiver is null ? [] : [receiver];
        if (member is IMethodSymbol method)
        {
            nodes.AddRange(method.TypeArguments.Select(type => FunctionType(Resolve(type), use)));
            nodes.AddRange(method.Parameters.Zip(arguments, (parameter, given) => Argument(parameter, definition, given.Value, given.Syntax)));
        }

        if (definition.IsMultiple && nodes[1].Definition is Leaf) nodes.Reverse();

        var node = new Node(definition, [.. nodes]) { Origin = places.Of(use) };
        if (SizeOf(node) <= MostNodes) return new(node);
        throw new ReadException(Descriptors.InvalidProblem, use.GetLocation(), $"This expression has more than {MostNodes} blocks. State its operator as a Matrix.");
    }

    private int SizeOf(Node node) => sizes.TryGetValue(node, out int known) ? known : sizes[node] = 1 + node.Arguments.Sum(SizeOf);

    private Node Argument(IParameterSymbol parameter, Definition definition, Value value, SyntaxNode use)
    {
        ITypeSymbol type = parameter.Type;
        bool ofMethod = definition is MethodDefinition;
        if (DslTypes.Is(type, "Method") && value is HiddenValue) return new Node(Leaf.AnyMethod);
        if (DslTypes.Is(type, "Values") && value is HiddenValue) return LeafOf(Pick(value, "values", 2) == 0 ? Leaf.Number : Leaf.Array, value, use);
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

    private Node Tap(Value tap, SyntaxNode use) => tap is ListValue { Items: var items }
        ? Node.List([.. items.Take(items.Length - 1).Select(offset => Constant(offset, use)), LeafOf(Leaf.Number, items[items.Length - 1], use)])
        : Constant(tap, use);

    private Node LeafOf(Leaf kind, Value value, SyntaxNode use) => new(kind) { Label = LabelOf(value), Origin = places.Of(use) };

    /// <summary>The type with the type arguments of the helpers being followed put in.</summary>
    private ITypeSymbol Resolve(ITypeSymbol type)
    {
        if (locals.TryGetValue(type, out Value? bound) && bound is KnownValue { Constant: ITypeSymbol actual }) return actual;
        if (type is not INamedTypeSymbol { IsGenericType: true, TypeKind: not TypeKind.Error } named) return type;
        INamedTypeSymbol open = named.ContainingType is { } outer ? ((INamedTypeSymbol)Resolve(outer)).GetTypeMembers(named.Name, named.Arity)[0] : named.OriginalDefinition;
        return named.Arity == 0 ? open : open.Construct([.. named.TypeArguments.Select(Resolve)]);
    }

    private Node FunctionType(ITypeSymbol type, SyntaxNode use) => type switch
    {
        { TypeKind: TypeKind.Error } => throw new BrokenCodeException(),
        INamedTypeSymbol when CanBeNamed(type) => new Node(Leaf.Literal) { Text = type.MetadataName, Label = Signatures.Name(type), Origin = places.Of(use) },
        _ => throw new ReadException(Descriptors.HiddenFunction, use.GetLocation(), type.Name, declaration.ContainingType.Name),
    };

    private bool CanBeNamed(ITypeSymbol type) => type switch
    {
        INamedTypeSymbol named => !named.IsFileLocal
            && source.Compilation.IsSymbolAccessibleWithin(named, declaration.ContainingType)
            && named.TypeArguments.All(CanBeNamed)
            && (named.ContainingType is null || CanBeNamed(named.ContainingType)),
        ITypeParameterSymbol => Signatures.Containers(declaration).Contains(type.ContainingSymbol, SymbolEqualityComparer.Default),
        _ => true,
    };
}
