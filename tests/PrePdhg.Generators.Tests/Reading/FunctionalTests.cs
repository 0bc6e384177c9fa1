namespace PrePdhg.Generators.Tests;

/// <summary>Declarations with functions, objects and sequences as values.</summary>
public sealed class FunctionalTests
{
    /// <summary>A library of priors. <see cref="LibraryTests"/> reads the same cases with it in another assembly.</summary>
    public const string Helpers = """
        #pragma warning disable CS1591
        public static class Kit
        {
            public static readonly Func<double, Term> Tv = weight => Gradient1D >> weight * L1;
            public static readonly List<Term> Usual = [Identity >> L1, Gradient1D >> SquaredL2];
            public static readonly IReadOnlyDictionary<string, ConvexFunction> Named = new Dictionary<string, ConvexFunction> { ["abs"] = L1, ["square"] = SquaredL2 };
            public static readonly Lazy<Term> Late = new(() => Gradient1D >> Huber(0.5));
            public static readonly Config Default = new(L1, Gradient1D);
            public static Problem Start(Data d) => Problem.Over(d.Grid).By(Method.Pdhg(0.3));
            public static TOut Pipe<TIn, TOut>(this TIn value, Func<TIn, TOut> next) => next(value);
            public static Func<TA, TC> AndThen<TA, TB, TC>(this Func<TA, TB> first, Func<TB, TC> second) => a => second(first(a));
            public static Func<TA, Func<TB, TC>> Curry<TA, TB, TC>(Func<TA, TB, TC> both) => a => b => both(a, b);
            public static Term Penalty(LinearOperator a, ConvexFunction g) => a >> g;
            public static Problem Add(this Problem p, Term term) => p.G(term);
            public static Problem Fit<TPrior>(Problem p) where TPrior : IStaticPrior => p.G(TPrior.Term(0.5));
            public static Problem Fit<TPrior>(Problem p, TPrior prior) where TPrior : IPrior => p.G(prior.Build());
            public static Term Made<TPrior>() where TPrior : IPrior, new() => new TPrior().Build();
            public static void Extend(List<Term> terms, bool isWanted) { if (isWanted) terms.Add(Gradient1D >> L1); }
            public static ConvexFunction Own => Pointwise<Ramp>(2) + Scale(3) * SquaredL2;

            public static IEnumerable<LinearOperator> Powers(LinearOperator step)
            {
                for (LinearOperator a = step; ; a >>= step) yield return a;
            }

            public static IEnumerable<Term> Terms(bool isRough)
            {
                yield return Identity >> L1;
                if (!isRough) yield break;
                foreach (int reach in new[] { 1, 2 }) yield return Stencil((0, 1), (reach, -1)) >> L1;
            }

            public static Term Translate(Prior prior) => prior switch
            {
                Smooth(var weight) => Gradient1D >> weight * SquaredL2,
                Sparse { Order: 0 } => Identity >> L1,
                Sparse sparse when sparse.Order > 0 => Powers(Gradient1D).ElementAt(sparse.Order - 1) >> L1,
                Both(var left, var right) => Translate(left) + Translate(right),
                _ => throw new ArgumentException("No such prior."),
            };

            private static double Scale(int n) { double sum = 0; for (int i = 1; i < n; i++) sum += 1.0 / i; return sum; }

            extension(LinearOperator a)
            {
                public Term Rough => a >> L1;
                public LinearOperator Twice() => a >> a;
                public static LinearOperator Second => Gradient1D >> Gradient1D;
            }

            extension<TIn, TOut>(TIn)
            {
                public static TOut operator |(TIn value, Func<TIn, TOut> next) => next(value);
            }
        }

        public sealed record Config(ConvexFunction Fit, LinearOperator Map, double Weight = 0.5)
        {
            public bool IsRobust { get; init; }
            public Term Term => Map >> Weight * (IsRobust ? L1 : SquaredL2);
        }

        public readonly record struct Pair(LinearOperator Map, ConvexFunction Norm)
        {
            public static implicit operator Term(Pair pair) => pair.Map >> pair.Norm;
            public static Pair operator *(double weight, Pair pair) => pair with { Norm = weight * pair.Norm };
        }

        public abstract record Prior;
        public sealed record Smooth(double Weight) : Prior;
        public sealed record Sparse(int Order) : Prior;
        public sealed record Both(Prior Left, Prior Right) : Prior;

        public interface IPrior { Term Build(); Term Doubled => Build() + Build(); }
        public interface IStaticPrior { static abstract Term Term(double weight); }
        public sealed class Ridge : IPrior, IStaticPrior
        {
            public Term Build() => Identity >> SquaredL2;
            static Term IStaticPrior.Term(double weight) => Identity >> weight * SquaredL2;
        }

        public abstract class Regulariser(double weight) : IPrior
        {
            protected abstract LinearOperator Map { get; }
            protected virtual ConvexFunction Norm() => L1;
            Term IPrior.Build() => Map >> weight * Norm();
        }

        public class Edgy(double weight) : Regulariser(weight)
        {
            protected override LinearOperator Map { get; } = Gradient1D;
            protected override ConvexFunction Norm() => base.Norm() + SquaredL2;
        }

        public sealed class Builder : IEnumerable<Term>
        {
            private readonly List<Term> terms = [];
            public ConvexFunction? Fit { get; set; }
            public Builder Add(Term term) { terms.Add(term); return this; }
            public Problem Build(Data d) => terms.Aggregate(Fit is null ? Kit.Start(d) : Kit.Start(d).F(Fit), Kit.Add);
            public IEnumerator<Term> GetEnumerator() => terms.GetEnumerator();
            System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
        }

        public readonly record struct Maybe<T>(bool HasValue, T? Content)
        {
            public Maybe<TOut> Select<TOut>(Func<T, TOut> map) => HasValue ? new(true, map(Content!)) : default;
            public TOut Match<TOut>(Func<T, TOut> some, Func<TOut> none) => HasValue ? some(Content!) : none();
        }

        public sealed class Unknowns(nint[] grid)
        {
            public readonly Variable U = Variable.Over(grid);
        }

        public delegate Problem Step(Problem problem);
        """;

