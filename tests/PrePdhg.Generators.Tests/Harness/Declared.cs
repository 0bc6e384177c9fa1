using System.Numerics;
using System.Numerics.Tensors;
using System.Reflection;
using System.Runtime.Intrinsics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Fused;

namespace PrePdhg.Generators.Tests;

/// <summary>A compiled type with a static <c>Problem Declare(Data)</c> and the solver generated for it.</summary>
internal sealed class Declared(Assembly assembly, string type)
{
    public bool HasSolver => Method("DeclareSolver") is not null;

    public bool IsSingle => Method("DeclareSolver").ReturnType == typeof(Solver<float>);

    public Problem Problem(Data data) => Call<Problem>("Declare", data);

    /// <summary>Wide loops can be asked for on any processor. Without AVX-512 the runtime emulates their vectors.</summary>
    public Solver<T> Solver<T>(Data data, bool narrow = false, bool wide = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> solver = Call<Solver<T>>("DeclareSolver", data);
        FusedEngine<T> engine = Assert.IsType<FusedEngine<T>>(solver.Setup.Engine);
        if (narrow) engine.Lanes = Vector<T>.Count;
        if (wide) engine.Lanes = Vector512<T>.Count;
        return solver;
    }

    public TResult Call<TResult>(string method, params object[] arguments) =>
        (TResult)Method(method).Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    private MethodInfo Method(string name) =>
        assembly.GetType(type, throwOnError: true).GetMethod(name, BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static);
}

/// <summary>Holds one solution to another.</summary>
internal static class Same
{
    /// <summary>Options under which a solve returns its last iterate after that many.</summary>
    public static SolveOptions Steps(int iterations, int threads = 1) =>
        new() { Tolerance = 0, MaxIterations = iterations, KeepBest = false, Threads = threads };

    public static double[] Entries<T>(Tensor<T> tensor)
        where T : INumberBase<T>
    {
        var flat = new T[tensor.FlattenedLength];
        tensor.FlattenTo(flat);
        return Array.ConvertAll(flat, double.CreateChecked);
    }

    /// <summary>The generated solver's iterates are the interpreter's.</summary>
    public static void Iterates(Solver<double> generated, Problem problem)
    {
        Solution<double> actual = generated.Solve(Steps(7));
        Assert.Equal(SolverEngine.Generated, actual.Engine);
        Within(1e-10, problem.Interpret().Solve(Steps(7)), actual, "generated");
    }

    /// <summary>Relative to the largest entry or to 1. Zero asks for the same bits.</summary>
    public static void Within<T>(double tolerance, Solution<T> expected, Solution<T> actual, string context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Assert.Equal(expected.Duals.Count, actual.Duals.Count);
        for (int i = 0; i < expected.Variables.Count; i++)
        {
            Within(tolerance, Entries(expected.Variables[i]), Entries(actual.Variables[i]), $"{context}: x{i}");
        }

        for (int i = 0; i < expected.Duals.Count; i++)
        {
            Within(tolerance, Entries(expected.Duals[i]), Entries(actual.Duals[i]), $"{context}: z{i}");
        }

        Within(tolerance, [expected.Objective], [actual.Objective], $"{context}: objective");
        Within(tolerance, [expected.Bound], [actual.Bound], $"{context}: bound");
    }

    public static void Within(double tolerance, double[] expected, double[] actual, string context)
    {
        Assert.Equal(expected.Length, actual.Length);
        double allowed = tolerance * expected.Where(double.IsFinite).Select(Math.Abs).Append(1).Max();
        for (int i = 0; i < expected.Length; i++)
        {
            bool agrees = BitConverter.DoubleToInt64Bits(expected[i]) == BitConverter.DoubleToInt64Bits(actual[i])
                || (tolerance > 0 && Math.Abs(expected[i] - actual[i]) <= allowed);
            if (!agrees || double.IsNaN(actual[i])) Assert.Fail($"{context}[{i}] is {actual[i]:R}, not {expected[i]:R}");
        }
    }
}
