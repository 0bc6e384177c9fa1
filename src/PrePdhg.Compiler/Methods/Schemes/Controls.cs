using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes;

/// <summary>The scalars by which the driver steers a method. Each method reads those it has a use for.</summary>
internal sealed class Controls(Storage storage, int variables, int terms)
{
    /// <summary>τᵢ: term i adds Pᵢ/τᵢ to M1. ADMM's λ and PDFP's γ are the first.</summary>
    public Scalar[] Tau { get; } = Numbered(storage, "tau", Math.Max(terms, 1));

    /// <summary>tᵢ: term i's block of M2 is tᵢQᵢ. It equals τᵢ unless a method sets the two steps apart.</summary>
    public Scalar[] DualTau { get; } = Numbered(storage, "dualTau", Math.Max(terms, 1));

    /// <summary>The Pᵢ of a term whose block of M2 the user fixed.</summary>
    public Scalar[] Demand { get; } = Numbered(storage, "demand", terms);

    public Scalar Extrapolation { get; } = storage.Control("theta");

    public Scalar Relaxation { get; } = storage.Control("relaxation");

    /// <summary>The weight of the anchor in Halpern's iteration.</summary>
    public Scalar AnchorWeight { get; } = storage.Control("pull");

    public Scalar Sweeps { get; } = storage.Control("sweeps");

    /// <summary>The factor by which a sweep overshoots, as in successive over-relaxation.</summary>
    public Scalar Overshoot { get; } = storage.Control("omega");

    /// <summary>The share of its way since the last mark that x goes back.</summary>
    public Scalar Rewinding { get; } = storage.Control("rewinding");

    /// <summary>What z is scaled by when the bound is measured.</summary>
    public Scalar Shrink { get; } = storage.Control("shrink");

    /// <summary>The steps of the proxes that stand in for unknown conjugates: f's first, then each g's.</summary>
    public Scalar[] Probe { get; } = Numbered(storage, "probe", terms + 1);

    /// <summary>Past this size a bound counts as infinite when the dual is priced: for f first, then for each g.</summary>
    public Scalar[] Horizon { get; } = Numbered(storage, "horizon", terms + 1);

    /// <summary>How far an entry of the argument usually moves: for f first, then for each g.</summary>
    public Scalar[] Usual { get; } = Numbered(storage, "usual", terms + 1);

    /// <summary>Where each variable starts in the entries for which its f has no favourite.</summary>
    public Scalar[] Level { get; } = Numbered(storage, "level", variables);

    /// <summary>How far a linear cost may take the start towards a bound.</summary>
    public Scalar Stride { get; } = storage.Control("stride");

    /// <summary>The newest iterate's share of the running average.</summary>
    public Scalar Share { get; } = storage.Control("share");

    private static Scalar[] Numbered(Storage storage, string name, int count) =>
        Each.Of(count, i => storage.Control(count == 1 ? name : $"{name}{i + 1}"));
}