    public static readonly Dictionary<string, string> Cases = new()
    {
        ["lambda in a pipe"] = "{ var tv = Gradient1D >> L1; return Kit.Start(d).Pipe(q => q.G(tv)).Pipe(static q => q.F(L1)); }",
        ["function in a field"] = "=> Kit.Start(d).G(Kit.Tv(0.3)).G(Kit.Tv.Invoke(d.Choice));",
        ["method groups"] = "{ Func<Term, Problem> add = Kit.Start(d).G; Func<Term, Problem> more = add(Kit.Tv(1)).Add; return Gradient1D.Pipe(Rough).Pipe(more); Term Rough(LinearOperator a) => a >> L1; }",
        ["currying"] = "{ var on = Kit.Curry<LinearOperator, ConvexFunction, Term>(Kit.Penalty); return Kit.Start(d).G(on(Identity)(L1)).G(on(Gradient1D)(SquaredL2)); }",
        ["composition"] = "{ Func<Problem, Problem> fit = p => p.F(L1), smooth = p => p.G(Kit.Tv(1)); return fit.AndThen(smooth).AndThen(smooth)(Kit.Start(d)); }",
        ["closure sees later assignments"] = "{ var f = L1; Func<Term> term = () => Identity >> f; f = SquaredL2; return Kit.Start(d).G(term()); }",
        ["closure that assigns"] = "{ var p = Kit.Start(d); Action<Term> add = t => p = p.G(t); add(Kit.Tv(1)); if (d.Flag) add(Identity >> L1); return p; }",
        ["closures with their own state"] = "{ var (a, b) = (Next(), Next()); return Kit.Start(d).G(a() >> L1).G(a() >> L1).G(b() >> L1); static Func<LinearOperator> Next() { int n = 0; return () => Stencil((++n, 1)); } }",
        ["captured loop variables"] = "{ var late = new List<Func<Term>>(); for (int i = 0; i < 2; i++) late.Add(() => Stencil((i, 1)) >> L1); foreach (int k in new[] { 0, 1 }) late.Add(() => Stencil((k, 1)) >> SquaredL2); return late.Aggregate(Kit.Start(d), (p, t) => p.G(t())); }",
        ["function chosen at run time"] = "{ Func<LinearOperator, Term> make = d.Flag ? a => a >> L1 : a => a >> SquaredL2; return Kit.Start(d).G(make(Gradient1D)); }",
        ["recursive lambda"] = "{ Func<int, LinearOperator>? power = null; power = n => n == 0 ? Identity : power!(n - 1) >> Gradient1D; return Kit.Start(d).G(power(2) >> L1); }",
        ["aggregate"] = "=> new[] { Identity, Gradient1D }.Select(a => a >> L1).Aggregate(Kit.Start(d), (p, t) => p.G(t));",
        ["sum by aggregate"] = "=> Kit.Start(d).G(Enumerable.Range(1, 3).Where(k => k != 2).Select(k => Stencil((0, 1), (k, -1)) >> 1.0 / k * L1).Aggregate((a, b) => a + b));",
        ["list"] = "{ var terms = new List<Term> { Identity >> L1 }; terms.AddRange([Kit.Tv(1), Identity >> SquaredL2]); terms.RemoveAt(0); terms.Insert(1, terms[^1]); var p = Kit.Start(d); terms.ForEach(t => p = p.G(t)); return p; }",
        ["list filled by a helper"] = "{ List<Term> terms = [Identity >> L1]; Kit.Extend(terms, d.Flag); return terms.Aggregate(Kit.Start(d), Kit.Add); }",
        ["list in a field"] = "=> Kit.Usual.Aggregate(Kit.Start(d), Kit.Add);",
        ["immutable arrays"] = "{ ImmutableArray<Term> some = [Identity >> L1]; var more = some.Add(Kit.Tv(1)).AddRange(ImmutableArray.Create(Identity >> SquaredL2)); return more.Concat(some).Concat(ImmutableList<Term>.Empty).Aggregate(Kit.Start(d), Kit.Add); }",
        ["immutable builder"] = "{ var all = ImmutableArray.CreateBuilder<Term>(); all.Add(Kit.Tv(1)); return all.ToImmutable().Aggregate(Kit.Start(d), Kit.Add); }",
        ["iterator"] = "{ var p = Kit.Start(d); foreach (Term term in Kit.Terms(d.Flag)) p = p.G(term); return p; }",
        ["endless iterator"] = "=> Kit.Start(d).G(Stack([.. Kit.Powers(Gradient1D).Skip(1).Take(2)]) >> L21);",
        ["query syntax"] = "=> (from a in new[] { Identity, Gradient1D } from g in new[] { L1, SquaredL2 } let term = a >> g select 2 * term).SkipLast(1).Aggregate(Kit.Start(d), Kit.Add);",
        ["zip and index"] = "=> new[] { 0.5, 2 }.Zip(Kit.Powers(Gradient1D), (w, a) => w * a).Index().Select(each => each.Item + Stencil((each.Index, 1)) >> L1).Reverse().Aggregate(Kit.Start(d), Kit.Add);",
        ["optional terms"] = "=> new[] { d.Flag ? Kit.Tv(1) : null, Identity >> L1 }.OfType<Term>().Aggregate(Kit.Start(d), Kit.Add);",
        ["filter at run time"] = "=> new[] { (On: d.Flag, Term: Kit.Tv(1)), (On: true, Term: Identity >> L1) }.Where(each => each.On).Aggregate(Kit.Start(d), (p, each) => p.G(each.Term));",
        ["taps by a query"] = "=> Kit.Start(d).G(Stencil([.. Enumerable.Range(-1, 3).Select(k => (k, Math.Exp(-k * k)))]) >> L1);",
        ["slices and list patterns"] = "{ return Kit.Start(d).G(Chain([Identity, Gradient1D, Laplacian1D]) >> L1); static LinearOperator Chain(LinearOperator[] all) => all switch { [var only] => only, [var head, .. var rest] => head >> Chain(rest), _ => Identity }; }",
        ["records and with"] = "{ var plain = new Config(L1, Gradient1D); var other = plain with { Map = Identity, IsRobust = true }; var (f, _, _) = other; return Kit.Start(d).F(f).G(plain.Term).G(other.Term).G(Kit.Default.Term); }",
        ["record struct with operators"] = "=> Kit.Start(d).G(2 * new Pair(Gradient1D, L1));",
        ["anonymous types"] = "{ var model = new { Fit = L1, Prior = new { Map = Gradient1D } }; var other = model with { Fit = SquaredL2 }; return Kit.Start(d).F(other.Fit).G(model.Prior.Map >> model.Fit); }",
        ["sealed hierarchy"] = "=> Kit.Start(d).G(Kit.Translate(new Both(new Smooth(0.1), new Both(new Sparse(0), new Sparse(2)))));",
        ["hierarchy chosen at run time"] = "{ Prior prior = d.Flag ? new Smooth(1) : new Sparse(d.Choice); return Kit.Start(d).G(prior switch { Smooth s => Gradient1D >> s.Weight * SquaredL2, _ => Identity >> L1 }); }",
        ["interfaces"] = "{ IPrior[] priors = [new Ridge(), new Edgy(0.5)]; return priors.Aggregate(Kit.Start(d), (p, prior) => p.G(prior.Build())).G(priors[0].Doubled); }",
        ["generic constraints"] = "=> Kit.Fit(Kit.Fit<Ridge>(Kit.Start(d)), new Edgy(1)).G(Kit.Made<Ridge>());",
        ["own implementation"] = "=> Kit.Fit(Kit.Start(d), new Mine()); sealed class Mine() : Edgy(2) { protected override LinearOperator Map => Laplacian1D; }",
        ["extension members"] = "=> Kit.Start(d).G(Gradient1D.Twice().Rough).G(LinearOperator.Second.Rough);",
        ["pointwise function"] = "=> Kit.Start(d).F(Kit.Own);",
        ["extension operator"] = "{ Func<Problem, Problem> fit = p => p.F(L1); return Kit.Start(d) | fit; }",
        ["fluent builder"] = "{ var all = new Builder { Kit.Tv(1) }; all.Add(Identity >> L1).Add(Identity >> SquaredL2); if (d.Flag) all.Fit = L1; return all.Build(d).G(all.First()); }",
        ["dictionary"] = "=> Kit.Start(d).F(Kit.Named[d.Flag ? \"abs\" : \"square\"]).G(Kit.Named.Values.Select(g => Gradient1D >> g).Last());",
        ["lazy"] = "=> Kit.Start(d).G(Kit.Late.Value);",
        ["option monad"] = "=> (from g in new Maybe<ConvexFunction>(d.Flag, L1) select Gradient1D >> g).Match(Kit.Start(d).Add, () => Kit.Start(d).F(L1));",
        ["variables in two objects"] = "{ Unknowns a = new(d.Grid), b = new(d.Grid); return Problem.Over(a.U, b.U).G(a.U - b.U >> L1).By(Method.Pdhg()); }",
        ["pipeline of steps"] = "{ Step[] steps = [p => p.F(L1), delegate (Problem p) { return p.G(Kit.Tv(1)); }]; return steps.Aggregate(Kit.Start(d), (p, step) => step(p)); }",
        ["continuations"] = "{ return WithFit(f => WithPrior(t => Kit.Start(d).F(f).G(t))); T WithFit<T>(Func<ConvexFunction, T> go) => go(L1); T WithPrior<T>(Func<Term, T> go) => go(Kit.Tv(2)); }",
        ["null-conditional"] = "{ Config? config = d.Flag ? Kit.Default : null; return Kit.Start(d).G(config?.Term ?? Identity >> L1); }",
        ["ref locals and tuple parts"] = "{ var both = (F: L1, G: L1); ref ConvexFunction g = ref both.G; g = SquaredL2; var copy = both; copy.F = NonNegative; return Kit.Start(d).F(both.F).G(Identity >> copy.F + both.G); }",
        ["sorted by a key"] = "=> new[] { (2, Identity), (1, Gradient1D) }.OrderBy(each => each.Item1).Aggregate(Kit.Start(d), (p, each) => p.G(each.Item2 >> L1));",
        ["groups"] = """
            => (from each in new[] { ("edges", Gradient1D), ("values", Identity), ("edges", Laplacian1D) }
                group each.Item2 by each.Item1 into maps
                select maps.Aggregate((a, b) => a + b) >> (maps.Key == "edges" ? L1 : SquaredL2))
                .Aggregate(Kit.Start(d), (p, term) => p.G(term));
            """,
        ["chunks"] = """
            => new[] { Gradient1D, Identity, Laplacian1D }.Chunk(2)
                .Aggregate(Kit.Start(d), (p, maps) => p.G(maps[0] - (2 * maps[^1]) >> (maps.Length == 2 ? L1 : SquaredL2)));
            """,
        ["a query into a dictionary"] = """
            => Kit.Start(d).F(new[] { L1, SquaredL2 }.Index().ToDictionary(each => each.Index, each => 2 * each.Item)[d.Flag ? 1 : 0]);
            """,
        ["named operators"] = "=> Kit.Start(d).G(PrePdhg.Fluent.NamedOperators.Times(PrePdhg.Fluent.NamedOperators.Then(PrePdhg.Fluent.NamedOperators.Negated(Gradient1D), L1), 2));",
        ["a term for each frame"] = "{ var p = Kit.Start(d).G(Kit.Tv(1)); for (int i = 0; i < d.Choice; i++) p = p.G(L2.Around(d.Image(i))); return p; }",
        ["a fold over frames"] = "=> Enumerable.Range(0, d.Choice).Select(i => d.Image(i)).Aggregate(Kit.Start(d).F(L1), (p, b) => p.G(Weights(b) >> SquaredL2.Around(b)).Constraint(Gradient1D, b));",
        ["a sum over frames"] = "{ Term? sum = null; foreach (double w in new double[d.Choice + 1]) sum = sum is null ? Kit.Tv(w) : sum + Kit.Tv(w); return Kit.Start(d).G(0.5 * sum!); }",
        ["an array of frames"] = "{ var terms = new Term[d.Choice + 1]; for (int i = 0; i < terms.Length; i++) terms[i] = Kit.Tv(i); return Kit.Start(d).G(terms.Aggregate((a, b) => a + b)); }",
    };

    private static readonly Lazy<Readings> All = new(() => new(Cases, Helpers));

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheGeneratorReadsWhatRunningBuilds(string name) => All.Value.AssertAgreement(name);
}
