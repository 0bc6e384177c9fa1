using PrePdhg.Certificates.Auditing;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Certificates;

/// <summary>When a point is judged, which decides what its proof may cost.</summary>
internal enum Occasion
{
    /// <summary>The solve can go on, so a proof is only sought if it may end the solve.</summary>
    Running,

    /// <summary>The solve has ended, and the point only needs true figures.</summary>
    Stopped,

    /// <summary>The solve has run out of iterations or of progress, and has time to seek a bound.</summary>
    Exhausted,
}

/// <summary>How far the audit goes with a point.</summary>
internal enum Scrutiny
{
    None,

    /// <summary>It judges each row and column.</summary>
    Inspect,

    /// <summary>It also repairs the dual, if that may end the solve.</summary>
    Settle,

    /// <summary>It repairs the dual in any case.</summary>
    Repair,
}

/// <summary>Where a point's variables lie: in fields of the engine, or else end to end in an array.</summary>
internal readonly record struct Place(Field[] Fields, double[]? Values = null);

/// <summary>A point that an algorithm has reached, with the quick ways that its form allows to bound the optimum.</summary>
internal abstract class Candidate(Certifier certifier)
{
    /// <summary>What its algorithm has measured.</summary>
    public abstract Estimate Estimate { get; }

    /// <summary>Its last audit, if it has had one.</summary>
    public AuditedPoint? Audited { get; protected set; }

    /// <summary>All that is known of it, under the best bound so far.</summary>
    public Verdict Verdict => Audited is { } audited ? Rules.Assess(audited.Findings) : QuickVerdict;

    public Place Place => Audited is { } audited ? new Place([], audited.X) : OwnPlace;

    /// <summary>A repair of its dual may cost about as much as this many iterations.</summary>
    public abstract int Effort { get; }

    protected Certifier Certifier => certifier;

    protected StoppingRules Rules => certifier.Rules;

    /// <summary>What is known of it without an audit.</summary>
    protected abstract Verdict QuickVerdict { get; }

    protected abstract Place OwnPlace { get; }

    /// <summary>Offers the lower bounds that cost a few products.</summary>
    public abstract void FindQuickBounds(Occasion occasion, Action<double> offer);

    /// <summary>What is worth doing if those have not settled it.</summary>
    public abstract Scrutiny ScrutinyFor(Occasion occasion);

    /// <summary>Has the certifier inspect it.</summary>
    public abstract AuditedPoint Inspect();

    /// <summary>Has it judged as well as it can be, when there is no memory for an audit.</summary>
    public virtual void DoWithoutAudit()
    {
    }

    public virtual void Take(AuditedPoint audited) => Audited = audited;

    /// <summary>The duals of all terms, end to end; none if they are the engine's.</summary>
    public abstract double[]? ReadDuals();
}
