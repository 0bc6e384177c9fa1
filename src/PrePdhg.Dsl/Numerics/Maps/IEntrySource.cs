namespace PrePdhg.Numerics.Maps;

/// <summary>An operator that keeps no matrix, but can list its entries in about the time that it takes to write them.</summary>
internal interface IEntrySource
{
    /// <summary>A bound on their count.</summary>
    double MostEntries { get; }

    SparseMatrix Entries();
}
