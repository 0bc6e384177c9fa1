using System.CommandLine;
using PrePdhg.Cli.Running;
using PrePdhg.Cli.Verbs;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Options;

/// <summary>Turns the options of a scan and the shape of its sinogram into a <see cref="ScanGeometry"/>.</summary>
internal sealed class GeometryOptions
{
    private readonly Option<string> geometry = Declare.Choice("--geometry", "Default: fan.", "fan", "parallel", "cone");
    private readonly Option<string> angles =
        Declare.Value("--angles", "LIST|FILE", "Degrees, such as 0,45,90. Default: evenly over 180 (parallel) or 360.");
    private readonly Option<string> center =
        Declare.Value("--center", "C", "The ray, counted from 0, that meets the axis of rotation. Default: the middle one.");
    private readonly Option<string> pitch =
        Declare.Value("--pitch", "P", "Between rays on the detector, in pixels. Default: 1 (parallel), or what spans the image.");
    private readonly Option<string> source =
        Declare.Value("--source-distance", "D", "From the source to the axis, in pixels. Default: twice the size.");
    private readonly Option<string> distance = Declare.Value("--detector-distance", "D", "From the axis on to the detector. Default: 0.");
    private readonly Option<string> detector = Declare.Choice("--detector", "The shape of a fan's detector. Default: arc.", "arc", "flat");
    private readonly Option<string> slices =
        Declare.Value("--slices", "N", "The slices of a cone beam's volume. Default: what the detector covers.");

    public Option[] All => [geometry, angles, center, pitch, source, distance, detector, slices];

    public Option<string> Layout { get; } = Declare.Choice(
        "--layout",
        "A stack is [rows, angles, rays] as sinograms, and [angles, rows, rays] as projections. radon is scikit-image's [rays, angles]. Default: sinograms.",
        "sinograms",
        "projections",
        "radon");

    public bool IsRadon(Given given) => given.Choice(Layout) == "radon";

    public bool IsCone(Given given) => KindOf(given) == "cone";

    /// <summary>
    /// The scan of an image with this side, whose sinogram is [views, rays] or [rows, views, rays], and its matrix if
    /// <see cref="Projectors"/> has that.
    /// </summary>
    public (ScanGeometry Scan, SparseMatrix? Matrix) Read(Session session, int size, int[] sinogram, string name)
    {
        Given given = session.Given;
        string kind = KindOf(given);
        Option[] unused = kind switch { "parallel" => [source, distance, detector, slices], "fan" => [slices], _ => [detector] };
        if (Array.Find(unused, given.Has) is { } option) throw new InputException($"--geometry {kind} does not use {option.Name}");

        double[] degrees = DegreesOf(session, sinogram, name);
        return (ScanOf(given, size, sinogram, degrees, name), MatrixOf(given, size, sinogram, degrees));
    }

    private string KindOf(Given given) => IsRadon(given) && !given.Has(geometry) ? "parallel" : given.Choice(geometry);

    private ScanGeometry ScanOf(Given given, int size, int[] sinogram, double[] degrees, string name)
    {
        string kind = KindOf(given);
        int rays = sinogram[^1];
        double? axis =
            given.Number(center, value => value >= -0.5 && value <= rays - 0.5, $"from 0 to {rays - 1}, since {name} has {rays} rays");
        if (IsRadon(given)) axis ??= rays / 2;
        if (kind == "parallel") return ScanGeometry.Parallel(size, degrees, rays, given.Positive(pitch) ?? 1, axis);

        double beyond = given.NonNegative(distance) ?? 0;
        if (kind == "fan")
        {
            return ScanGeometry.Fan(
                size,
                degrees,
                rays,
                given.Positive(pitch),
                axis,
                given.Positive(source),
                beyond,
                given.Choice(detector) == "flat");
        }

        if (sinogram.Length != 3)
        {
            throw new InputException($"{name} is of shape {Shapes.Describe(sinogram)}, but a cone beam needs [rows, angles, rays]");
        }

        return ScanGeometry.Cone(
            size,
            degrees,
            rays,
            sinogram[0],
            given.Integer(slices, 1),
            given.Positive(pitch),
            axis,
            given.Positive(source),
            beyond);
    }

    private SparseMatrix? MatrixOf(Given given, int size, int[] sinogram, double[] degrees)
    {
        if (sinogram is not [_, int rays] || IsRadon(given) || All.Except([geometry, angles]).Any(given.Has)) return null;
        return KindOf(given) == "fan" ? Projectors.FanBeam(size, degrees, rays) : Projectors.ParallelBeam(size, degrees, rays);
    }

    private double[] DegreesOf(Session session, int[] sinogram, string name)
    {
        Given given = session.Given;
        int views = sinogram[^2];
        double turn = KindOf(given) == "parallel" ? 180 : 360;
        double[] degrees = ReadAngles(session) ?? [.. Enumerable.Range(0, views).Select(view => view * turn / views)];
        if (degrees.Length == views) return degrees;

        string hint = sinogram.Length == 3 && sinogram[0] == degrees.Length ? "; --layout says which axis has the angles"
            : sinogram is [_, int columns] && columns == degrees.Length ? "; for scikit-image's radon, with a column for each angle, add --layout radon"
            : "";
        throw new InputException(
            $"--angles gives {degrees.Length} angles, but {name} has {views} {(sinogram.Length == 2 ? "rows" : "views")}{hint}");
    }

    private double[]? ReadAngles(Session session)
    {
        Given given = session.Given;
        if (given.Text(angles) is not { } text) return null;
        if (Given.ParseList(text) is { } list) return list;
        if (!Path.Exists(text)) throw given.Refusal(angles, "a list such as 0,45,90, or a file that exists");
        NumericArray array = session.Inputs.Read(text);
        return Shapes.IsVector(array)
            ? array.Values
            : throw new InputException($"{text} is {Shapes.Describe(array)}; the angles must be one row or one column");
    }
}
