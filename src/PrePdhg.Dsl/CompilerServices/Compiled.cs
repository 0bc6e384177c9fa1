using System.ComponentModel;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: ties the loops of a plan to their compiled bodies.</summary>
/// <param name="fingerprint">Identifies the plan.</param>
/// <param name="bodies">For each loop of the plan, the number of its body.</param>
/// <param name="names">What the source calls the declaration's arguments, as <c>place=name</c> separated by semicolons.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Compiled(long fingerprint, int[] bodies, string names)
{
    /// <summary>For code that release 1.0.0 generated.</summary>
    public Compiled(int fingerprint, int[] bodies, string names)
        : this((long)fingerprint, bodies, names)
    {
    }

    internal long Fingerprint { get; } = fingerprint;

    internal int[] Bodies { get; } = bodies;

    internal string Names { get; } = names;
}
