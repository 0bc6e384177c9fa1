namespace PrePdhg.IO.Files;

/// <summary>The metadata of one format.</summary>
/// <param name="Lengths">The shape that it describes, in the file's order.</param>
internal abstract record Origin(int[] Lengths);
