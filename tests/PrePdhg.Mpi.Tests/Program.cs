using System.Diagnostics;

namespace PrePdhg.Mpi.Tests;

/// <summary>What mpirun starts: a user's program, which holds its slab of each answer to that of one process.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        using MpiWorld world = MpiWorld.Start();
        if (arguments is ["dies", string path]) return Die(world, path);

        var options = new SolveOptions { Tolerance = 1e-4, Threads = 1 };
        foreach (Case problem in arguments.Select(Case.Named))
        {
            Slab slab = world.SlabOf(problem.Slices);
            Solution<double> part = world.Distribute(() => problem.Of(slab), problem.Axis).Solve(options);
            world.Together(() => Bits.AssertPartOf(problem.Whole().Solve(options), part, problem, slab));
        }

        if (world.Rank == 0) Console.WriteLine($"{world.Size} ranks agree");
        return 0;
    }

    private static int Die(MpiWorld world, string path)
    {
        Case problem = Case.Named("TV-L1 volume");
        void Watch(SolveView view)
        {
            if (world.Rank == 1 && view.Progress.Iteration > 30) Process.GetCurrentProcess().Kill();
        }

        var options = new SolveOptions { Tolerance = 0, Checkpoint = path, CheckpointEvery = TimeSpan.Zero, Watch = Watch };
        return world.Distribute(() => problem.Of(world.SlabOf(problem.Slices))).Solve(options).Iterations;
    }
}
