using System.CommandLine;

namespace PrePdhg.Cli.Options;

/// <summary>Makes options that hold text. <see cref="Given"/> converts it, the same way in every culture.</summary>
internal static class Declare
{
    public static Argument<string> File(string name, string description) => new(name) { Description = description };

    public static Option<string> Value(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    /// <summary>An option for <see cref="Given.Choice"/>, whose first choice is the default.</summary>
    public static Option<string> Choice(string name, string description, params string[] choices) =>
        Value(name, string.Join('|', choices), description);

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Output(string description, string placeholder = "FILE") =>
        new("--output", "-o") { HelpName = placeholder, Description = description };
}
