using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using PrePdhg.Compiler;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;
using PrePdhg.Generators.Evaluation;

namespace PrePdhg.Generators.Reading;

/// <summary>Checks a marked method and reads all that its solver needs.</summary>
internal static class DeclarationReader
{
    public static DeclarationReading Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        if (context.TargetSymbol is not IMethodSymbol method) return new(null, null, new([]));
        var places = new Places(method.Locations[0]);
        try
        {
            SolverInfo? solver = Interruption.Allow(() => Read(context, method, places), cancellation);
            return new(solver, null, places.ToArray());
        }
        catch (ReadException error)
        {
            return new(null, error.Finding, new([]));
        }
        catch (BrokenCodeException)
        {
            // The compiler's own error says more than one of ours could.
            return new(null, UntypedSolver(context, method), new([]));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // An exception that escaped would take every other solver of the project with it.
            return new(
                null,
                new(Descriptors.InvalidProblem, Place.Of(method.Locations[0]), new([Subject.NameOf(method), Descriptors.Failure(error)])),
                new([]));
        }
    }

    // A twin in single precision is read with the solver in double precision, and has no reading of its own.
    private static SolverInfo? Read(GeneratorAttributeSyntaxContext context, IMethodSymbol method, Places places)
    {
        AttributeData attribute = context.Attributes[0];
        RequireUsable(method, context.TargetNode, PrecisionOf(attribute));
        Factory factory = FactoryOf(method, attribute);
        Factory? twin = TwinOf(method);
        if (factory == twin) return null;

        var subject = new Subject(method, new Sources(context.SemanticModel.Compilation), places);
        (Alternative[] alternatives, string[] repeated) = new PathSearch(subject).Run();
        if (alternatives.Length == 0)
        {
            throw new ReadException(Descriptors.BadMethod, method.Locations[0], method.Name, "it never returns a problem. Return one.");
        }

        bool IsTaken(string alias) => !context.SemanticModel.LookupSymbols(context.TargetNode.SpanStart, name: alias).IsEmpty;
        string simd = "Simd";
        while (new Dialect(simd, Precision.Double, IsWide: false).TakenNames.Any(IsTaken)) simd += "_";
        return new SolverInfo(
            method.ContainingNamespace.IsGlobalNamespace ? "" : method.ContainingNamespace.ToDisplayString(),
            new([.. Signatures.Containers(method).Select(Signatures.Header)]),
            factory,
            Signatures.Call(method),
            simd,
            new(alternatives))
        {
            Declaration = Subject.NameOf(method),
            Twin = twin,
            RepeatedTerms = new(repeated),
        };
    }

    private static SpecialType PrecisionOf(AttributeData attribute) =>
        attribute.AttributeClass!.TypeArguments.FirstOrDefault()?.SpecialType ?? SpecialType.System_Double;

    private static Factory FactoryOf(IMethodSymbol method, AttributeData attribute)
    {
        var names = SolverNames.Of(method, attribute);
        bool isSingle = PrecisionOf(attribute) == SpecialType.System_Single;
        string number = isSingle ? "float" : "double";
        (string, string)? update = names.Update is { } name ? Signatures.Update(method, name, number) : null;
        return new Factory(names.Hint, Signatures.Factory(method, names.Factory, number), names.Kernel, isSingle, update);
    }

    /// <summary>The members in single precision, if the method rightly asks for one solver in each precision.</summary>
    private static Factory? TwinOf(IMethodSymbol method)
    {
        AttributeData[] marks = [.. method.GetAttributes().Where(mark => DslTypes.Is(mark.AttributeClass, "GenerateSolverAttribute"))];
        if (marks.Length != 2 || marks.Count(mark => mark.AttributeClass!.IsGenericType) != 1) return null;
        try
        {
            return Array.ConvertAll(marks, mark => FactoryOf(method, mark)).FirstOrDefault(factory => factory.IsSingle);
        }
        catch (ReadException)
        {
            // The reading of that attribute reports its name.
            return null;
        }
    }

    // Such code compiles in the end, so the compiler would only say that this declaration's solver is missing.
    private static Finding? UntypedSolver(GeneratorAttributeSyntaxContext context, IMethodSymbol method) => (
        from local in context.TargetNode.DescendantNodes().OfType<VariableDeclarationSyntax>()
        where local.Type.IsVar
        from name in local.DescendantNodes().OfType<IdentifierNameSyntax>()
        where name.Identifier.Text.EndsWith("Solver", StringComparison.Ordinal)
            && context.SemanticModel.GetSymbolInfo(name) is { Symbol: null, CandidateSymbols.IsEmpty: true }
        select new Finding(
            Descriptors.Unreadable,
            Place.Of(local.Type.GetLocation()),
            new([Subject.NameOf(method), local.Variables[0].Identifier.Text, "its type comes from generated code and var does not name it"])))
        .FirstOrDefault();

    private static void RequireUsable(IMethodSymbol method, SyntaxNode syntax, SpecialType precision)
    {
        if (method.ReturnType.TypeKind == TypeKind.Error) throw new BrokenCodeException();
        string? fault = method switch
        {
            { MethodKind: not MethodKind.Ordinary } or { ContainingType.IsExtension: true } =>
                "it is no ordinary method. Make it a method of a partial type.",
            _ when !DslTypes.Is(method.ReturnType, "Problem") =>
                "it does not return a Problem. Return the result of Problem.Over(...) and its builder calls.",
            { IsGenericMethod: true } => "it is generic. Declare one method for each set of type arguments.",
            { IsVirtual: true } or { IsAbstract: true } or { IsOverride: true, IsSealed: false } =>
                "a derived type could build another problem. Make it static, or not virtual.",
            _ when method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out) =>
                "it has a ref or out parameter. Pass it by value.",
            _ when precision is not (SpecialType.System_Single or SpecialType.System_Double) =>
                "solvers run in float or double. Name one of those.",
            _ when Signatures.Containers(method)
                .SelectMany(type => type.TypeParameters)
                .Any(parameter => parameter.Variance != VarianceKind.None) =>
                "an interface with an in or out type parameter cannot hold the solver's class. Move it to another type.",
            _ when syntax.SyntaxTree.Options is CSharpParseOptions { LanguageVersion: < LanguageVersion.CSharp9 } =>
                "generated code needs C# 9 or later. Raise the project's LangVersion.",
            _ => null,
        };
        if (fault is not null) throw new ReadException(Descriptors.BadMethod, method.Locations[0], method.Name, fault);
        foreach (TypeDeclarationSyntax type in syntax.Ancestors().OfType<TypeDeclarationSyntax>())
        {
            if (!type.Modifiers.Any(SyntaxKind.PartialKeyword) || type.Modifiers.Any(SyntaxKind.FileKeyword))
            {
                throw new ReadException(Descriptors.NotPartial, type.Identifier.GetLocation(), type.Identifier.Text);
            }
        }
    }
}
