namespace PrePdhg.Mpi.Tests;

/// <summary>A test that needs Debian's Open MPI and MPICH, which .ci/run installs.</summary>
internal sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute()
    {
        if (!File.Exists(LauncherOf("openmpi")) || !File.Exists(LauncherOf("mpich"))) Skip = "It needs Open MPI and MPICH.";
    }

    public static string LauncherOf(string kind) => $"/usr/bin/mpirun.{kind}";
}
