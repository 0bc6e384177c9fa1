using System.CommandLine;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Plotting;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

internal sealed class DemoVerb() : Verb("demo", "Draws a picture, adds noise and removes it again. It needs no data.", "-o demo")
{
    private const int Height = 400;
    private const int Width = 640;
    private const double SpoiltShare = 0.2;
    private const double Lambda = 1.3;

    private readonly Option<string> output = Declare.Output("Where before.png, after.png and convergence.png go. Default: demo.", "FOLDER");

    protected override Argument[] Inputs => [];

    protected override Option[] Options => [output];

    protected override Job Prepare(Session session)
    {
        string folder = session.Given.Text(output) ?? "demo";
        CreateFolder(folder);
        OutputFile? before =
            session.Outputs.Reserve(Path.Join(folder, "before.png")), after = session.Outputs.Reserve(Path.Join(folder, "after.png"));
        session.Plot ??= session.Outputs.Reserve(Path.Join(folder, "convergence.png"));

        NumericArray clean = Landscape.Draw(Height, Width);
        var random = new Random(1);
        NumericArray noisy = clean with
        {
            Values = Array.ConvertAll(clean.Values, value => random.NextDouble() < SpoiltShare ? random.Next(2) : value),
        };

        void Save(double[] u)
        {
            session.Outputs.Save(before, noisy);
            session.Outputs.Save(after, noisy with { Values = u });
            session.Remark($"Salt and pepper spoilt {100 * SpoiltShare:F0}% of a {Width} x {Height} picture. TV-L1 denoising took its PSNR from {Psnr(noisy.Values, clean.Values):F1} dB to {Psnr(u, clean.Values):F1} dB.");
            session.Remark($"Try a picture of your own: prepdhg denoise noisy.png --lambda {Lambda} -o clean.png");
        }

        return new Job(
            () => DenoiseModels.Plane(
                Tensors.Wrap(noisy.Values, noisy.Lengths),
                Lambda,
                Fidelity.L1,
                TotalVariation.Anisotropic,
                session.Settings.Method),
            Save);
    }

    private static double Psnr(double[] picture, double[] clean)
    {
        double squares = 0;
        for (int index = 0; index < clean.Length; index++) squares += (picture[index] - clean[index]) * (picture[index] - clean[index]);
        return -10 * Math.Log10(squares / clean.Length);
    }

    private static void CreateFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{folder}: the folder cannot be made: {Messages.Of(error)}");
        }
    }
}
