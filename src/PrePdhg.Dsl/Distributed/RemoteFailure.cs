namespace PrePdhg.Distributed;

/// <summary>Carries an exception's kind and message to the other ranks.</summary>
internal static class RemoteFailure
{
    public static string Describe(Exception error) => error switch
    {
        OperationCanceledException => 'C',
        ArgumentException => 'A',
        InvalidDataException => 'D',
        IOException => 'F',
        OutOfMemoryException => 'M',
        _ => 'X',
    } + error.Message;

    public static Exception Rebuild(string description, int rank)
    {
        string message = $"On rank {rank}: {description[1..]}";
        return description[0] switch
        {
            'C' => new OperationCanceledException(message),
            'A' => new ArgumentException(message),
            'D' => new InvalidDataException(message),
            'F' => new IOException(message),
            'M' => new InsufficientMemoryException(message),
            _ => new InvalidOperationException(message),
        };
    }
}
