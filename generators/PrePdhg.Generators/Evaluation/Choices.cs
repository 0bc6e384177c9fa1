namespace PrePdhg.Generators.Evaluation;

/// <summary>Steers repeated readings of a declaration through every combination of its run-time choices.</summary>
internal sealed class Choices
{
    private readonly List<(int Taken, int Count)> path = [];
    private int depth;

    /// <summary>Which of that many ways the current reading goes.</summary>
    public int Pick(int count)
    {
        if (depth == path.Count) path.Add((0, count));
        return path[depth++].Taken;
    }

    /// <summary>Prepares the next reading, or says that none is left.</summary>
    public bool Next()
    {
        depth = 0;
        while (path.Count > 0)
        {
            (int taken, int count) = path[path.Count - 1];
            path.RemoveAt(path.Count - 1);
            if (taken + 1 == count) continue;
            path.Add((taken + 1, count));
            return true;
        }

        return false;
    }
}
