using System.Globalization;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Emit;

namespace PrePdhg.Jit;

/// <summary>
/// Has the generator's emitter write one class for a declaration. The user's pointwise functions are its type parameters, since they
/// may be private, or lie in an assembly that has no file.
/// </summary>
internal static class KernelSource
{
    public const string Holder = "Compiled";
    public const string Factory = "Bind";

    public static IEnumerable<Node> OwnFunctions(Declaration declaration) =>
        declaration.Nodes.Where(node => node.Definition is UserFunctionBlock);

    public static string[] Write(Declaration declaration, MethodShape method, bool isSingle)
    {
        Dictionary<int, string> parameters = OwnFunctions(declaration).Index()
            .ToDictionary(use => use.Item[0].Id, use => "TFunction" + use.Index.ToString(CultureInfo.InvariantCulture));
        string header =
            $"public static global::PrePdhg.Solver<{(isSingle ? "float" : "double")}> {Factory}(global::PrePdhg.Problem problem)";
        var factory = new Factory(Holder, header, Kernel: "Loops", isSingle, Update: null);
        var solver = new SolverInfo(Namespace: "", new([HeaderOf([.. parameters.Values])]), factory, Call: "problem", Simd: "Simd", new([]))
        {
            RepeatedTerms = new(
                [.. declaration.Clauses.Where(clause => clause.Definition is RepeatedClause).Select(each => each[0].Signature)]),
        };

        var code = new KernelCode(solver);
        code.Add(code.Write(declaration.Relabelled(node => parameters.GetValueOrDefault(node.Id)), method));
        return [.. new KernelWriter(solver, code).Files().Select(file => file.Text)];
    }

    private static string HeaderOf(string[] functions)
    {
        string constraints = string.Concat(functions.Select(function => $" where {function} : struct, global::PrePdhg.IPointwiseFunction"));
        return $"public static partial class {Holder}{(functions.Length == 0 ? "" : $"<{string.Join(", ", functions)}>")}{constraints}";
    }
}
