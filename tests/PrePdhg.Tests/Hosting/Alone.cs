namespace PrePdhg.Tests.Hosting;

/// <summary>Tests that count the threads or the memory of the whole process run while no others do.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
