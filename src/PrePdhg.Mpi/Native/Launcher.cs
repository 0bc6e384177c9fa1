using System.Globalization;

namespace PrePdhg.Mpi.Native;

/// <summary>What mpirun, or a scheduler in its place, has put in the environment.</summary>
internal static class Launcher
{
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "msmpi.dll"];

    public static int Rank => Number("OMPI_COMM_WORLD_RANK") ?? Number("PMI_RANK") ?? Number("PMIX_RANK") ?? 0;

    public static int? Size => Number("OMPI_COMM_WORLD_SIZE") ?? Number("PMI_SIZE");

    /// <summary>The libraries to try, in order.</summary>
    public static string[] Libraries =>
        Environment.GetEnvironmentVariable("PREPDHG_MPI") is { Length: > 0 } named ? [named]
        : Number("OMPI_COMM_WORLD_SIZE") is not null ? OpenMpi
        : Number("PMI_SIZE") is not null ? Mpich
        : [.. OpenMpi, .. Mpich];

    private static int? Number(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int number) ? number : null;
}
