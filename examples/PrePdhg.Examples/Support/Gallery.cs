using PrePdhg.IO;

namespace PrePdhg.Examples;

internal static class Gallery
{
    private const int Gap = 8;
    private const int Side = 256;

    /// <summary>Saves square pictures with values from 0 to 1 side by side, if GALLERY names a folder.</summary>
    public static void Show(string name, int size, params IEnumerable<double>[] panels)
    {
        if (Environment.GetEnvironmentVariable("GALLERY") is not { Length: > 0 } folder) return;

        int zoom = Math.Max(Side / size, 1);
        int side = zoom * size;
        int width = (panels.Length * (side + Gap)) - Gap;
        double[] sheet = [.. Enumerable.Repeat(1.0, side * width)];
        foreach ((int place, double[] panel) in panels.Select(panel => panel.ToArray()).Index())
        {
            for (int point = 0; point < side * side; point++)
            {
                (int row, int column) = Math.DivRem(point, side);
                sheet[(row * width) + (place * (side + Gap)) + column] = Math.Round(255 * panel[(row / zoom * size) + (column / zoom)]) / 255;
            }
        }

        Directory.CreateDirectory(folder);
        ArrayFile.Save(Path.Join(folder, $"{name}.png"), Tensor.Create(sheet, [side, width]));
    }
}
