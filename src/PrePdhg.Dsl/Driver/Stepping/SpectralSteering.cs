using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Driver.Scaling;
using PrePdhg.Engines;

namespace PrePdhg.Driver.Stepping;

/// <summary>Steers a spectral metric. Each block has a step τ = 1/σ of its own, which is balanced apart from the others.</summary>
internal sealed class SpectralSteering<T> : Steering
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static double Knob(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text) : value;
    private static readonly double Relaxation = Knob("RHO", 1.7);
    private static readonly double FirstShare = Knob("FS", 0.1);
    private static readonly double FirstQ = Knob("FQ", 1);
    private static readonly double Bias = Knob("BI", 1);
    private static readonly double BiasQ = Knob("BQ", 1);

    private readonly Engine<T> engine;
    private readonly DualBlock?[] blocks;
    private readonly double[] lastCorrections;

    public SpectralSteering(Setup<T> setup, SpectralScheme scheme, LearnedSteps? learned)
        : base(scheme)
    {
        engine = setup.Engine;
        blocks = [.. scheme.OfTerms, .. scheme.Blocks.Where(block => block.Map is null)];
        lastCorrections = Each.Of(blocks.Length, _ => 1.0);
        engine.Bound[setup.Plan.Controls.Relaxation] = Relaxation;
        Begin(Each.Of(blocks.Length, block => FirstStep(setup, block)), learned);
        Advance();
    }

    public override bool Adapts => true;

    public override void Advance()
    {
        for (int i = 0; i < blocks.Length; i++)
        {
            if (blocks[i] is { } block) engine.Bound[block.Sigma] = 1 / Tau[i];
        }
    }

    public override void Restart(int iterations)
    {
        for (int i = 0; i < blocks.Length; i++)
        {
            if (blocks[i] is not { } block) continue;
            double primal = engine[block.PrimalMove];
            double dual = engine[block.DualMove] * Tau[i] * Tau[i];
            dual *= Math.Pow(block.Function.Modulus is null ? Bias : BiasQ, 2);

            // A dual that rests, as beside a bound that is never met, only holds x back.
            double asked = dual == 0 && primal > 0 ? 4 : Correction(primal / dual);
            Scale(i, Confirmed(asked, lastCorrections[i]));
            lastCorrections[i] = asked;
        }

        if (Environment.GetEnvironmentVariable("H") is not null) Console.WriteLine("      sigma " + string.Join(" ", Tau.Select(t => (1 / t).ToString("G3"))));
        Advance();
    }

    private double FirstStep(Setup<T> setup, int block)
    {
        Scales<T> scales = setup.Scales;
        Coupling[] terms = setup.Plan.Model.Terms;
        if (block == terms.Length) return Knob("FF", 1) * scales.X / scales.Pull;
        return (terms[block].G.Modulus is null ? FirstShare : FirstQ) * scales.Gains[block] * scales.X / scales.Z[block];
    }
}
