namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>Tables that say in which slot of a buffer each sample of a line lies.</summary>
internal static class Permutations
{
    public static int[] Identity(int length)
    {
        int[] slots = new int[length];
        for (int j = 0; j < length; j++) slots[j] = j;
        return slots;
    }
}
