using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines.Calls;

/// <summary>The whole-array calls of an engine, as far as they do not depend on its precision.</summary>
internal interface ICalls
{
    /// <summary>The method's D, on all of x and z.</summary>
    FlatOperator<double>? RelaxationMatrix { get; set; }

    /// <summary>How each linear system met so far is solved.</summary>
    IEnumerable<string> Solvers { get; }

    /// <summary>Checks the data of a whole-array function, and copies it.</summary>
    void Bind(WholeAtom atom);

    /// <summary>Whether the data makes a spectral metric better than a diagonal one.</summary>
    bool Pays(SpectralMetric metric);

    /// <summary>Sets up the linear systems of the calls so far. That may probe an operator, which an iteration could not abandon.</summary>
    void PrepareSystems();

    /// <summary>Drops what calls have kept from their last use.</summary>
    void Forget();
}
