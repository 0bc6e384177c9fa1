using System.Globalization;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>The part of a method that shapes code; its numbers arrive at run time.</summary>
internal sealed class MethodShape(MethodDefinition definition, int variant)
{
    /// <summary>From this count on, sweeps are a loop and no longer unrolled.</summary>
    public const int ManySweeps = 3;

    public MethodDefinition Code { get; } = definition.Code;

    /// <summary>Equal for two shapes exactly when they run the same loops.</summary>
    public string Signature => Code.Name + "." + variant.ToString(CultureInfo.InvariantCulture);

    /// <summary>What a declaration's <c>By</c> names, or the automatic method if it has none.</summary>
    public static MethodDefinition DefinitionOf(Node? method) => method is null ? new AutoMethod() : (MethodDefinition)method.Definition;

    public static MethodShape Of(Node? method) => new(DefinitionOf(method), method is null ? 0 : DefinitionOf(method).VariantOf(method));

    /// <summary>Its schemes for a model, with their routines written.</summary>
    public Scheme[] Build(Context context)
    {
        if (context.Model.NamesMultigrid && Code is not AutoMethod)
        {
            throw new PlanException("Metric.Multigrid sets its own steps, so it runs under Method.Auto alone. Leave the method out.");
        }

        if (context.Model.HasExplicitMetrics && !Code.TakesMetricsOf(context.Model))
        {
            throw new PlanException(
                "This method brings its own metrics. Leave the declared ones out, or use Method.IPrePdhg or Method.Auto.");
        }

        return Array.ConvertAll(Code.Schemes(context, variant), scheme => scheme.Build());
    }
}
