using System.Collections.Concurrent;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Engines;

/// <summary>Plans for the structures met so far. They hold no data, so solvers share them.</summary>
internal static class Plans
{
    private const int MostPlans = 256;

    private static readonly ConcurrentDictionary<string, Plan> Known = new();

    public static Plan For(Declaration declaration, MethodShape method)
    {
        string key = declaration.Signature + method.Signature;
        if (Known.TryGetValue(key, out Plan? plan)) return plan;
        if (Known.Count >= MostPlans) Known.Clear();
        return Known[key] = new Plan(declaration, method);
    }
}
