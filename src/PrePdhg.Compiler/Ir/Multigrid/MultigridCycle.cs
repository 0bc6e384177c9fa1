namespace PrePdhg.Compiler.Ir.Multigrid;

/// <summary>Applies M⁻¹, one symmetric V-cycle for K, in place to a field like each variable. The numbers are K's weights.</summary>
internal sealed record MultigridCycle(MultigridSystem[] Systems) : Operation
{
    /// <summary>The row loops of all levels.</summary>
    public IEnumerable<Routine> Routines => Systems.SelectMany(system => system.Routines);

    public override bool IsPlain => true;

    public override bool TakesRows => true;
}
