using System.CommandLine;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Options;

/// <summary>Turns --method and its steps into a <see cref="Method"/>.</summary>
internal sealed class MethodOptions
{
    public static readonly string[] Names =
    [
        "auto", "pdhg", "diagonal", "iprepdhg", "ipreadmm", "proven",
        "chambolle-pock", "arrow-hurwicz", "ipdha1", "ipdha2", "rpdha1", "rpdha2",
        "admm", "admm-master", "admm-dual", "admm-primal-dual", "admm-swapped",
        "admm-three", "admm-three-dual", "peaceman-rachford", "douglas-rachford", "pdfp",
    ];

    private readonly Option<string> method =
        Declare.Value("--method", "NAME", $"Default: auto, or iprepdhg with --tau or --sweeps. One of {string.Join(", ", Names)}.");
    private readonly Option<string> tau =
        Declare.Value("--tau", "TAU", "A fixed primal step: 1/r for ipdha and rpdha, lambda for admm and the splittings, gamma for pdfp.");
    private readonly Option<string> sigma =
        Declare.Value("--sigma", "SIGMA", "A fixed dual step: 1/s for ipdha and rpdha, lambda for pdfp.");
    private readonly Option<string> theta = Declare.Value("--theta", "THETA", "The extrapolation of chambolle-pock. Default: 1.");
    private readonly Option<string> relaxation =
        Declare.Value("--relaxation", "R", "For rpdha1, rpdha2 and peaceman-rachford. Defaults: 0.6, 1.5 and 0.8.");
    private readonly Option<string> sweeps = Declare.Value("--sweeps", "N", "The sweeps of iprepdhg and ipreadmm. Default: 2.");

    public Option[] All => [method, tau, sigma, theta, relaxation, sweeps];

    public (string Name, Method Method) Read(Given given)
    {
        string name = given.Text(method)?.ToLowerInvariant() ?? "auto";
        if (name == "auto" && (given.Has(tau) || given.Has(sweeps))) name = "iprepdhg";

        // A method takes exactly the options that building it asks for.
        List<Option<string>> used = [method];
        Method chosen = Build(name, given, option =>
        {
            used.Add(option);
            return option;
        });
        return Array.Find(All, option => given.Has(option) && !used.Contains(option)) is { } unused
            ? throw new InputException(
                $"--method {name} does not use {unused.Name}; it takes {(used.Count == 1 ? "no settings" : string.Join(", ", used.Skip(1).Select(option => option.Name)))}")
            : (name, chosen);
    }

    private Method Build(string name, Given given, Func<Option<string>, Option<string>> use)
    {
        double? Tau() => given.Positive(use(tau));
        double? Sigma() => given.Positive(use(sigma));
        int Sweeps() => given.Integer(use(sweeps), 1) ?? 2;

        return name switch
        {
            "auto" => Method.Auto,
            "pdhg" => Method.Pdhg(Tau(), Sigma()),
            "diagonal" => Method.DiagonalPdhg,
            "iprepdhg" => Method.IPrePdhg(Tau(), Sweeps()),
            "ipreadmm" => Method.IPreAdmm(Tau(), Sweeps()),
            "proven" => Method.ProvenIPrePdhg,
            "chambolle-pock" =>
                Method.ChambollePock(Tau(), Sigma(), given.Number(use(theta), value => value is >= 0 and <= 1, "from 0 to 1") ?? 1),
            "arrow-hurwicz" => Method.ArrowHurwicz(Tau(), Sigma()),
            "ipdha1" => Method.Ipdha1(1 / Tau(), 1 / Sigma()),
            "ipdha2" => Method.Ipdha2(1 / Tau(), 1 / Sigma()),
            "rpdha1" => Method.Rpdha1(1 / Tau(), 1 / Sigma(), given.Positive(use(relaxation)) ?? 0.6),
            "rpdha2" => Method.Rpdha2(1 / Tau(), 1 / Sigma(), given.Positive(use(relaxation)) ?? 1.5),
            "admm" => Method.Admm(Tau()),
            "admm-master" => Method.Admm(Tau(), AdmmForm.Master),
            "admm-dual" => Method.Admm(Tau(), AdmmForm.Dual),
            "admm-primal-dual" => Method.Admm(Tau(), AdmmForm.PrimalDual),
            "admm-swapped" => Method.Admm(Tau(), AdmmForm.Swapped),
            "admm-three" => Method.Admm(Tau(), AdmmForm.ThreeSubproblems),
            "admm-three-dual" => Method.Admm(Tau(), AdmmForm.ThreeSubproblemsDual),
            "peaceman-rachford" => Method.PeacemanRachford(
                Tau(), given.Number(use(relaxation), value => value is > 0 and <= 1, "above 0 and at most 1") ?? 0.8),
            "douglas-rachford" => Method.DouglasRachford(Tau()),
            "pdfp" => Method.Pdfp(gamma: Tau(), lambda: Sigma()),
            _ => throw given.Refusal(method, $"one of {string.Join(", ", Names)}"),
        };
    }
}
