namespace PrePdhg.Generators.Evaluation;

/// <summary>The declaration does not compile, or is being typed.</summary>
internal sealed class BrokenCodeException : Exception;

/// <summary>The path being followed ends in a throw, so it builds no problem.</summary>
internal sealed class ThrowingPathException : Exception;

/// <summary>Code that is only followed in case it is simple has met a choice that is made at run time.</summary>
internal sealed class UndecidedException : Exception;
