namespace PrePdhg.Numerics.Maps;

/// <summary>Sees an operator's image go by, a part at a time.</summary>
internal interface IImageVisitor<T>
{
    /// <param name="start">Where the part lies in the image. It holds whole slices along the first axis.</param>
    /// <param name="part">Its entries, which may be changed.</param>
    void Visit(int start, Span<T> part);
}

/// <summary>A visitor that is a function.</summary>
internal sealed class ImageVisitor<T>(Action<int, Span<T>> visit) : IImageVisitor<T>
{
    public void Visit(int start, Span<T> part) => visit(start, part);
}
