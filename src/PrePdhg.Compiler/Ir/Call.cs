using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Ir;

/// <summary>Whole-array work that the library does between loops, from its inputs laid end to end to its outputs.</summary>
internal sealed record Call(string Note, Operation Operation, Field[] Inputs, Field[] Outputs, params Expr[] Numbers) : Step(Note);

internal abstract record Operation
{
    /// <summary>Whether it leaves its input alone and does not read its output, so that neither need be copied.</summary>
    public virtual bool IsPlain => false;

    /// <summary>Whether a plain one may write its output over its input.</summary>
    public virtual bool WorksInPlace => false;

    /// <summary>Whether it reads and writes the engine's rows itself, and so needs no arrays.</summary>
    public virtual bool TakesRows => false;

    /// <summary>Whether one use leaves something behind that the next starts from.</summary>
    public virtual bool HasMemory => !IsPlain;
}

/// <summary>A x, or Aᵀ z.</summary>
internal sealed record Product(LinearMap Map, bool Transposed) : Operation
{
    public override bool IsPlain => true;
}

/// <summary>AᵀAx, for which Ax need not be held whole.</summary>
internal sealed record NormalProduct(LinearMap Map) : Operation
{
    public override bool IsPlain => true;
}

/// <summary>Replaces each entry with the mean over the last <paramref name="Rank"/> axes.</summary>
internal sealed record GridMeans(int Rank) : Operation
{
    public override bool IsPlain => true;

    public override bool WorksInPlace => true;
}

/// <summary>
/// Solves (αI + βAᵀA) x = r on <paramref name="Variables"/>, for the numbers α and β and the maps stacked as A.
/// When <paramref name="Outer"/>, it solves (αI + βAAᵀ) z = r.
/// </summary>
internal sealed record LinearSolve(LinearMap[] Maps, int[] Variables, bool Outer) : Operation
{
    /// <summary>The axes of the gradient whose ∇ᵀ∇ its matrix is a multiple of, if that does not wrap; otherwise zero.</summary>
    public int PoissonRank =>
        Maps is [{ Factors: [Stenciled { Stencil: { IsGradient: true, IsPeriodic: false } stencil }] }] && stencil.IsTransposed == Outer
            ? stencil.Rank
            : 0;

    /// <summary>A term (w/2)‖Bx − d‖², with w the last number, that adds wBᵀB on the left and wBᵀd on the right.</summary>
    public WholeAtom? LeastSquares { get; init; }

    /// <summary>Whether the maps are known to be solved by a fast transform, which needs no start.</summary>
    public bool IsByTransform { get; init; }

    public override bool IsPlain => IsByTransform;
}

/// <summary>
/// Solves (α + Σ βₐLₐ)(γ + δL)φ = r along the last <paramref name="Rank"/> axes, where Lₐ is DᵀD for the differences D along
/// one axis and L their sum. The numbers are α, each βₐ, γ and δ. What the left side maps to zero is left out.
/// </summary>
internal sealed record LaplacianSolve(int Rank) : Operation
{
    public override bool IsPlain => true;

    public override bool WorksInPlace => true;

    public static int CountOfNumbers(int rank) => rank + 3;
}

/// <summary>Solves with a metric of the user's.</summary>
internal sealed record OwnSolve(Node Solver) : Operation
{
    public override bool IsPlain => true;
}

internal enum Query
{
    /// <summary>The value, in the first entry of an array of zeros.</summary>
    Value,

    /// <summary>The prox, for the step in the first number.</summary>
    Prox,
    ProjectOnDomain,

    /// <summary>The projection on the conjugate's domain, for the weight in the first number.</summary>
    ProjectOnSlopes,

    /// <summary>
    /// The conjugate's value inside its domain, in the first entry. Unless it is of a set, the first number is the weight.
    /// </summary>
    Conjugate,

    /// <summary>The factor by which the input overshoots the conjugate's domain, in the first entry.</summary>
    Gauge,

    /// <summary>How fast it grows far out along the input, in the first entry.</summary>
    Rate,
}

/// <summary>A question to a function that couples all its entries.</summary>
internal sealed record FunctionQuery(WholeAtom Atom, Query Query) : Operation
{
    public override bool HasMemory => Atom.IsQuadratic && Query == Query.Prox;
}

/// <summary>
/// One sweep over the rows of a matrix, coloured at run time. Inputs and outputs are v and then z; the number is t.
/// For each colour the library puts a·v in <paramref name="Push"/> and runs <paramref name="Update"/> on those rows.
/// </summary>
internal sealed record MatrixSweep(LinearMap Map, Stage Update, Field Push, Field Curvature) : Operation;

/// <summary>The method's relaxation matrix D, applied to all of x and z.</summary>
internal sealed record RelaxationMatrix : Operation;
