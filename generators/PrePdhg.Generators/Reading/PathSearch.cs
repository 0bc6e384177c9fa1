using System.Globalization;
using Microsoft.CodeAnalysis;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;
using PrePdhg.Generators.Evaluation;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Reading;

/// <summary>Finds every problem that a declaration may build, by reading it along each path of its run-time choices.</summary>
internal sealed class PathSearch(Subject subject)
{
    private const int MostAlternatives = 64;
    private const int MostPaths = 4096;

    /// <summary>A loop of unknown length is first read with up to this many rounds, and then with more until nothing new comes.</summary>
    private const int FirstRounds = 2;

    private const int MostRounds = 4;

    private readonly IMethodSymbol method = subject.Declaration.PartialImplementationPart ?? subject.Declaration;

    /// <summary>The error for the first such loop that was met.</summary>
    private ReadException? unsettled;

    private Location Place => subject.Declaration.Locations[0];

    /// <summary>The problems, and the signatures of the terms of which they may have any number.</summary>
    public (Alternative[] Alternatives, string[] Repeated) Run()
    {
        IOperation body = subject.Sources.BodyOf(method)
            ?? throw new ReadException(Descriptors.BadMethod, Place, method.Name, "it has no body. Give it one.");
        ReadException? reported = null;
        foreach (Reach reach in Reach.Attempts)
        {
            try
            {
                return Search(body, new DslTypes(reach));
            }
            catch (ReadException error)
            {
                // The reading that has followed the most, without the choices of mere integers, knows the cause best.
                bool isClearer = reach == Reach.Wide && error.Finding.Descriptor.Id != Descriptors.TooManyChoices.Id;
                if (reported is null || isClearer) reported = error;
            }
        }

        throw reported!;
    }

    private static Dictionary<string, int> MostOfEachTerm(List<Node> problems) => problems
        .SelectMany(Repetition.CountTerms)
        .GroupBy(count => count.Key, count => count.Value)
        .ToDictionary(counts => counts.Key, counts => counts.Max());

    private static string FormOf(Node problem, string[] repeated)
    {
        try
        {
            var declaration = new Declaration(problem, repeated);
            return declaration.Signature + declaration.Method?.Signature;
        }
        catch (PlanException error)
        {
            return error.Message;
        }
    }

    private (Alternative[], string[]) Search(IOperation body, DslTypes types)
    {
        unsettled = null;
        List<Node> fewer = Paths(body, types, FirstRounds);
        if (unsettled is null) return (Distinct(fewer, []), []);

        for (int rounds = FirstRounds + 1; rounds <= MostRounds; rounds++)
        {
            List<Node> more = Paths(body, types, rounds);
            Dictionary<string, int> before = MostOfEachTerm(fewer);
            bool Grows(KeyValuePair<string, int> term) => before.TryGetValue(term.Key, out int count) && term.Value > count;
            string[] repeated = [.. MostOfEachTerm(more).Where(Grows).Select(term => term.Key).OrderBy(key => key, StringComparer.Ordinal)];

            HashSet<string> forms = [.. fewer.Select(problem => FormOf(problem, repeated))];
            if (more.All(problem => forms.Contains(FormOf(problem, repeated)))) return (Distinct(fewer, repeated), repeated);
            fewer = more;
        }

        throw unsettled;
    }

    private List<Node> Paths(IOperation body, DslTypes types, int mostRounds)
    {
        var choices = new Choices();
        var problems = new List<Node>();
        int paths = 0;
        do
        {
            Interruption.Check();
            var evaluator = new Evaluator(subject, types, choices, new Rounds(mostRounds));
            if (evaluator.Run(method, body) is { } problem) problems.Add(problem);
            if (evaluator.Rounds.FirstLoop is { } loop) unsettled ??= evaluator.CannotFollow(loop);
            if (++paths > MostPaths) throw TooManyChoices();
            if (paths % (2 * MostAlternatives) == 0 && unsettled is null) Distinct(problems, []);
        }
        while (choices.Next());
        return problems;
    }

    private Alternative[] Distinct(List<Node> problems, string[] repeated)
    {
        IEnumerable<Node> kept = unsettled is null
            ? problems
            : problems.GroupBy(problem => FormOf(problem, repeated), (_, alike) => alike.First());
        Alternative[] alternatives = [.. kept.Select(problem => new Alternative(problem)).Distinct()];
        return alternatives.Length <= MostAlternatives ? alternatives : throw TooManyChoices();
    }

    private ReadException TooManyChoices() =>
        new(Descriptors.TooManyChoices, Place, method.Name, MostAlternatives.ToString(CultureInfo.InvariantCulture));
}
