using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using PrePdhg.Generators.Evaluation;

namespace PrePdhg.Generators.Libraries;

/// <summary>
/// Writes one file with only what a <see cref="BlockSurface"/> needs. Other members become extern, and a number becomes an expression
/// that the generator cannot see through, so that editing one changes nothing here.
/// </summary>
internal sealed class Stripper(BlockSurface surface, SyntaxTree tree)
{
    private const string Unknown = " = (dynamic)global::System.Environment.Version";

    private readonly StringBuilder text = new();
    private bool hasContent;

    private SemanticModel Model => surface.Sources.ModelOf(tree);

    /// <summary>None if nothing in the file is needed.</summary>
    public string? Write()
    {
        var root = (CompilationUnitSyntax)tree.GetRoot();
        hasContent = root.Usings.Any(directive => directive.GlobalKeyword != default);
        foreach (SyntaxNode part in root.ChildNodes().Where(part => part is not GlobalStatementSyntax)) Write(part);
        return hasContent ? text.ToString().Trim() : null;
    }

    private static bool IsCode(SyntaxNode part) =>
        part is BlockSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax or ConstructorInitializerSyntax;

    private static bool MustBeConstant(SyntaxNode literal) => literal.Ancestors().Any(ancestor => ancestor switch
    {
        FieldDeclarationSyntax field => field.Modifiers.Any(SyntaxKind.ConstKeyword),
        LocalDeclarationStatementSyntax local => local.IsConst,
        _ => ancestor is ParameterSyntax or PatternSyntax or CaseSwitchLabelSyntax or EnumMemberDeclarationSyntax,
    });

    private void Write(SyntaxNode node)
    {
        switch (node)
        {
            case AttributeListSyntax attributes when !attributes.ToString().Contains("OverloadResolutionPriority"):
                break;
            case BaseTypeDeclarationSyntax or DelegateDeclarationSyntax when !IsNamed(node):
                break;
            case BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax when !IsEntered(node):
                WriteStub((MemberDeclarationSyntax)node);
                break;
            case VariableDeclaratorSyntax { Parent.Parent: FieldDeclarationSyntax } field when !IsEntered(field):
                WriteUnknown(field);
                break;
            case LiteralExpressionSyntax number when number.IsKind(SyntaxKind.NumericLiteralExpression) && BlankFor(number) is { } blank:
                text.Append(blank).Append(' ');
                break;
            default:
                WriteParts(node, _ => true);
                break;
        }
    }

    private bool IsNamed(SyntaxNode type) => Model.GetDeclaredSymbol(type) is { } symbol && surface.IsNamed(symbol) && (hasContent = true);

    private bool IsEntered(SyntaxNode member) => Model.GetDeclaredSymbol(member) is { } symbol && surface.IsEntered(symbol);

    private void WriteParts(SyntaxNode node, Func<SyntaxNode, bool> isKept)
    {
        foreach (SyntaxNodeOrToken part in node.ChildNodesAndTokens())
        {
            if (part.AsNode() is not { } child) Write(part.AsToken());
            else if (isKept(child)) Write(child);
        }
    }

    private void Write(SyntaxToken token)
    {
        bool isApart = token.HasLeadingTrivia && text.Length > 0 && text[text.Length - 1] != ' ';
        text.Append(isApart ? " " : "").Append(token.Text).Append(token.HasTrailingTrivia ? " " : "");
    }

    // Without an initialiser, an object's field would seem to keep its default.
    private void WriteUnknown(VariableDeclaratorSyntax field)
    {
        Write(field.Identifier);
        if (field.Initializer is not null && Model.GetDeclaredSymbol(field) is { IsStatic: false }) text.Append(Unknown);
    }

    private void WriteStub(MemberDeclarationSyntax member)
    {
        bool hasCode = member.DescendantNodes(part => part is not ParameterListSyntax)
            .Any(part => part is BlockSyntax or ArrowExpressionClauseSyntax);
        if (hasCode) text.Append(" extern ");

        foreach (SyntaxNodeOrToken part in member.ChildNodesAndTokens())
        {
            if (part.AsNode() is AccessorListSyntax accessors) WriteStub(accessors);
            else if (part.AsNode() is { } child && !IsCode(child)) Write(child);
            else if (part.IsToken && !part.IsKind(SyntaxKind.SemicolonToken)) Write(part.AsToken());
        }

        bool isInitialised = member is PropertyDeclarationSyntax { Initializer: not null }
            && !member.Modifiers.Any(SyntaxKind.StaticKeyword);
        text.Append(member switch
        {
            BasePropertyDeclarationSyntax { AccessorList: null } => " { get; } ",
            BasePropertyDeclarationSyntax => isInitialised ? Unknown + "; " : " ",
            _ => "; ",
        });
    }

    private void WriteStub(AccessorListSyntax accessors)
    {
        IEnumerable<string> heads = accessors.Accessors.Select(accessor => $"{accessor.Modifiers} {accessor.Keyword.Text};");
        text.Append($" {{ {string.Join(" ", heads)} }} ");
    }

    private string? BlankFor(LiteralExpressionSyntax number)
    {
        SyntaxNode signed = number.Parent is PrefixUnaryExpressionSyntax sign ? sign : number;
        ITypeSymbol? type = Model.GetTypeInfo(signed).ConvertedType;
        if (MustBeConstant(number)) return null;
        if (number.Token.Value is float || type?.SpecialType == SpecialType.System_Single) return "float.Abs(0)";

        bool isNullable = type is INamedTypeSymbol { Name: "Nullable", TypeArguments: [{ SpecialType: SpecialType.System_Double }] };
        bool isDouble = number.Token.Value is double || type?.SpecialType == SpecialType.System_Double;
        return isDouble || isNullable || DslTypes.Is(type, "Values") ? "double.Abs(0)" : null;
    }
}
