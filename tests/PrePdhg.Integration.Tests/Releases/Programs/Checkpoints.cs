// "write" stops each solve early in a checkpoint, and prints the optimum of an unbroken one. "resume" prints what the checkpoint leads to.
// "reopen" takes the checkpoint of a finished solve, and shows that its x and z are used.
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

Tensor<double> picture = Noise(24, 30);
Tensor<double> matrix = Noise(12, 20);
var precise = new SolveOptions { Tolerance = 1e-8 };
if (args is ["reopen"])
{
    Solution<double> again = Works.DenoiseSolver(picture).Solve(new() { Start = Start.FromCheckpoint("finished.npz"), MaxIterations = 0 });
    double optimum = Works.DenoiseSolver(picture).Solve(precise).Objective;
    bool isOptimal = Math.Abs(again.Objective - optimum) < 1e-6 * optimum && Math.Abs(again.Bound - optimum) < 1e-6 * optimum;
    Console.WriteLine(isOptimal ? "picture: starts at its optimum" : $"picture: {again.Bound} to {again.Objective}, not {optimum}");
    return;
}

Run("picture", Works.DenoiseSolver(picture), precise);
Run("single", Works.Denoise(picture).Interpret<float>(), new SolveOptions { Tolerance = 1e-5 });
Run("admm", Works.Denoise(picture).By(Method.Admm()).Interpret(), precise);
Run("chain", Problem.Over(50).F(SquaredL2.Around(Noise(50))).G(Gradient1D >> L1).Interpret(), precise);
Run("lasso", Problem.Over(20).F(L1).Smooth(Matrix(matrix) >> SquaredL2.Around(Noise(12))).Interpret(), precise);
Run("program", Problem.Over(20).F(Linear(Noise(20)) + Box(-1, 1)).G(Matrix(matrix) >> Box(-1, 1)).Interpret(), precise);
if (args is ["write"]) Works.DenoiseSolver(picture).Solve(precise with { Checkpoint = "finished.npz" });

void Run<T>(string name, Solver<T> solver, SolveOptions options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    string file = name + ".npz";
    if (args is ["write"]) solver.Solve(options with { Checkpoint = file, MaxIterations = 5 });
    else options = options with { Start = Start.FromCheckpoint(file) };

    Solution<T> solution = solver.Solve(options);
    Console.WriteLine(FormattableString.Invariant($"{name}: {solution.Status} {solution.Objective:G4}"));
}

static Tensor<double> Noise(params nint[] shape)
{
    int count = shape.Aggregate(1, (product, length) => product * (int)length);
    return Tensor.Create(Enumerable.Range(0, count).Select(i => ((i * i * 7) + i) % 23 / 8.0 - 1.5).ToArray(), shape);
}

static partial class Works
{
    [GenerateSolver]
    public static Problem Denoise(Tensor<double> noisy) => Problem.Over(noisy.Lengths).F(2 * SquaredL2.Around(noisy)).G(Gradient2D >> L1);
}
