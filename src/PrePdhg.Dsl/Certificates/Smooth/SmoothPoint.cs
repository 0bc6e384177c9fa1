using PrePdhg.Certificates.Auditing;

namespace PrePdhg.Certificates.Smooth;

/// <summary>A point of a <see cref="SmoothProblem"/>, with the gradient of g as its dual.</summary>
/// <param name="certifier">That of the solve.</param>
/// <param name="x">The point, which is in the domain of f.</param>
/// <param name="z">The gradient.</param>
/// <param name="estimate">What its algorithm says of it.</param>
internal sealed class SmoothPoint(Certifier certifier, double[] x, double[] z, Estimate estimate) : Candidate(certifier)
{
    /// <summary>The way to a quick bound, while the loss is still expanded here.</summary>
    public SmoothGap? Gap { get; init; }

    /// <summary>Whether its method can do little better, so that it is worth an audit in any case.</summary>
    public bool IsFinal { get; init; }

    public override Estimate Estimate => estimate;

    public override int Effort => 500;

    protected override Place OwnPlace => new([], x);

    protected override Verdict QuickVerdict => Rules.Assess(estimate with { MeetsConstraints = !IsRounded }, canCertify: true);

    // The answer is judged as it will be returned, which takes the audit.
    private bool IsRounded => Certifier.Problem.Bound.Precision.IsSingle;

    public override void FindQuickBounds(Occasion occasion, Action<double> offer)
    {
        bool mayProve = occasion == Occasion.Running && Certifier.Problem.Exact.Rounding == 0;
        if (mayProve && Gap is not null) offer(Gap.BoundBelow(estimate.Objective));
    }

    public override Scrutiny ScrutinyFor(Occasion occasion) => occasion switch
    {
        Occasion.Running => IsFinal || (IsRounded && Gap is not null) ? Scrutiny.Settle : Scrutiny.None,
        Occasion.Exhausted => Scrutiny.Repair,
        _ => IsRounded ? Scrutiny.Inspect : Scrutiny.None,
    };

    public override AuditedPoint Inspect() => Certifier.Inspect(x, [.. new double[x.Length], .. z]);

    public override double[] ReadDuals() => z;
}
