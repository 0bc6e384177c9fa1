using System.Numerics.Tensors;
using System.Reflection;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>The properties that every operator has, held to the matrix of its plain loops.</summary>
public class OperatorPropertyTests
{
    public static TheoryData<int[]> Grids => [[1], [2], [7], [1, 1], [1, 6], [5, 1], [3, 5], [1, 1, 1], [3, 1, 2], [2, 3, 4], [2, 2, 3, 2]];

    [Fact]
    public void TheCatalogueHoldsEveryPublicBlock()
    {
        static IEnumerable<string> Names(Node node) => node.Arguments.SelectMany(Names).Append(node.Name);
        IEnumerable<string> members = typeof(Operators)
            .GetMethods(BindingFlags.Public | BindingFlags.Static)
            .Select(method => method.Name.Replace("get_", ""));

        // An intercept brings a variable of its own, so it is no operator on x.
        Assert.Empty(members.Except([nameof(Operators.Intercept)])
            .Except(OperatorCatalogue.On([2, 2, 2]).SelectMany(each => Names(each.Twin.Block.Node))));
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void AgreesWithPlainLoops(int[] grid) => ForAll(OperatorCatalogue.On(grid), twin =>
    {
        nint[] lengths = Array.ConvertAll(twin.Shape, length => (nint)length);
        var x = new Cells(twin.Shape, Draw(1, Cells.Count(twin.Shape)));
        Cells expected = twin.Naive(x);
        double[][] columns = [.. x.Entries.Select((_, j) => twin.Naive(x.Each(i => i == j ? 1 : 0)).Entries)];

        // z has no zeros, so whatever the adjoint takes from the padding shows.
        double[] z = Draw(2, expected.Entries.Length), pull = Array.ConvertAll(columns, column => Dot(column, z));
        Tensor<double> image = twin.Block.Apply(Shaped(x.Entries, lengths));
        Assert.Equal(expected.Shape, Shapes.Of(image.Lengths));
        Close(expected.Entries, image, 1e-12, "product");
        if (!twin.LosesGrid) Close(pull, twin.Block.Adjoint.Apply(Shaped(z, image.Lengths)), 1e-12, "product of Adjoint");
        (double[] forward, double[] backward) = AsInASolver(twin.Block, lengths, x.Entries, z);
        Close(expected.Entries, forward, 1e-12, "product in a solver");
        Close(pull, backward, 1e-12, "adjoint in a solver");
        CheckResult check = Checks.Adjoint(twin.Block, lengths);
        Assert.True(check.Passed, check.Message);

        double squaredNorm = LargestEigenvalue(Gram(columns)), bound =
            Norms.SquaredBound(new OperatorProbe(twin.Block, lengths).Map, Team.Solo);
        Close(Math.Sqrt(squaredNorm), twin.Block.Norm(lengths), 1e-6, "norm");
        Assert.True(bound >= squaredNorm * (1 - 1e-9), $"The bound {bound} is below the squared norm {squaredNorm}.");
    });

    // Through taps where the operator has them, and through whole-array calls where it has none.
    private static (double[] Forward, double[] Backward) AsInASolver(LinearOperator block, nint[] lengths, double[] x, double[] z)
    {
        var declaration = new Declaration(Problem.Over(lengths).G(block >> Functions.SquaredL2).Node);
        ProblemModel model = ModelReader.Read(declaration, sweepsByDefault: false);
        Coupling term = model.Terms[0];
        (Field image, Field pull) = (model.Storage.State("image", term.Space), model.Storage.State("pull", model.X[0].Space));
        Routine products = RoutineBuilder.Build(model.Storage, "Products", routine =>
        {
            routine.Set("forward", (image, term.Map.Forward(routine, model.X)));
            routine.Set("backward", (pull, term.Map.Backward(routine, term.Z)[0]));
        });
        var engine = new Interpreter<double>(new BoundModel(declaration, model, new ArgumentValues(declaration, Precision.Double)));
        engine.Transfer.Write(model.X, x);
        engine.Transfer.Write(model.Z, z);
        engine.Run(products);
        return (engine.Transfer.Read(image), engine.Transfer.Read(pull));
    }

    private static double[][] Gram(double[][] columns) =>
        Array.ConvertAll(columns, a => Array.ConvertAll(columns, b => TensorPrimitives.Dot<double>(a, b)));

    // The 2ᵏ-th root of the trace of the 2ᵏ-th power.
    private static double LargestEigenvalue(double[][] matrix, int squarings = 36)
    {
        double trace = matrix.Select((row, i) => row[i]).Sum();
        return trace == 0 || squarings == 0
            ? trace
            : trace * Math.Sqrt(LargestEigenvalue(Gram(Array.ConvertAll(matrix, row => Times(1 / trace, row))), squarings - 1));
    }
}
