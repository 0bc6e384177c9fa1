using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Reflection;
using PrePdhg.Cli.Running;
using PrePdhg.Cli.Verbs;
using PrePdhg.IO.Files;
using PrePdhg.Mpi;

namespace PrePdhg.Cli;

/// <summary>The whole command, from its arguments to its exit code.</summary>
internal static class Tool
{
    private const int Solved = 0;
    private const int StoppedShort = 1;
    private const int BadInput = 2;
    private const int InternalError = 3;

    public static int RunInConsole(string[] arguments)
    {
        // Open MPI gives a rank a terminal as its output, and the runtime would greet that with escape codes, even before JSON.
        if (arguments.Contains(Cluster.Flag)) Environment.SetEnvironmentVariable("TERM", "dumb");

        using var interruption = new Interruption();
        bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return Run(arguments, new Terminal(Console.Out, Console.Error, isTerminal ? () => Console.WindowWidth : null), interruption.Token);
    }

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        bool isDistributed = arguments.TakeWhile(word => word != "--").Contains(Cluster.Flag);
        if (isDistributed && MpiWorld.LaunchedRank > 0) terminal = Terminal.Silent;

        Cluster? cluster = null;
        try
        {
            if (!isDistributed) return Dispatch(arguments, terminal, null, cancellation);

            cluster = Cluster.Start();
            if (cluster.Rank > 0) terminal = Terminal.Silent;
            return cluster.Together(() => Dispatch(arguments, terminal, cluster, cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested || isDistributed)
        {
            return Fail(terminal, "cancelled before the solve began; nothing was written", StoppedShort);
        }
        catch (Exception error) when (IsBadInput(error))
        {
            return Fail(terminal, Messages.Of(error), BadInput);
        }
        catch (IOException error)
        {
            // Files report their own faults, so this is a full disk or a closed pipe behind the console.
            return Fail(terminal, $"the report cannot be written: {Messages.Of(error)}", BadInput);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return Fail(
                terminal,
                $"internal error, not a fault of the input; please report it: {error.GetBaseException().GetType().Name}: {Messages.Of(error)}",
                InternalError);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;

            // It waits for the rank that reports.
            cluster?.Dispose();
        }
    }

    // The library refuses data with the plain type, and a number in a sentence about it. The runtime's own guards do neither.
    private static bool IsBadInput(Exception error) =>
        error is InputException or InvalidDataException or OutOfMemoryException
        || error.GetType() == typeof(ArgumentException)
        || (error is ArgumentOutOfRangeException range && error.Message.StartsWith($"{range.ParamName} is ", StringComparison.Ordinal));

    private static int Fail(Terminal terminal, string message, int code)
    {
        try
        {
            terminal.Error.WriteLine($"prepdhg: {message}");
        }
        catch (IOException)
        {
            // The exit code is all that is left.
        }

        return code;
    }

    private static int Dispatch(string[] arguments, Terminal terminal, Cluster? cluster, CancellationToken cancellation)
    {
        Verb[] verbs =
        [
            new DemoVerb(),
            new DenoiseVerb(),
            new SegmentVerb(),
            new EmdVerb(),
            new CtVerb(),
            new MriVerb(),
            new DeblurVerb(),
            new LassoVerb(),
            new LpVerb(),
        ];
        var root = new Command(
            "prepdhg", "Solves imaging problems, sparse recovery and linear programs by preconditioned primal-dual methods.")
        {
            new HelpOption(),
            new VersionOption { Action = new PrintVersion() },
        };
        foreach (Verb each in verbs) root.Add(each.Command);

        // Without response files, a name that starts with @ is a file like any other.
        ParseResult parsed =
            root.Parse(arguments, new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null });
        Verb? verb = Array.Find(verbs, each => each.Command == parsed.CommandResult.Command);
        if (parsed.Action is not (null or ParseErrorAction))
        {
            parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error });
            if (parsed.Action is HelpAction) ShowExamples(verb is null ? verbs : [verb], terminal.Output);
            return Solved;
        }

        if (verb is null)
        {
            string cause = arguments.Length == 0 ? "a verb is needed" : $"'{arguments[0]}' is not a verb";
            throw new InputException($"{cause}; use {string.Join(", ", verbs.Select(each => each.Command.Name))} or --help");
        }

        RequireValues(arguments, verb.Command);
        RequireParsed(parsed, verb.Command.Name);
        return verb.Run(parsed, terminal, cluster, cancellation) == SolveStatus.Solved ? Solved : StoppedShort;
    }

    private static void RequireValues(string[] arguments, Command command)
    {
        Option? Named(string word) => command.Options.FirstOrDefault(option => option.Name == word || option.Aliases.Contains(word));
        foreach ((string word, string next) in arguments.TakeWhile(word => word != "--").Zip(arguments.Skip(1)))
        {
            if (Named(word) is Option<string> && Named(next) is not null)
            {
                throw new InputException($"{word} is missing its value before {next}; see prepdhg {command.Name} --help");
            }
        }
    }

    private static void RequireParsed(ParseResult parsed, string verb)
    {
        // The parser takes a misspelt option for a file name, and then complains of what follows it.
        string? unknown = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value;
        string? cause = unknown is not null ? $"{verb} has no option {unknown}"
            : parsed.Errors.Count > 0 ? parsed.Errors[0].Message.TrimEnd('.')
            : null;
        if (cause is not null) throw new InputException($"{cause}; see prepdhg {verb} --help");
    }

    private static void ShowExamples(Verb[] verbs, TextWriter output)
    {
        output.WriteLine(verbs.Length == 1 ? "Example:" : "Examples:");
        foreach (Verb verb in verbs) output.WriteLine($"  prepdhg {verb.Command.Name} {verb.Example}");
    }

    // The parser's own action asks the entry assembly, which a native library does not have.
    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            string version = typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
            parseResult.InvocationConfiguration.Output.WriteLine(version);
            return Solved;
        }
    }
}
