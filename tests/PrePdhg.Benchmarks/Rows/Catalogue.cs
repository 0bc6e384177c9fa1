namespace PrePdhg.Benchmarks.Rows;

/// <summary>Every row, in the order of the report.</summary>
internal static class Catalogue
{
    private static readonly Row[] All =
    [
        new("kernel", "yardstick", YardstickRows.WarmAndFresh),
        new("kernel", "no-avx512", YardstickRows.WithoutAvx512),
        new("kernel", "interpreter", EngineRows.Interpreter),
        new("kernel", "threads", EngineRows.Threads),
        new("kernel", "single", EngineRows.SinglePrecision),
        new("declarations", "jit", DeclarationRows.Compiling),
        new("declarations", "like-terms", DeclarationRows.LikeTerms),
        new("peers", "opencv", PeerRows.OpenCv),
        new("peers", "scikit-image", PeerRows.ScikitImage),
        new("peers", "max-flow", CutRows.MaxFlow),
        new("peers", "transport", MethodRows.AutomaticTransport),
        new("peers", "scipy", PeerRows.SciPy),
        new("peers", "pdlp", PeerRows.OrTools),
        new("peers", "fft", PeerRows.Fft),
        new("matrices", "lasso", FitRows.Lasso),
        new("matrices", "logistic", FitRows.Logistic),
        new("matrices", "svm", FitRows.Svm),
        new("matrices", "median", FitRows.Median),
        new("matrices", "nnls", FitRows.NonNegative),
        new("matrices", "netlib", NetlibRows.Run),
        new("toolbox", "quadratic", QuadraticRows.Run),
        new("toolbox", "portfolio", ToolboxRows.Portfolio),
        new("toolbox", "cones", ToolboxRows.Cones),
        new("toolbox", "control", ToolboxRows.Control),
        new("toolbox", "multinomial", ToolboxRows.Multinomial),
        new("toolbox", "poisson", ToolboxRows.Poisson),
        new("toolbox", "specialists", ToolboxRows.Specialists),
        new("release", "pictures", ReleaseRows.Pictures),
        new("release", "signals", ReleaseRows.Signals),
        new("scale", "growth", ScaleRows.Growth),
        new("scale", "memory", ScaleRows.PeakMemory),
        new("scale", "small", ScaleRows.Small),
        new("scale", "concurrent", ScaleRows.Concurrent),
        new("scale", "cluster", ClusterRows.Run),
        new("imaging", "deblurring", ImagingRows.Deblurring),
        new("imaging", "ct", ImagingRows.Tomography),
        new("imaging", "large-scans", ImagingRows.LargeScans),
        new("imaging", "edges", ImagingRows.Edges),
        new("imaging", "mri", MriRows.Run),
        new("imaging", "auto-weight", AutoWeightRows.Run),
        new("imaging", "video", ReuseRows.Video),
        new("measured", "bead", MeasuredRows.Bead),
        new("measured", "brain", MeasuredRows.Brain),
        new("measured", "radial", MeasuredRows.Radial),
        new("measured", "sense-volume", MeasuredRows.Volume),
        new("textbook", "textbook-time", TextbookRows.Time),
        new("textbook", "textbook-memory", TextbookRows.Memory),
        new("textbook", "colour-tgv", TextbookRows.ColourVideoFrame),
        new("textbook", "textbook-release", MultigridRows.BesideRelease),
        new("textbook", "textbook-default", MultigridRows.AtDefaultTolerance),
        new("textbook", "textbook-growth", MultigridRows.Growth),
        new("factors", "stencils", FactorRows.Stencils),
        new("factors", "walk-lasso", FactorRows.WalkLasso),
        new("methods", "methods-tvl1", MethodRows.TvL1),
        new("methods", "methods-cut", MethodRows.Cut),
        new("methods", "methods-transport", MethodRows.Transport),
        new("methods", "methods-ct", MethodRows.Ct),
        new("automatic", "counts", AutomaticRows.Counts),
        new("automatic", "bounds", BoundRows.Repaired),
        new("automatic", "measuring", AutomaticRows.Measuring),
        new("automatic", "suite", SuiteRows.AgainstBestStep),
        new("automatic", "units", SuiteRows.ScaledData),
        new("automatic", "warm-start", AutomaticRows.WarmStart),
    ];

    public static Row[] Select(string[] names) => names.FirstOrDefault(name => !All.Any(row => Matches(row, name))) is { } unknown
        ? throw new ArgumentException($"{unknown} is no group or row, and paper runs on its own.\n{Describe()}")
        : [.. All.Where(row => names.Length == 0 || names.Any(name => Matches(row, name)))];

    public static string Describe() =>
        string.Join('\n', All.GroupBy(row => row.Group).Select(group => $"{group.Key}: {string.Join(' ', group.Select(row => row.Name))}"));

    private static bool Matches(Row row, string name) => row.Name == name || row.Group == name;
}
