using System.Globalization;
using PrePdhg.Compiler.Methods.Schemes.Admm;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

internal enum Family { Auto, Pdhg, DiagonalPdhg, ChambollePock, IPrePdhg, ProvenIPrePdhg, IPreAdmm, Ipdha1, Rpdha1, Rpdha2, Admm, PeacemanRachford, Pdfp }

/// <summary>The part of a method that shapes code; its numbers arrive at run time.</summary>
/// <param name="Family">Which steps are taken.</param>
/// <param name="Variant">The sweeps (up to <see cref="ManySweeps"/>), the ADMM form, 1 for the dual splitting, or 1 with a relaxation matrix.</param>
internal sealed record MethodShape(Family Family, int Variant = 0)
{
    /// <summary>From this count on, sweeps are a loop and no longer unrolled.</summary>
    public const int ManySweeps = 3;

    public const int AdmmForms = 7;

    /// <summary>What a method that is only known at run time may be.</summary>
    public static IEnumerable<MethodShape> All =>
        from family in Enumerable.Range(0, (int)Family.Pdfp + 1).Select(value => (Family)value)
        from variant in family switch
        {
            Family.IPrePdhg or Family.IPreAdmm => Enumerable.Range(1, ManySweeps),
            Family.Admm => Enumerable.Range(0, AdmmForms),
            Family.PeacemanRachford or Family.Rpdha1 or Family.Rpdha2 => Enumerable.Range(0, 2),
            _ => Enumerable.Range(0, 1),
        }
        select new MethodShape(family, variant);

    public static MethodShape Of(Node? method) => method?.Kind switch
    {
        null or "Auto" => new(Family.Auto),
        "Pdhg" or "Ipdha2" => new(Family.Pdhg),
        "DiagonalPdhg" => new(Family.DiagonalPdhg),
        "ChambollePock" or "ArrowHurwicz" => new(Family.ChambollePock),
        "IPrePdhg" => new(Family.IPrePdhg, method[1].Integer),
        "ProvenIPrePdhg" => new(Family.ProvenIPrePdhg),
        "IPreAdmm" => new(Family.IPreAdmm, method[1].Integer),
        "Ipdha1" => new(Family.Ipdha1),
        "Rpdha1" => new(Family.Rpdha1, method.Arguments.Length - 3),
        "Rpdha2" => new(Family.Rpdha2, method.Arguments.Length - 3),
        "Admm" => new(Family.Admm, method[1].Integer),
        "PeacemanRachford" => new(Family.PeacemanRachford, method[2].Integer),
        "DouglasRachford" => new(Family.PeacemanRachford, method[1].Integer),
        "Pdfp" => new(Family.Pdfp),
        _ => throw new PlanException($"{method.Kind} is no method.", method),
    };

    public string Signature => ((int)Family).ToString(CultureInfo.InvariantCulture) + "." + Variant.ToString(CultureInfo.InvariantCulture);
}
