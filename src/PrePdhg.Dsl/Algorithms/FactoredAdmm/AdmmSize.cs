using PrePdhg.Certificates;
using PrePdhg.Certificates.Auditing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>What a turn of ADMM adds to the memory of the audit, which judges its points.</summary>
internal static class AdmmSize
{
    /// <summary>Its iteration has 8 over the rows of K, its penalties 2, and the points that it keeps 4.</summary>
    private const int RowArrays = 14;

    /// <summary>None if K is too large to be written out.</summary>
    public static MemoryUse? Of(CertificateSetup setup)
    {
        var k = new FactorSize(setup.Problem.Bound);
        if (!k.IsSmall && k.Entries > setup.Affordable.Entries) return null;

        // The audit has a factor of its own, which it counts if K is usually written out.
        double ofK = k.FactorBytes + (k.IsUsuallyWritten ? 0 : k.WrittenBytes + k.FactorBytes);
        return new MemoryUse(ofK + (RowArrays * sizeof(double) * k.Rows), "ADMM with a factored metric takes a turn") { NeedsAudit = true };
    }
}
