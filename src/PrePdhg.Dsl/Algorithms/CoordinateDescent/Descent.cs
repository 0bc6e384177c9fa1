using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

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

    private readonly Coordinates coordinates;
    private readonly Loss loss;
    private readonly Team team;
    private readonly WorkingSet set;
    private readonly ModelSolver solver;
    private readonly double[] adjoint;
    private readonly double[] curvatures;
    private readonly double[] roots;
    private readonly double[] change;
    private double[] image;
    private double[] trial;
    private LocalModel? model;
    private int[] modelled = [];
    private double damping = FirstDamping;
    private double lossValue;

    /// <param name="coordinates">The coordinates.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="start">A point in the domain of f, which becomes <see cref="X"/>.</param>
    /// <param name="team">The threads.</param>
    public Descent(Coordinates coordinates, Loss loss, double[] start, Team team)
    {
        this.coordinates = coordinates;
        this.loss = loss;
        this.team = team;
        X = start;
        set = new WorkingSet(coordinates, start);
        solver = new ModelSolver(team);
        adjoint = new double[start.Length];
        image = new double[coordinates.Length];
        trial = new double[coordinates.Length];
        change = new double[coordinates.Length];
        curvatures = new double[coordinates.Length];
        roots = new double[coordinates.Length];
        Slopes = new double[coordinates.Length];
        if (start.AsSpan().ContainsAnyExcept(0)) coordinates.Combine(start, image, team);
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

    /// <summary>Whether a limit on the sweeps has changed the course of a round.</summary>
    public bool WasCutShort => solver.WasCutShort;

    /// <summary>What it is likely to take, by the last survey.</summary>
    public DescentSize Size => new(coordinates.Matrix, coordinates.IsRows, set.Restless);

    private double RoundCost => (2 * coordinates.Matrix.PassCost) + (2 * X.Length) + (LossCost * coordinates.Length);

    /// <summary>Call it when the loss itself has changed, and say whether its curvature has.</summary>
    public void Reread(bool isReshaped)
    {
        lossValue = loss.Read(image, Slopes, curvatures, damping);
        if (isReshaped) modelled = [];
    }

    /// <summary>Takes the gradient of all coordinates. A round needs it.</summary>
    public void Survey()
    {
        coordinates.Adjoint(Slopes, adjoint, team);
        Gap = set.Survey(X, adjoint, lossValue, Batch<double>.Sum(curvatures) / curvatures.Length);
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
        model!.Begin(members, X, adjoint);
        solver.Minimise(model, fine, RoundCost + (4 * model.Lines.PassCost), (mostSweeps, mostSpent - Spent));
        Spent += solver.Spent;
        Step(members);
        return solver.Sweeps;
    }

    /// <summary>Call it between rounds. What follows from the rest is worked out again.</summary>
    public void Persist(SolveState state)
    {
        state.Note(X);
        state.Note(image);
        state.Note(Slopes);
        state.Note(curvatures);
        state.Note(ref damping);
        state.Note(ref lossValue);
        set.Persist(state, X);
        solver.Persist(state);
        if (state.Pass(model is not null && modelled == set.Members && loss.IsQuadratic))
        {
            if (state.Reads) BuildModel(set.Members);
            model!.Persist(state, team);
        }

        if (state.Reads) Survey();
        Spent = state.Pass(Spent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildModel(int[] members)
    {
        // Only the memory of its lines is used again, and the rest must not stay alive beside the new model.
        WrittenMatrix? spare = model?.Lines;
        model = null;

        var functions = new ScalarFunction[members.Length];
        for (int k = 0; k < members.Length; k++) coordinates.Functions.Read(members[k], out functions[k]);
        for (int i = 0; i < roots.Length; i++) roots[i] = Math.Sqrt(curvatures[i]);
        model = new LocalModel(coordinates.Pick(members, roots, spare, team), functions);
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
            promise += step * adjoint[members[k]];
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
    private double Towards(int k, double from, double share) =>
        share == 1 ? model!.X[k] : model!.Functions[k].Confine(from + (share * (model.X[k] - from)));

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
