using System.Runtime.CompilerServices;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Driver.Separable.Sweeping;

/// <summary>
/// Minimises Σ fⱼ(xⱼ) + loss(Σ xⱼ · lineⱼ) in rounds. Each takes the gradient and curvature of the loss, minimises that model
/// over a working set, and shortens the step if the loss falls too little.
/// </summary>
internal sealed class Descent
{
    private const double FirstDamping = 1e-3;
    private const double LeastDamping = 1e-12;
    private const int MostHalvings = 40;

    /// <summary>A step must gain this share of what its slope promises.</summary>
    private const double EnoughGain = 0.01;

    /// <summary>What an entry of the loss costs to read.</summary>
    private const double LossCost = 15;

    private readonly Side side;
    private readonly Loss loss;
    private readonly Team team;
    private readonly WorkingSet set;
    private readonly ModelSolver solver;
    private readonly double[] pull;
    private readonly double[] curvatures;
    private readonly double[] roots;
    private readonly double[] change;
    private double[] image;
    private double[] trial;
    private LocalModel? model;
    private int[] modelled = [];
    private double damping = FirstDamping;
    private double lossValue;

    /// <param name="side">The coordinates.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="start">A point in the domain of f, which becomes <see cref="X"/>.</param>
    /// <param name="team">The threads.</param>
    public Descent(Side side, Loss loss, double[] start, Team team)
    {
        this.side = side;
        this.loss = loss;
        this.team = team;
        X = start;
        set = new WorkingSet(side, start);
        solver = new ModelSolver(team);
        pull = new double[start.Length];
        image = new double[side.Length];
        trial = new double[side.Length];
        change = new double[side.Length];
        curvatures = new double[side.Length];
        roots = new double[side.Length];
        Slopes = new double[side.Length];
        if (start.AsSpan().ContainsAnyExcept(0)) side.Combine(start, image, team);
        Reread(isReshaped: true);
        Survey();
    }

    public double[] X { get; }

    /// <summary>Of the loss.</summary>
    public double[] Slopes { get; }

    public double Value => set.Value + lossValue;

    /// <summary>An estimate, from the last survey.</summary>
    public double Gap { get; private set; }

    /// <summary>The <see cref="Costs"/> of its work so far.</summary>
    public double Spent { get; private set; }

    private double RoundCost => (2 * side.Matrix.PassCost) + (2 * X.Length) + (LossCost * side.Length);

    /// <summary>Call it when the loss itself has changed, and say whether its curvature has.</summary>
    public void Reread(bool isReshaped)
    {
        lossValue = loss.Read(image, Slopes, curvatures, damping);
        if (isReshaped) modelled = [];
    }

    /// <summary>Takes the gradient of all coordinates. A round needs it.</summary>
    public void Survey()
    {
        side.Pull(Slopes, pull, team);
        Gap = set.Survey(X, pull, lossValue, Batch<double>.Sum(curvatures) / curvatures.Length);
        Spent += RoundCost;
    }

    /// <summary>Gives the sweeps that it took.</summary>
    /// <param name="goal">A gap that is small enough.</param>
    /// <param name="mostSweeps">At least one.</param>
    /// <param name="mostSpent">A total cost at which it stops.</param>
    public int Round(double goal, int mostSweeps, double mostSpent)
    {
        set.Choose();
        int[] members = set.Members;
        if (members != modelled || !loss.IsQuadratic) BuildModel(members);

        // A model of a loss that is no quadratic is only good to about its own step.
        double fine = 0.3 * Math.Min(goal / Gap, 1);
        if (!loss.IsQuadratic) fine = Math.Max(fine, Math.Min(0.1, Math.Sqrt(Gap / Math.Abs(Value)) / 10));
        if (!set.IsComplete) fine = Math.Max(fine, 0.01);
        model!.Begin(members, X, pull);
        solver.Minimise(model, fine, RoundCost + (4 * model.Lines.PassCost), (mostSweeps, mostSpent - Spent));
        Spent += solver.Spent;
        Step(members);
        return solver.Sweeps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildModel(int[] members)
    {
        var functions = new Entry[members.Length];
        for (int k = 0; k < members.Length; k++) side.Functions.Read(members[k], out functions[k]);
        for (int i = 0; i < roots.Length; i++) roots[i] = Math.Sqrt(curvatures[i]);
        model = new LocalModel(side.Pick(members, roots, model?.Lines, team), functions);
        modelled = members;
        Spent += 6 * model.Lines.PassCost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(int[] members)
    {
        Array.Clear(change);
        double promise = 0;
        for (int k = 0; k < members.Length; k++)
        {
            double step = model!.X[k] - X[members[k]];
            if (step != 0) model.Lines.AddRow(k, step, change);
            promise += step * pull[members[k]];
        }

        promise += GainOfFunctions(members, 1);
        double before = lossValue;
        double share = 1;
        for (int halvings = 0; halvings < MostHalvings; halvings++, share /= 2)
        {
            // An entry without curvature is linear, and its place does not matter to the steps.
            for (int i = 0; i < trial.Length; i++) trial[i] = image[i] + (roots[i] > 0 ? share * change[i] / roots[i] : 0);
            lossValue = loss.Read(trial, Slopes, curvatures, damping);
            if (loss.IsQuadratic) break;

            double rounding = 1e-14 * (Math.Abs(before) + Math.Abs(set.Value));
            if (lossValue - before + GainOfFunctions(members, share) <= (EnoughGain * share * promise) + rounding) break;
        }

        damping = Math.Clamp(share == 1 ? damping / 10 : damping / share, LeastDamping, 1);
        (image, trial) = (trial, image);
        for (int k = 0; k < members.Length; k++)
        {
            int j = members[k];
            double target = Towards(k, X[j], share);
            if (target != X[j]) set.NoteMove(j, model!.Functions[k], X[j], target);
            X[j] = target;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Towards(int k, double from, double share) => share == 1 ? model!.X[k] : model!.Functions[k].Confine(from + (share * (model.X[k] - from)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GainOfFunctions(int[] members, double share)
    {
        double gain = 0;
        for (int k = 0; k < members.Length; k++)
        {
            double from = X[members[k]];
            gain += model!.Functions[k].Value(Towards(k, from, share)) - model.Functions[k].Value(from);
        }

        return gain;
    }
}
