namespace PrePdhg.Engines;

/// <summary>Lends arrays to work that repeats for each new set of data. Until data has been replaced once, it keeps none.</summary>
internal sealed class Spares
{
    private readonly List<double[]> free = [];
    private List<double[]>? lent;

    /// <summary>Zeros, which may be used until the next <see cref="Recall"/>.</summary>
    public double[] Take(int length)
    {
        int place = free.Count - 1;
        while (place >= 0 && free[place].Length != length) place--;

        double[] array = place < 0 ? new double[length] : free[place];
        if (place >= 0)
        {
            free.RemoveAt(place);
            Array.Clear(array);
        }

        lent?.Add(array);
        return array;
    }

    public void Recall()
    {
        free.AddRange(lent ??= []);
        lent.Clear();
    }
}
