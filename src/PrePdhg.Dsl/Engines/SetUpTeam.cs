using PrePdhg.Threading;

namespace PrePdhg.Engines;

/// <summary>Lends an engine threads for its set-up until disposed, unless it has those of a solve.</summary>
internal sealed class SetUpTeam : IDisposable
{
    private readonly IEngine engine;
    private readonly Team outer;
    private readonly Team team;

    public SetUpTeam(IBoundProblem problem)
    {
        engine = problem.Engine;
        outer = engine.Team;
        team = Team.ForSetUp(problem.LeastBytes);
        if (outer == Team.Solo) engine.Team = team;
    }

    public void Dispose()
    {
        engine.Team = outer;
        team.Dispose();
    }
}
