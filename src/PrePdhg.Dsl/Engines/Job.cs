using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Tiles;

namespace PrePdhg.Engines;

/// <summary>A routine in an engine's queue.</summary>
/// <param name="Routine">The routine.</param>
/// <param name="Region">Where it runs; none for the whole grid. It must not change until it has run.</param>
internal readonly record struct Job(Routine Routine, Region? Region)
{
    /// <summary>What must be done in the halo first.</summary>
    public Stage? Rest => Region is null ? null : Routine.AtRest;
}
