using System.Numerics;
using PrePdhg.IO.Files;

namespace PrePdhg.IO.Plotting;

/// <summary>A line chart, with its legend beside the plot so that it hides no data.</summary>
internal sealed class Chart
{
    private const int Width = 900;
    private const int Height = 560;
    private const int Top = 58;
    private const int Bottom = Height - 68;
    private const int LegendRow = 24;
    private const int LegendKey = 56;
    private const int WidestName = 220;
    private const float LineThickness = 2.2f;

    // Hues that stay apart for colour-blind readers.
    private static readonly Vector3[] LineColours =
        Array.ConvertAll([0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x332288, 0x555555], Canvas.Colour);

    private static readonly Vector3 Ink = Canvas.Colour(0x24292F);
    private static readonly Vector3 AxisColour = Canvas.Colour(0x6E7781);
    private static readonly StrokeFont TitleFont = new(16, 1.9f, Ink);
    private static readonly StrokeFont LabelFont = new(12, 1.3f, Ink);
    private static readonly StrokeFont TickFont = new(10, 1.15f, Canvas.Colour(0x424A53));

    private readonly Canvas canvas = new(Height, Width);
    private readonly Axis across;
    private readonly Axis up;
    private readonly float left;
    private readonly float right;

    private Chart(Axis across, Axis up, IReadOnlyList<Series> series)
    {
        this.across = across;
        this.up = up;
        float names = series.Select(line => Math.Min(LabelFont.Measure(line.Name), WidestName)).DefaultIfEmpty().Max();
        left = 56 + up.Ticks.Max(tick => TickFont.Measure(tick.Label));
        right = Width - (names > 0 ? LegendKey + names + 16 : 44);
    }

    /// <summary>Draws the series, skipping points that are not finite or, on a logarithmic axis, not positive.</summary>
    public static NumericArray Draw(string title, string xLabel, string yLabel, IReadOnlyList<Series> series, bool logX, bool logY)
    {
        (double X, double Y)[][] lines =
            [.. series.Select(line =>
                line.X.Zip(line.Y).Where(point => Axis.Shows(point.First, logX) && Axis.Shows(point.Second, logY)).ToArray())];
        IEnumerable<(double X, double Y)> points = lines.SelectMany(line => line);
        var chart = new Chart(new Axis(points.Select(point => point.X), logX), new Axis(points.Select(point => point.Y), logY), series);
        chart.DrawGrid();
        chart.DrawTicks();
        chart.DrawLabels(title, xLabel, yLabel);
        for (int index = 0; index < lines.Length; index++)
        {
            chart.DrawLine(lines[index], LineColours[index % LineColours.Length]);
        }

        chart.DrawLegend(series);
        return chart.canvas.ToArray();
    }

    private Vector2 At(double x, double y) => new(float.Lerp(left, right, (float)x), float.Lerp(Bottom, Top, (float)y));

    private Vector2 Snapped(double x, double y) => Vector2.Round(At(x, y));

    private void DrawGrid()
    {
        DrawRules(across.MinorTicks, up.MinorTicks, Canvas.Colour(0xF3F5F7));
        DrawRules(across.Ticks.Select(tick => tick.Fraction), up.Ticks.Select(tick => tick.Fraction), Canvas.Colour(0xDFE3E8));
        DrawRules([0], [0], AxisColour);
    }

    private void DrawRules(IEnumerable<double> xs, IEnumerable<double> ys, Vector3 colour)
    {
        canvas.Stroke(xs.Select(x => new[] { Snapped(x, 0), Snapped(x, 1) }), 1, colour);
        canvas.Stroke(ys.Select(y => new[] { Snapped(0, y), Snapped(1, y) }), 1, colour);
    }

    private void DrawTicks()
    {
        float room = (right - left) / (across.Ticks.Count - 1);
        int labelEvery = (int)Math.Ceiling((across.Ticks.Max(tick => TickFont.Measure(tick.Label)) + 12) / room);
        for (int index = 0; index < across.Ticks.Count; index++)
        {
            Vector2 foot = Snapped(across.Ticks[index].Fraction, 0);
            canvas.Stroke([foot, foot + new Vector2(0, 5)], 1, AxisColour);
            if (index % labelEvery == 0)
            {
                TickFont.Draw(canvas, across.Ticks[index].Label, foot + new Vector2(1, 22), 0.5f);
            }
        }

        foreach ((double fraction, string label) in up.Ticks)
        {
            Vector2 foot = Snapped(0, fraction);
            canvas.Stroke([foot, foot - new Vector2(5, 0)], 1, AxisColour);
            TickFont.Draw(canvas, label, foot + new Vector2(-8, 5), 1);
        }
    }

    private void DrawLabels(string title, string xLabel, string yLabel)
    {
        TitleFont.Draw(canvas, TitleFont.Fit(title, Width - left - 16), new Vector2(left, 36), 0);
        LabelFont.Draw(canvas, LabelFont.Fit(xLabel, right - left), new Vector2((left + right) / 2, Height - 18), 0.5f);
        LabelFont.Draw(canvas, LabelFont.Fit(yLabel, Bottom - Top), new Vector2(28, (Top + Bottom) / 2f), 0.5f, upwards: true);
    }

    private void DrawLine((double X, double Y)[] line, Vector3 colour)
    {
        Vector2[] points = Array.ConvertAll(line, point => At(across.Fraction(point.X), up.Fraction(point.Y)));
        bool isDot = points.All(point => Vector2.Distance(point, points[0]) < 1);
        canvas.Stroke(points, isDot ? 7 : LineThickness, colour);
    }

    private void DrawLegend(IReadOnlyList<Series> series)
    {
        float y = Top + 8;
        for (int index = 0; index < series.Count && y < Height - LegendRow; index++)
        {
            if (series[index].Name.Length > 0)
            {
                canvas.Stroke(
                    [new Vector2(right + 22, y), new Vector2(right + LegendKey - 10, y)], 3, LineColours[index % LineColours.Length]);
                LabelFont.Draw(canvas, LabelFont.Fit(series[index].Name, WidestName), new Vector2(right + LegendKey, y + 5), 0);
                y += LegendRow;
            }
        }
    }
}
