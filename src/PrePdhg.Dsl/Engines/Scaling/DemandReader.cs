using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines.Scaling;

/// <summary>Chooses the level that each variable starts at, and reads each function's <see cref="Demand"/> from there.</summary>
internal sealed class DemandReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A constant is an offset, and no part of the picture, if it leaves under this share of the data unexplained.</summary>
    private const double OffsetShare = 0.03;

    private readonly Engine<T> engine;
    private readonly Plan plan;
    private readonly ProblemModel model;
    private readonly DataProfile<T>[] f;
    private readonly DataProfile<T>[] g;

    public DemandReader(Engine<T> engine, Plan plan)
    {
        this.engine = engine;
        this.plan = plan;
        model = plan.Model;
        f = Array.ConvertAll(model.Variables, variable => DataProfile<T>.Of(engine, variable.F));
        g = Array.ConvertAll(model.Terms, term => DataProfile<T>.Of(engine, term.G));
        Levels = Array.ConvertAll(f, profile => profile.MeanFavourite);
    }

    private double[] Levels { get; }

    private IEnumerable<Function> Functions => model.Variables.Select(variable => variable.F).Concat(model.Terms.Select(term => term.G));

    public Demands Read()
    {
        Position start = Locate();
        for (int j = 0; j < f.Length; j++)
        {
            if (MayTakeOffset(j)) start = TryOffset(j, start);
        }

        var demands = new Demands(Levels, Each.Of(f.Length, j => OfVariable(j, start)), Each.Of(g.Length, i => OfTerm(i, start)));
        Publish();
        return demands;
    }

    private static double RootMeanSquare(double[] values) => values.Length == 0 ? 0 : Sums.Norm<double>(values) / Math.Sqrt(values.Length);

    private static bool HasTarget(Function function) => function.Pieces[0].Atom is WholeAtom { IsQuadratic: true };

    // A start that meets a term but for the rounding of a long sum says nothing of how far x has to move.
    private bool IsResidue(double distance, double image) => distance <= Math.Pow(engine.Bound.Precision.Epsilon, 0.75) * image;

    private bool HasData(int term) => g[term].HasFavourites || g[term].HasBox || HasTarget(model.Terms[term].G);

    // The projection on a set of all entries would move the start by more than any offset.
    private bool MayTakeOffset(int variable) =>
        !f[variable].HasFavourites && model.Variables[variable].F is not { IsWhole: true, HasDomain: true };

    private void Publish()
    {
        for (int j = 0; j < Levels.Length; j++) engine.Bound[plan.Controls.Level[j]] = Levels[j];
        engine.Bound[plan.Controls.Stride] = 0;
    }

    // The start at the present levels, and how far it leaves each function from its data.
    private Position Locate()
    {
        var position = new Position(Each.Of<double[]>(g.Length, _ => []), Each.Of<double[]>(f.Length + g.Length, _ => []));
        if (!Enumerable.Range(0, g.Length).Any(HasData) && !Functions.Any(HasTarget)) return position;

        Publish();
        engine.Run(plan.Guess);
        for (int j = 0; j < f.Length; j++)
        {
            if (HasTarget(model.Variables[j].F)) position.Ways[j] = Residual(model.Variables[j].F, Point([j]));
        }

        foreach (int i in Enumerable.Range(0, g.Length).Where(HasData))
        {
            Coupling term = model.Terms[i];
            FlatOperator<double> map = engine.Operators.Exact.Of(term.Map);
            double[] x = Point(term.Map.Variables);
            double[]? whole = HasTarget(term.G) ? Product(map, x) : null;
            void Show(IImageVisitor<double> visitor)
            {
                if (whole is not null) visitor.Visit(0, whole);
                else if (x.AsSpan().ContainsAnyExcept(0)) Stream(map, x, visitor);
            }

            position.Images[i] = g[i].Pick(Show);
            position.Ways[f.Length + i] = whole is null ? g[i].Ways(position.Images[i]) : Residual(term.G, whole);
        }

        return position;
    }

    private double[] Point(int[] variables)
    {
        Field[] fields = Array.ConvertAll(variables, j => model.X[j]);
        double[] point = engine.Spares.Take(fields.Sum(field => engine.Bound.SizeOf(field.Space)));
        engine.Transfer.ReadInto<double>(fields, point);
        return point;
    }

    private double[] Product(FlatOperator<double> map, double[] x)
    {
        double[] image = engine.Spares.Take(map.Rows);
        if (x.AsSpan().ContainsAnyExcept(0)) map.Apply(x, image, Use.Forward, engine.Team);
        return image;
    }

    private void Stream(FlatOperator<double> map, double[] x, IImageVisitor<double> visitor) =>
        map.ApplyNormal(x, null, engine.Team, visitor, engine.Spares.Take(map.NormalScratch));

    private LeastSquaresFunction<T> SquaresOf(Function function) =>
        (LeastSquaresFunction<T>)engine.Calls.Of((WholeAtom)function.Pieces[0].Atom!);

    private double[] Residual(Function function, double[] y)
    {
        LeastSquaresFunction<T> squares = SquaresOf(function);
        double[] residual = Product(squares.Operand.Exact, y);
        TensorPrimitives.Subtract<double>(squares.TargetData.ToArray<double>(residual.Length), residual, residual);
        return residual;
    }

    // The ways change with the level at a rate that one trial shows.
    // The trial is about as large as they are, so that rounding does not hide it.
    private Position TryOffset(int variable, Position start)
    {
        double[] ways = start.AllWays;
        double size = RootMeanSquare(ways);
        if (size == 0) return start;

        Levels[variable] = size;
        double[] gained = Locate().AllWays;
        TensorPrimitives.Subtract<double>(ways, gained, gained);
        double share = Sums.Dot<double>(ways, gained) / Sums.Dot<double>(gained, gained);
        TensorPrimitives.MultiplyAdd<double>(gained, -share, ways, gained);
        if (RootMeanSquare(gained) < OffsetShare * size)
        {
            Levels[variable] = share * size;
            Position shifted = Locate();
            if (RootMeanSquare(shifted.AllWays) < OffsetShare * size) return shifted;
        }

        Levels[variable] = 0;
        return start;
    }

    // x starts at its favourites, so only their spread says how far it has to move.
    private Demand OfVariable(int j, Position start)
    {
        DataProfile<T> profile = f[j];
        double room = profile.HasBox ? profile.Room(entry => profile.Nearest(entry, Levels[j])) : profile.Extent;
        var demand = new Demand(profile.Spread, room, profile.Slope, profile.Curvature) { Outliers = profile.Outliers };
        return WithWholeAtom(demand, model.Variables[j].F, start.Ways[j]);
    }

    private Demand OfTerm(int i, Position start)
    {
        DataProfile<T> profile = g[i];
        Function function = model.Terms[i].G;
        double[] ways = start.Ways[f.Length + i];
        double room = profile.HasBox ? profile.Room(entry => start.Images[i][entry]) : profile.Extent;
        double way = HasTarget(function) ? 0 : RootMeanSquare(ways);
        double image = RootMeanSquare(start.Images[i]);
        if (IsResidue(way, image)) way = 0;
        if (IsResidue(room, image)) room = 0;

        Outliers? outliers = profile.IsStraight && way > 0 ? Outliers.Among(ways, ways.Length) : null;
        var demand = new Demand(way, room, profile.Slope, profile.Curvature) { Outliers = outliers };
        return WithWholeAtom(demand, function, ways);
    }

    private Demand WithWholeAtom(Demand demand, Function function, double[] residual)
    {
        if (function.Pieces[0] is not { Atom: WholeAtom atom } piece) return demand;
        Typical whole = atom.IsQuadratic ? SquaresOf(function).TypicalFor(residual) : engine.Calls.Of(atom).Typical;
        double weight = engine.Bound.Evaluate(piece.Weight);
        bool isTarget = atom.Map is not null;
        return new Demand(
            isTarget ? double.Hypot(demand.Way, whole.Size) : demand.Way,
            isTarget ? 0 : whole.Size,
            demand.Slope + (weight * whole.Slope),
            demand.Curvature + (weight * whole.Curvature));
    }

    /// <param name="Images">The sampled entries of each term's Ax; empty for a term without data.</param>
    /// <param name="Ways">What is left to go for each f, then each g.</param>
    private sealed record Position(double[][] Images, double[][] Ways)
    {
        public double[] AllWays => [.. Ways.SelectMany(ways => ways)];
    }
}
