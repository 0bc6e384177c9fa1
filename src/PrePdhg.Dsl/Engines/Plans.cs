using System.Collections.Concurrent;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Engines;

/// <summary>Plans for the structures met so far. They hold no data, so solvers share them.</summary>
internal static class Plans
{
    private const int MostPlans = 256;

    private static readonly ConcurrentDictionary<string, Plan> Known = new();

    /// <summary>
    /// The declaration of a problem that no generator has read. Its frequent like terms are stacked, if a plan can take that.
    /// </summary>
    public static Declaration Declare(Node problem)
    {
        try
        {
            if (Repetition.FrequentTerms(problem) is not { Length: > 0 } frequent) return new Declaration(problem);

            var stacked = new Declaration(problem, frequent);
            For(stacked, MethodShape.Of(stacked.Method));
            return stacked;
        }
        catch (PlanException)
        {
            return new Declaration(problem);
        }
    }

    public static Plan For(Declaration declaration, MethodShape method, Edition edition = Edition.Current)
    {
        string key = $"{declaration.Signature}{method.Signature} {(int)edition}";
        if (Known.TryGetValue(key, out Plan? plan)) return plan;
        if (Known.Count >= MostPlans) Known.Clear();
        return Known[key] = new Plan(declaration, method, edition);
    }
}
