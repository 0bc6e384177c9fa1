using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>Says from the blocks' properties whether a model suits a spectral metric, and which of its terms that takes exactly.</summary>
internal sealed class SpectralSplit
{
    private readonly Coupling[] blurs;

    private SpectralSplit(ProblemModel model)
    {
        blurs = Array.FindAll(model.Terms, term => term.Map.Smooths);
        Framed = blurs is [var only] && IsFramed(only.Map) ? only : null;
        IsPeriodic = blurs.Length > 0 && blurs.All(term => Core(term).FirstOrDefault() is Opaque { Spectrum: Spectrum.Fourier });
    }

    /// <summary>Whether the basis is the FFT, and not the DCT.</summary>
    public bool IsPeriodic { get; }

    /// <summary>The term whose blur lies behind an orthogonal transform, as when x holds wavelet coefficients.</summary>
    public Coupling? Framed { get; }

    /// <summary>The terms whose operator may or may not have a useful spectrum.</summary>
    public Coupling[] Doubted { get; private init; } = [];

    /// <summary>None if the model does not suit.</summary>
    public static SpectralSplit? Of(ProblemModel model)
    {
        if (model.Variables.Length > 1 || model.HasExplicitMetrics) return null;
        var split = new SpectralSplit(model);
        if (split.blurs.Length > 0 || model.Terms.Any(split.IsExact)) return split;

        // The gradient shows that x is a picture, whose frequencies mean something.
        if (!model.Terms.Any(term => term.Map.GradientRank > 1)) return null;
        // A ball around the data cannot be swept or pipelined, and then a DCT costs little more than a step that gains far less.
        IEnumerable<Function> onX = model.Terms.Where(term => term.Map.Multiple is not null)
            .Select(term => term.G)
            .Append(model.Variables[0].F);
        if (model.Terms.All(term => term.Map.IsLocal) && onX.Any(function => function.Pieces[0].Atom is EuclideanAtom)) return split;

        Coupling[] doubted = Array.FindAll(model.Terms, term =>
            term.Map.Expression.Parts.Any(part => part is Opaque { Spectrum: Spectrum.Unknown }));
        bool areQuadratic = doubted.Length > 0 && doubted.All(term => term.G.Pieces.All(piece => piece.IsQuadratic && piece.IsCurved));
        return areQuadratic ? new SpectralSplit(model) { Doubted = doubted } : null;
    }

    /// <summary>Whether the term is a quadratic behind fast transforms, whose Hessian the basis diagonalises.</summary>
    public bool IsExact(Coupling term)
    {
        if (term.Map.IsLocal || !term.G.IsRoundQuadratic || term.G.Modulus is null) return false;

        // Orthogonal transforms at the end leave AᵀA as it is.
        Linear[] core = [.. Enumerable.Reverse(Core(term)).SkipWhile(part => part is Opaque { Spectrum: Spectrum.Orthogonal })];
        return core.Length == 0 || (IsPeriodic && core.All(part => part is Opaque { Spectrum: Spectrum.Fourier }));
    }

    private static bool IsFramed(LinearMap map) => map.Factors is [Opaque { Spectrum: Spectrum.Orthogonal }, Opaque { Spectrum: Spectrum.Fourier or Spectrum.Smoothing }, ..]
        && !map.Expression.Parts.Any(part => part is Summed);

    private Linear[] Core(Coupling term) => [.. term.Map.Factors.Skip(term == Framed ? 1 : 0)];
}
