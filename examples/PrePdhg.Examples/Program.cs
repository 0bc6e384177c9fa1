using PrePdhg.Examples;

bool quick = args is [_, "--quick"];
var examples = new Dictionary<string, Func<bool>>
{
    ["inpainting"] = Inpainting.Run,
    ["tgv"] = Tgv.Run,
    ["poisson"] = PoissonDeblurring.Run,
    ["volume"] = Volume.Run,
    ["trend"] = TrendFiltering.Run,
    ["linear-program"] = LinearProgram.Run,
    ["custom-block"] = CustomBlock.Run,
    ["own-metric"] = OwnMetric.Run,
    ["sweep"] = LambdaSweep.Run,
    ["mri"] = Mri.Run,
    ["potts"] = Potts.Run,
    ["flow"] = OpticalFlow.Run,
    ["robust-pca"] = RobustPca.Run,
    ["super-resolution"] = SuperResolution.Run,
    ["video"] = Video.Run,
    ["toolbox"] = ToolboxAnswers.Run,
    ["deblurring"] = () => Deblurring.Run(quick),
    ["ct"] = () => ConstrainedCt.Run(iterations: quick ? 100 : 1500),
};

if ((args.Length != 1 && !quick) || !examples.TryGetValue(args[0], out Func<bool>? run))
{
    Console.Error.WriteLine($"Name one example, and add --quick to shorten the last two: {string.Join(", ", examples.Keys)}");
    return 2;
}

if (run()) return 0;
Console.Error.WriteLine("The result is wrong.");
return 1;
