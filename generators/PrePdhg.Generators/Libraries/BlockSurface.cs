using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler;
using PrePdhg.Generators.Evaluation;
using PrePdhg.Generators.Evaluation.Framework;

namespace PrePdhg.Generators.Libraries;

/// <summary>
/// The code that a reading in another project may enter: the visible members that handle blocks, and all that they use except what
/// only computes data.
/// </summary>
internal sealed class BlockSurface
{
    private readonly DslTypes structure = new(Reach.Wide);
    private readonly HashSet<ISymbol> entered = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> named = new(SymbolEqualityComparer.Default);
    private readonly Queue<ISymbol> pending = new();
    private readonly bool hasFriends;

    public BlockSurface(Compilation project)
    {
        Sources = new Sources(project);
        hasFriends = project.Assembly.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "InternalsVisibleToAttribute");
        INamedTypeSymbol[] all = [.. Symbols.TypesIn(project.Assembly.GlobalNamespace)];
        foreach (ISymbol member in all.Where(IsVisible).SelectMany(type => type.GetMembers()).Where(IsRoot)) Enter(member);

        for (int known = -1; known != entered.Count + named.Count;)
        {
            known = entered.Count + named.Count;
            while (pending.Count > 0) Read(pending.Dequeue());

            // A pattern may ask for any kind of a type that is named, and another project may make one.
            foreach (INamedTypeSymbol type in all.Where(type => IsVisible(type) && Parents(type).Any(named.Contains))) Name(type);
        }
    }

    public Sources Sources { get; }

    public bool IsEmpty => entered.Count == 0;

    /// <summary>Whether a member's code is needed.</summary>
    public bool IsEntered(ISymbol member) => entered.Contains(member);

    /// <summary>Whether a type is needed, if only so that other code binds.</summary>
    public bool IsNamed(ISymbol type) => named.Contains(type);

    private static IEnumerable<INamedTypeSymbol> Parents(INamedTypeSymbol type) =>
        type.Interfaces.Append(type.BaseType).OfType<INamedTypeSymbol>().Select(parent => parent.OriginalDefinition);

    private static IEnumerable<ITypeSymbol> SignatureOf(ISymbol member) => member switch
    {
        IMethodSymbol method => [method.ReturnType, .. method.Parameters.Select(parameter => parameter.Type)],
        IPropertySymbol property => [property.Type, .. property.Parameters.Select(parameter => parameter.Type)],
        IFieldSymbol field => [field.Type],
        _ => [],
    };

    private static IEnumerable<ISymbol?> SymbolsIn(IOperation part) => part switch
    {
        IInvocationOperation call => [call.TargetMethod],
        IMemberReferenceOperation reference => [reference.Member],
        IObjectCreationOperation creation => [creation.Constructor],
        IBinaryOperation binary => [binary.OperatorMethod],
        IUnaryOperation unary => [unary.OperatorMethod],
        IConversionOperation conversion => [conversion.OperatorMethod],
        ICompoundAssignmentOperation update => [update.OperatorMethod],
        IVariableDeclaratorOperation local => [local.Symbol.Type],
        IPatternOperation pattern => [pattern.NarrowedType],
        IIsTypeOperation test => [test.TypeOperand],
        ITypeOfOperation type => [type.TypeOperand],
        _ => [],
    };

    private bool IsVisible(ISymbol symbol) => symbol.DeclaredAccessibility switch
    {
        Accessibility.Private => false,
        Accessibility.Internal or Accessibility.ProtectedAndInternal when !hasFriends => false,
        _ => symbol.ContainingType is not { } outer || IsVisible(outer),
    };

    private bool HoldsStructure(ITypeSymbol? type) => structure.MayHold(type, _ => null);

    // A generic helper, such as a pipe, holds whatever it is given.
    private bool IsRoot(ISymbol member)
    {
        if (member.IsImplicitlyDeclared || member is ITypeSymbol || !IsVisible(member)) return false;

        ITypeSymbol? result = SignatureOf(member).FirstOrDefault();
        bool IsOpen(ITypeSymbol? type) => type is ITypeParameterSymbol { ConstraintTypes.IsEmpty: true, HasValueTypeConstraint: false }
            || (type is IArrayTypeSymbol array && IsOpen(array.ElementType))
            || (type is INamedTypeSymbol generic && generic.TypeArguments.Any(IsOpen));

        bool takesStructure = SignatureOf(member).Any(type => type.TypeKind != TypeKind.Delegate && HoldsStructure(type));
        bool isCommand = result?.SpecialType == SpecialType.System_Void && takesStructure;
        return isCommand
            || IsOpen(result)
            || (result is not INamedTypeSymbol { DelegateInvokeMethod.ReturnsVoid: true } && HoldsStructure(result));
    }

    /// <summary>Whether a value of this type can decide a choice, a count or an offset.</summary>
    private bool MayShape(ITypeSymbol type) => HoldsStructure(type) || type switch
    {
        { SpecialType: SpecialType.System_Int32 or SpecialType.System_Boolean or SpecialType.System_String or SpecialType.System_Object } =>
            true,
        { TypeKind: TypeKind.Enum or TypeKind.TypeParameter or TypeKind.Delegate } => true,
        IArrayTypeSymbol array => MayShape(array.ElementType),
        INamedTypeSymbol generic when CollectionTypes.IsInFramework(generic) => generic.TypeArguments.Any(MayShape),
        _ => DslTypes.UsesLibrary(type.ContainingAssembly),
    };

    private bool IsNeeded(ISymbol member)
    {
        ITypeSymbol? result = SignatureOf(member).FirstOrDefault();
        if (result is null || member is IMethodSymbol { MethodKind: MethodKind.Constructor } || MayShape(result)) return true;

        // A list of numbers tells how many terms there are.
        if (member is IFieldSymbol) return CollectionTypes.KindOf(result) is not null;
        bool changesHolder = !member.IsStatic && result.SpecialType == SpecialType.System_Void && HoldsStructure(member.ContainingType);
        return changesHolder || SignatureOf(member).Any(HoldsStructure);
    }

    private bool IsOwn(ISymbol symbol) => SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, Sources.Project.Assembly);

    private void Enter(ISymbol member)
    {
        if (!entered.Add(member)) return;

        Name(member.ContainingType);
        pending.Enqueue(member);
        if (member is IMethodSymbol { PartialImplementationPart: { } implementation }) Enter(implementation);
    }

    private void Use(ISymbol? symbol)
    {
        if (symbol is ITypeSymbol type) Name(type);
        if (symbol is null or ITypeSymbol || symbol.ContainingType is null) return;

        Name(symbol.ContainingType);
        foreach (ITypeSymbol part in SignatureOf(symbol).Concat((symbol as IMethodSymbol)?.TypeArguments ?? [])) Name(part);

        ISymbol member = ((symbol as IMethodSymbol)?.ReducedFrom ?? symbol).OriginalDefinition;
        if (IsOwn(member) && IsNeeded(member)) Enter(member);
    }

    private void Name(ITypeSymbol? type)
    {
        if (type is IArrayTypeSymbol array) Name(array.ElementType);
        if (type is not INamedTypeSymbol constructed) return;

        foreach (ITypeSymbol argument in constructed.TypeArguments) Name(argument);
        INamedTypeSymbol open = constructed.OriginalDefinition;
        if (!IsOwn(open) || !named.Add(open)) return;

        Name(open.ContainingType);
        foreach (ITypeSymbol parent in open.Interfaces.Append(open.BaseType).OfType<ITypeSymbol>()) Name(parent);
        foreach (ISymbol member in open.GetMembers().Where(IsReachedThroughItsObject)) Use(member);
    }

    // Whoever holds an object can run these without naming them.
    private bool IsReachedThroughItsObject(ISymbol member) => member switch
    {
        ITypeSymbol => false,
        IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } => true,
        IMethodSymbol { AssociatedSymbol: not null } or { Name: nameof(ToString) or nameof(Equals) or nameof(GetHashCode) } => false,
        IFieldSymbol field => !field.IsStatic || field.IsConst,
        _ => member.IsOverride || !member.ContainingType.Interfaces.IsEmpty || (!member.IsStatic && member is not IMethodSymbol)
            || member.Name is WellKnownMemberNames.DeconstructMethodName or WellKnownMemberNames.GetEnumeratorMethodName,
    };

    private void Read(ISymbol member)
    {
        Interruption.Check();
        foreach (ITypeSymbol type in SignatureOf(member)) Name(type);
        foreach (IOperation part in CodeOf(member).OfType<IOperation>().SelectMany(code => code.DescendantsAndSelf()))
        {
            Name(part.Type);
            foreach (ISymbol? symbol in SymbolsIn(part)) Use(symbol);
        }
    }

    private IEnumerable<IOperation?> CodeOf(ISymbol member) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } when Sources.SyntaxOf(member) is { } syntax => [Sources.OperationOf(syntax)],
        IPropertySymbol property =>
            new ISymbol?[] { property, property.GetMethod, property.SetMethod }.OfType<ISymbol>().Select(Sources.BodyOf),
        _ => [Sources.BodyOf(member)],
    };
}
