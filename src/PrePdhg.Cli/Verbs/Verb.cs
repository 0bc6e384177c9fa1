using System.CommandLine;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>A subcommand: its own options, and how they and its files become a problem.</summary>
internal abstract class Verb(string name, string description, string example, double? defaultTolerance = null)
{
    /// <summary>The default for problems whose last digits take long and show in no picture.</summary>
    protected const double LooseTolerance = 1e-4;

    private readonly CommonOptions common = new(defaultTolerance);

    public Command Command => field ??= Build();

    /// <summary>Arguments that show typical use.</summary>
    public string Example => example;

    protected abstract Argument[] Inputs { get; }

    protected abstract Option[] Options { get; }

    public SolveStatus Run(ParseResult parsed, Terminal terminal, Cluster? cluster, CancellationToken cancellation)
    {
        var given = new Given(parsed);
        var session = new Session(name, given, common.Read(given), terminal, common.Tables.Read(given)) { Cluster = cluster };
        session.Plot = session.Outputs.ReservePicture(given.Text(common.Plot));
        return session.Run(PrepareOrExplain(session), cancellation);
    }

    protected static Option<string> TvOption() =>
        Declare.Choice("--tv", "The total variation. Default: anisotropic.", "anisotropic", "isotropic");

    protected static TotalVariation ReadTv(Given given, Option<string> option) =>
        given.Choice(option) == "isotropic" ? TotalVariation.Isotropic : TotalVariation.Anisotropic;

    /// <summary>Reads the options and files, and refuses whatever would fail after the solve.</summary>
    protected abstract Job Prepare(Session session);

    private Job PrepareOrExplain(Session session)
    {
        try
        {
            return Prepare(session);
        }
        catch (InputException error) when (session.Inputs.Doubts.Count > 0)
        {
            throw new InputException(string.Join(". ", [error.Message, .. session.Inputs.Doubts]));
        }
    }

    private Command Build()
    {
        var command = new Command(name, description);
        foreach (Argument input in Inputs) command.Add(input);
        foreach (Option option in Options.Concat(common.All)) command.Add(option);
        return command;
    }
}
