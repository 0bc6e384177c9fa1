using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>The operator of one term. With taps it is fused into loops; without, it is a whole-array call.</summary>
internal sealed class LinearMap
{
    public LinearMap(Linear expression, Space[] inputSpaces, Tap[][]? rows)
    {
        Expression = expression;
        InputSpaces = inputSpaces;
        Rows = rows;
        Variables = [.. expression.Parts.OfType<Unknown>().Select(unknown => unknown.Index).Distinct().OrderBy(index => index)];
    }

    public Linear Expression { get; }

    public Space Space => Expression.Space;

    /// <summary>The spaces of all the problem's variables.</summary>
    public Space[] InputSpaces { get; }

    /// <summary>The variables it reads.</summary>
    public int[] Variables { get; }

    /// <summary>The taps of each output component.</summary>
    public Tap[][]? Rows { get; }

    public bool IsLocal => Rows is not null;

    /// <summary>Its parts from the variable outwards, without multiples. For a chain, that is the order in which they apply.</summary>
    public Linear[] Factors => [.. Expression.Parts.Where(part => part is not (Scaled or Unknown)).Reverse()];

    /// <summary>Whether it has a blur or a projection.</summary>
    public bool Smooths => Expression.Smooths;

    /// <summary>The axes of the gradient that it is a multiple of, if that does not wrap; otherwise zero.</summary>
    public int GradientRank =>
        Factors is [Stenciled { Stencil: { IsGradient: true, IsTransposed: false, IsPeriodic: false } gradient }] ? gradient.Rank : 0;

    /// <summary>Whether it is a multiple of a gradient that wraps around.</summary>
    public bool IsPeriodicGradient => Factors is [Stenciled { Stencil: { IsGradient: true, IsTransposed: false, IsPeriodic: true } }];

    /// <summary>The product of the numbers that scale it, for a chain.</summary>
    public Expr Scale => Expression.Parts.OfType<Scaled>().Aggregate((Expr)1, (product, scaled) => product * scaled.Factor);

    /// <summary>Whether AAᵀ is diagonal under the FFT or the DCT: a divergence, a Laplacian or such a block, perhaps scaled.</summary>
    public bool HasFastGram => IsLaplacian || Factors switch
    {
        [Stenciled { Stencil: { IsGradient: true, IsTransposed: true } }] => true,
        [Opaque { Spectrum: Spectrum.Orthogonal or Spectrum.Fourier }] => true,
        _ => false,
    };

    /// <summary>Whether AᵀA is a multiple of I, for a chain.</summary>
    public bool IsOrthogonal => Factors.All(part => part is Opaque { Spectrum: Spectrum.Orthogonal });

    /// <summary>Whether it is a multiple of the divergence of a gradient.</summary>
    public bool IsLaplacian => Factors is
    [
        Stenciled { Stencil: { IsGradient: true, IsTransposed: false } },
        Stenciled { Stencil: { IsGradient: true, IsTransposed: true } },
    ];

    /// <summary>Whether it takes the gradient of each variable first, and so maps constants to zero whatever its data.</summary>
    public bool IsBlindToConstants => IsBlind(Expression);

    /// <summary>c, if the map is c times one variable.</summary>
    public Expr? Multiple => Factors.Length == 0 ? Scale : null;

    /// <summary>The map on one variable alone, without taps; none if it does not read that.</summary>
    public LinearMap? On(int variable) => Expression.Restrict(variable) is { } part ? new LinearMap(part, InputSpaces, null) : null;

    /// <summary>The entries of one column, seen from that column's point: whose row, where it lies, and the coefficient.</summary>
    public IEnumerable<(int Row, Offset Offset, Expr Weight)> Column(int variable, int component) =>
        from row in Enumerable.Range(0, Rows!.Length)
        from tap in Rows[row]
        where tap.Variable == variable && tap.Component == component
        select (row, -tap.Offset, tap.Weight.Shifted(-tap.Offset));

    /// <summary>One component of A x, for a map with taps.</summary>
    public Expr Row(int component, Field[] x) =>
        Rows![component].Select(tap => tap.Weight * Expr.Load(x[tap.Variable].Planes[tap.Component], tap.Offset)).Sum();

    /// <summary>A x, where <paramref name="x"/> has a field for each variable that is read.</summary>
    public Expr[] Forward(RoutineBuilder routine, Field[] x, Field? into = null)
    {
        if (IsLocal) return Each.Of(Space.Components, c => Row(c, x));
        into ??= routine.Scratch("image", Space);
        routine.Add(new Call(Expression.ToString()!, new Product(this, false), Array.ConvertAll(Variables, j => x[j]), [into]));
        return into.Values;
    }

    /// <summary>Aᵀz for each of the problem's variables.</summary>
    public Expr[][] Backward(RoutineBuilder routine, Field z, Field[]? into = null)
    {
        if (IsLocal) return Backward(z.Values);
        into ??= PerVariable(j => routine.Scratch("pull", InputSpaces[j]));
        routine.Add(new Call($"adjoint of {Expression}", new Product(this, true), [z], Array.ConvertAll(Variables, j => into[j])));
        return ValuesOf(into);
    }

    /// <summary>The same for a map with taps, and a z that is worked out again at each point where it is read.</summary>
    public Expr[][] Backward(Expr[] z) => Each.Of(InputSpaces.Length, j => Each.Of(InputSpaces[j].Components, c =>
        Column(j, c).Select(entry => entry.Weight * z[entry.Row].Shifted(entry.Offset)).Sum()));

    /// <summary>A field for each variable that is read, at that variable's index.</summary>
    public Field[] PerVariable(Func<int, Field> make) => Each.Of(InputSpaces.Length, j => Variables.Contains(j) ? make(j) : null!);

    /// <summary>The values of <see cref="PerVariable"/> fields, with zeros for the other variables.</summary>
    public Expr[][] ValuesOf(Field[] fields) =>
        Each.Of(InputSpaces.Length, j => Variables.Contains(j) ? fields[j].Values : Each.Zeros(InputSpaces[j]));

    private static bool IsBlind(Linear part) => part switch
    {
        Unknown or Stacked => false,
        Stenciled { Stencil: { IsGradient: true, IsTransposed: false } } when KeepsConstants(part.Input) => true,
        _ => part.Inputs.All(IsBlind),
    };

    private static bool KeepsConstants(Linear part) => part.Parts.All(each => each is Unknown or Scaled or Summed);
}
