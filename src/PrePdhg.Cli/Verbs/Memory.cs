using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Verbs;

/// <summary>Refuses a size that a few bytes of input can ask for, before a matrix is built for it.</summary>
internal static class Memory
{
    /// <summary>Fewer arrays of the unknowns' size than any solver keeps.</summary>
    private const int FewestCopies = 4;

    /// <summary>An index and a value, in the matrix and again in the solver.</summary>
    private const int BytesPerEntry = 24;

    public static void Require(string subject, double unknowns, double matrixEntries)
    {
        double bytes = (unknowns * FewestCopies * sizeof(double)) + (matrixEntries * BytesPerEntry);
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw new InputException($"{subject} needs at least {bytes:N0} bytes of memory, and {available:N0} are available");
        }
    }
}
