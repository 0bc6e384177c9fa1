namespace PrePdhg.Blocks.Functions;

/// <summary>What a function can be made of, if the interior-point method is to take it.</summary>
internal enum ConicKind
{
    /// <summary>The entries are not negative, and sum to the number.</summary>
    Simplex,

    /// <summary>The first entry is at least the Euclidean norm of the others.</summary>
    Cone,

    /// <summary>Their Euclidean norm is at most the number.</summary>
    Ball,

    /// <summary>The number times their Euclidean norm.</summary>
    Norm,

    /// <summary>The number times the logarithm of the sum of their exponentials.</summary>
    LogSumExp,
}

/// <summary>One summand of a function. The parts of a function are of one kind, and each entry is in one of them.</summary>
internal sealed record ConicPart(ConicKind Kind, int[] Entries, double Number);
