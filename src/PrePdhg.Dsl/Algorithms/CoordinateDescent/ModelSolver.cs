using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>Minimises local models. It takes each dearer step only once the cheaper one has spent what that would cost.</summary>
internal sealed class ModelSolver(Team team)
{
    /// <summary>A Gram matrix has at most this many lines.</summary>
    public const int LargestGram = 6000;

    /// <summary>Moves that have fallen to this share of the first are small enough to look at all coordinates again.</summary>
    private const double Coarse = 0.2;

    /// <summary>Conjugate gradients are for a factor that costs more than this many sweeps.</summary>
    private const double DearFactor = 100;

    /// <summary>They do no better than sweeps whose moves fall to this share of the last.</summary>
    private const double SlowPace = 0.5;

    /// <summary>They go no further than this share of the gradient, before sweeps correct the face.</summary>
    private const double GainOfGradients = 0.03;

    private const int SweepsBetweenGradients = 3;

    private const int FirstGradientSteps = 12;

    // What sweeps on lines took in earlier models is a forecast for this one.
    private double spentOnLines;
    private double sinceFace;
    private int sinceGradients;
    private double? gramCost;

    // The fewest lines whose Gram matrix had no room.
    private int refusedLines = LargestGram + 1;

    public int Sweeps { get; private set; }

    public double Spent { get; private set; }

    /// <summary>Whether the limit on the sweeps has ever made a difference.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>The memory of a Gram matrix of so many lines, and of the matrix and factor of a face.</summary>
    public static double BytesOfGram(double lines, double onFace) => sizeof(double) * ((lines * lines) + (2 * onFace * onFace));

    /// <param name="model">It has begun.</param>
    /// <param name="fine">The share of the first sweep's moves at which there is no use in going on.</param>
    /// <param name="overhead">What a new model costs. Short of that, it goes on beyond a coarse answer.</param>
    /// <param name="limits">The sweeps and the cost at which it stops in any case.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Minimise(LocalModel model, double fine, double overhead, (int Sweeps, double Cost) limits)
    {
        Sweeps = 0;
        Spent = 0;
        sinceFace = 0;
        sinceGradients = 0;
        gramCost = null;
        double first = 0;
        double last = double.PositiveInfinity;
        while (Sweeps < limits.Sweeps)
        {
            StopScope.Poll();
            double moved = Math.Sqrt(model.Sweep());
            if (Sweeps == 0) first = moved;
            Charge(model, 1);
            if (!(moved > fine * first) || (moved <= Coarse * first && Spent >= overhead) || Spent >= limits.Cost) break;

            double pace = moved / last;
            last = moved;
            bool hasJumped = TryFactor(model, limits.Cost) || TryGradients(model, pace, fine * first / moved, limits.Sweeps - Sweeps);
            if (hasJumped) last = double.PositiveInfinity;
        }

        WasCutShort |= Sweeps >= limits.Sweeps;
        model.End();
    }

    public void Persist(SolveState state) => state.Note(ref spentOnLines);

    private void Charge(LocalModel model, int sweeps)
    {
        Sweeps += sweeps;
        Spent += sweeps * model.SweepCost;
        sinceFace += sweeps * model.SweepCost;
        sinceGradients += sweeps;
        if (model.Gram is null) spentOnLines += sweeps * model.SweepCost;
    }

    private bool TryFactor(LocalModel model, double mostSpent)
    {
        if (model.Gram is null)
        {
            double ofFactor = Costs.OfCholesky(model.X.Length / 2.0);
            if (model.X.Length >= refusedLines || spentOnLines < ofFactor) return false;
            gramCost ??= model.Lines.GramCost;
            if (spentOnLines < gramCost + ofFactor) return false;
            if (!FreeMemory.Has(BytesOfGram(model.X.Length, model.X.Length)))
            {
                refusedLines = model.X.Length;
                return false;
            }

            model.FormGram(team);
            Spent += gramCost.Value;
        }

        if (sinceFace <= 0 || (Face.Unpinned(model) is var members && sinceFace < Costs.OfCholesky(members.Length))) return false;
        double cost = FaceSolve.Run(model, new Face(model, members), mostSpent - Spent);
        Spent += cost;
        sinceFace = Costs.OfCholesky(members.Length) - cost;
        return true;
    }

    // They get about what has been spent so far, since it is all lost if the face was wrong.
    private bool TryGradients(LocalModel model, double pace, double reduction, int sweepsAllowed)
    {
        bool isFactorDear = model.Gram is null && Costs.OfCholesky(model.X.Length) > DearFactor * model.SweepCost;
        if (!isFactorDear || pace < SlowPace || sinceGradients < SweepsBetweenGradients) return false;
        int wantedSteps = Math.Max(FirstGradientSteps, Sweeps);
        int mostSteps = Math.Min(wantedSteps, sweepsAllowed - FaceGradients.MostHalvings - 1);
        WasCutShort |= mostSteps < wantedSteps;
        if (mostSteps < 1) return false;
        int steps = FaceGradients.Run(model, new Face(model, Face.Unpinned(model)), Math.Max(reduction, GainOfGradients), mostSteps);
        Charge(model, steps);
        sinceGradients = 0;
        return true;
    }
}
