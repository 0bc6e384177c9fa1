using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Algorithms.PrimalDual.Steps;

/// <summary>Answers a method's questions about the data, so that it can settle its steps.</summary>
internal sealed class StepSettings : StepSite
{
    private readonly PrimalDualSetup setup;
    private readonly MethodDefinition definition;
    private readonly StackNorms norms;

    public StepSettings(PrimalDualSetup setup, Node? method)
        : base(setup.Plan, method)
    {
        this.setup = setup;
        definition = MethodShape.DefinitionOf(method);
        norms = new StackNorms(setup.Engine);
    }

    public StepSizes Read()
    {
        Set(Controls.Extrapolation, 1);
        Set(Controls.Relaxation, 1);
        Set(Controls.AnchorWeight, 0);
        return definition.Steps(this);
    }

    public override double Evaluate(Expr uniform) => setup.Bound.Evaluate(uniform);

    public override void Set(Scalar control, double value) => setup.Bound[control] = value;

    public override void Warn(string cause) => setup.Warnings.Add(cause + ". Method.Auto is safeguarded.");

    public override double NormBound(Coupling[] terms, Func<Coupling, double> weight) => norms.Bound(terms, weight);

    public override double NormEstimate(Coupling[] terms, Func<Coupling, double> weight) => norms.Estimate(terms, weight);

    public override double Smoothness(Coupling term) => setup.Scales.Smoothness[Array.IndexOf(Model.Terms, term)];

    public override double? SettleMetrics(double? tau, Func<double, double[]> steps) =>
        new MetricCheck(setup, (Preconditioned)Scheme).Settle(tau, steps);

    public override void StretchOwnMetrics() => new OwnMetricCheck(setup.Engine).Stretch((Preconditioned)Scheme);

    public override void UseRelaxationMatrix(int argument)
    {
        int size = Model.X.Concat(Model.Z).Sum(field => setup.Bound.SizeOf(field.Space));
        FlatOperator<double> map = new OperatorProbe((LinearOperator)Method[argument].Payload!, [size]).Map;
        if (map.Rows != size) throw new ArgumentException($"D must map the {size} entries of all x and z to as many, not to {map.Rows}.");
        setup.Engine.Calls.RelaxationMatrix = map;
    }
}
