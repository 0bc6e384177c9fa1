using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;

namespace PrePdhg.Generators.Reading;

/// <summary>
/// What reading one declaration gave. A node's origin is an index into <paramref name="Places"/>; the first is the method's name.
/// </summary>
internal sealed record DeclarationReading(SolverInfo? Solver, Finding? Finding, EquatableArray<Place> Places);
