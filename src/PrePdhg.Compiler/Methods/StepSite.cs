using System.Globalization;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>What a method may ask about the data, and set, when a solver is created.</summary>
/// <param name="plan">The solver's plan.</param>
/// <param name="method">The method with its arguments; none for the default.</param>
internal abstract class StepSite(Plan plan, Node? method)
{
    /// <summary>A condition may be missed by this factor, which is rounding.</summary>
    public const double Rounding = 1 + 1e-9;

    public ProblemModel Model => plan.Model;

    public Controls Controls => plan.Controls;

    /// <summary>The first scheme that takes its steps from the method.</summary>
    public Scheme Scheme => plan.Schemes.First(scheme => scheme is not PrimalMetricScheme);

    /// <summary>How many steps there are: one for each term, and at least one.</summary>
    public int Count => Controls.Tau.Length;

    public Node Method => method!;

    /// <summary>The strong convexity modulus of f, or zero.</summary>
    public double Modulus => Model.IsStronglyConvex ? Model.Variables.Min(variable => Evaluate(variable.F.Modulus!)) : 0;

    public static ArgumentException Refusal(string argument, string quantity, double value, string allowed) =>
        new($"The steps break the convergence condition: {quantity} is {value.ToString("G6", CultureInfo.InvariantCulture)} and must be {allowed}.", argument);

    /// <summary>An argument of the method; none if it was left out.</summary>
    public double? Number(int argument) => (double?)Method[argument].Payload;

    public double[] Same(double value) => Each.Of(Count, _ => value);

    public abstract double Evaluate(Expr uniform);

    public abstract void Set(Scalar control, double value);

    /// <summary>Notes that no theorem covers the settings.</summary>
    public abstract void Warn(string cause);

    /// <summary>The largest eigenvalue of Σ wᵢAᵢᵀAᵢ from above, for choosing steps. It is 1 for no terms.</summary>
    public abstract double NormBound(Coupling[] terms, Func<Coupling, double> weight);

    /// <summary>The same from below, for refusing them.</summary>
    public abstract double NormEstimate(Coupling[] terms, Func<Coupling, double> weight);

    /// <summary>The Lipschitz constant of a smooth g's gradient.</summary>
    public abstract double Smoothness(Coupling term);

    /// <summary>Checks the metrics that the user fixed, and gives the τ to run with, which stays open only if they leave it free.</summary>
    public abstract double? SettleMetrics(double? tau, Func<double, double[]> steps);

    /// <summary>Checks the metrics that the user gives by their solves, and scales them to meet the convergence condition.</summary>
    public abstract void StretchOwnMetrics();

    /// <summary>Binds an argument that is an operator on all of x and z.</summary>
    public abstract void UseRelaxationMatrix(int argument);
}
