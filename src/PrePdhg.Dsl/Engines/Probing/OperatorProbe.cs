using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Probing;

/// <summary>An operator bound to one input shape, outside any solver.</summary>
internal sealed class OperatorProbe
{
    private const int WorkArrays = 3;

    public OperatorProbe(LinearOperator map, ReadOnlySpan<nint> lengths, bool isForOneProduct = false)
        : this(Problem.Over(lengths), map, isForOneProduct)
    {
    }

    public OperatorProbe(Problem empty, LinearOperator map, bool isForOneProduct)
    {
        var declaration = new Declaration(empty.G(map >> Functions.SquaredL2).Node);
        ProblemModel model = ModelReader.Read(declaration, sweepsByDefault: false);
        var bound = new BoundModel(declaration, model, new ArgumentValues(declaration, Precision.Double));
        Probes.RequireMemory(WorkArrays * sizeof(double) * ((double)bound.SizeOf(model.X[0].Space) + bound.SizeOf(model.Terms[0].Space)));
        GivesComplex = model.Terms[0].Space.IsComplex;
        var binder = new OperatorBinder<double>(bound, () => Team.Solo) { TestsAdjoints = false, IsForOneProduct = isForOneProduct };
        Map = binder.Of(model.Terms[0].Map);
    }

    public FlatOperator<double> Map { get; }

    public bool GivesComplex { get; }

    public Tensor<double> Apply(DataArray x)
    {
        var image = new double[Map.Rows];
        Map.Apply(x.Dense().ToArray<double>(), image, Use.Forward, Team.Solo);
        return Shapes.Tensor(image, Map.OutputShape);
    }

    /// <summary>Shows Ax in parts, each with its place.</summary>
    public void Stream(double[] x, Action<int, Span<double>> visit) => Map.ApplyNormal(x, null, Team.Solo, new ImageVisitor<double>(visit));

    public double Norm() => Math.Sqrt(Norms.Estimate(Map, Team.Solo, 1e-13));
}
