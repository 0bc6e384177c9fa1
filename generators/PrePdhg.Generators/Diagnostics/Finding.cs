using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace PrePdhg.Generators.Diagnostics;

/// <summary>A location as a value, which unlike Roslyn's does not hold on to a syntax tree and spoil caching.</summary>
internal sealed record Place(string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Place Of(Location location) => new(location.SourceTree?.FilePath ?? "", location.SourceSpan, location.GetLineSpan().Span);

    public Location ToLocation() => Location.Create(Path, Span, Lines);
}

/// <summary>A diagnostic as a value.</summary>
internal sealed record Finding(DiagnosticDescriptor Descriptor, Place Place, EquatableArray<string> Arguments)
{
    public Diagnostic ToDiagnostic() => Diagnostic.Create(Descriptor, Place.ToLocation(), [.. Arguments.Items]);
}

/// <summary>Ends the reading of a declaration, or of a part of it.</summary>
internal sealed class ReadException(Finding finding) : Exception
{
    public ReadException(DiagnosticDescriptor descriptor, Location location, params string[] arguments)
        : this(new Finding(descriptor, Place.Of(location), new(arguments)))
    {
    }

    public Finding Finding => finding;

    /// <summary>Whether a limit was reached, so that reading on would only reach it again.</summary>
    public bool IsFatal { get; private init; }

    public ReadException AsFatal() => new(finding) { IsFatal = true };
}
