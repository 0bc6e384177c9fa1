using System.Numerics;

namespace PrePdhg.IO.Plotting;

/// <summary>Sets text in <see cref="Glyphs"/>, with capitals <paramref name="size"/> pixels high.</summary>
internal sealed class StrokeFont(float size, float thickness, Vector3 colour)
{
    private const float CapitalHeight = 8;
    private const float LetterGap = 2;
    private const float SpaceWidth = 2;
    private const int CurveSteps = 6;

    private static readonly Dictionary<char, Vector2[][]> Outlines =
        Glyphs.Strokes.ToDictionary(glyph => glyph.Key, glyph => glyph.Value.Split('|').Select(Flatten).ToArray());

    private float Unit => size / CapitalHeight;

    public float Measure(string text) => text.Sum(Advance);

    /// <summary>Cuts text that is too wide, ending it with dots.</summary>
    public string Fit(string text, float width)
    {
        if (Measure(text) <= width)
        {
            return text;
        }

        float used = Measure("...");
        return string.Concat(text.TakeWhile(letter => (used += Advance(letter)) <= width)) + "...";
    }

    /// <summary>
    /// Draws text whose baseline passes through the anchor, which is at its start for an alignment of 0 and its end for 1.
    /// </summary>
    public void Draw(Canvas canvas, string text, Vector2 anchor, float alignment, bool upwards = false)
    {
        (Vector2 forward, Vector2 down) = upwards ? (-Vector2.UnitY, Vector2.UnitX) : (Vector2.UnitX, Vector2.UnitY);

        // Letters start on whole pixels, which keeps their stems sharp.
        Vector2 pen = Vector2.Round(anchor - forward * alignment * Measure(text));
        foreach (char letter in text)
        {
            Vector2 Place(Vector2 point) => pen + Unit * (forward * point.X + down * (point.Y - CapitalHeight));
            foreach (Vector2[] stroke in Outline(letter))
            {
                canvas.Stroke(Array.ConvertAll(stroke, Place), stroke.Length == 1 ? thickness * 1.6f : thickness, colour);
            }

            pen += forward * Advance(letter);
        }
    }

    private static Vector2[][] Outline(char letter) => char.IsWhiteSpace(letter) ? [] : Outlines.GetValueOrDefault(letter, Outlines['?']);

    private static Vector2[] Flatten(string stroke)
    {
        (Vector2 Point, bool IsControl)[] nodes =
            [.. stroke.Split(' ').Select(node => (new Vector2(Digit(node[^2]), Digit(node[^1])), node[0] == '~'))];
        List<Vector2> points = [];
        for (int index = 0; index < nodes.Length; index++)
        {
            (Vector2 point, bool isControl) = nodes[index];
            if (!isControl)
            {
                points.Add(point);
                continue;
            }

            // Between two control points the curve passes through their midpoint.
            Vector2 start = points[^1];
            Vector2 end = Vector2.Lerp(nodes[index + 1].Point, point, nodes[index + 1].IsControl ? 0.5f : 0);
            for (int step = 1; step <= CurveSteps; step++)
            {
                float part = (float)step / CurveSteps;
                points.Add(Vector2.Lerp(Vector2.Lerp(start, point, part), Vector2.Lerp(point, end, part), part));
            }
        }

        return [.. points];
    }

    private static int Digit(char hexadecimal) => char.IsAsciiDigit(hexadecimal) ? hexadecimal - '0' : hexadecimal - 'a' + 10;

    private float Advance(char letter)
    {
        float width = Outline(letter).SelectMany(stroke => stroke).Select(point => point.X).DefaultIfEmpty(SpaceWidth).Max();
        return MathF.Round((width + LetterGap) * Unit + thickness - 1);
    }
}
