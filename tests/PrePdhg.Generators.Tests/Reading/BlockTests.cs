using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace PrePdhg.Generators.Tests;

/// <summary>For every public block, the generator reads the tree that the block builds at run time.</summary>
public sealed class BlockTests
{
    private static readonly string[] Types =
    [
        "Functions",
        "Operators",
        "ConvexFunction",
        "LinearOperator",
        "Term",
        "Variable",
        "Problem",
        "Metric",
        "Inner",
        "Method",
        "Values",
    ];

    private static readonly string[] Clauses =
    [
        .. new[]
        {
            "L1 + SquaredL2 + Linear(1) + Box(0, d.Image())", "2 * L2", "MaxNorm", "NonNegative", "EqualTo(new double[6])", "Huber(new float[6]).Conjugate", "ElasticNet(1, 2).Around(1)",
            "Poisson(Tensor.Create(new float[6], [6]))", "Hinge(1)", "Logistic(d.Image())", "HalfSpace(1, 2)", "AffineSet(Gradient1D, 0)", "LeastSquares(Identity, d.Image())",
            "Simplex()", "L1Ball(1)", "L2Ball(1)", "Pointwise<Ramp>()", "Pointwise<Ramp>(d.Image())",
            "NuclearNorm * 2", "GroupSimplex() + Linear(new double[4, 6])", "GroupSimplex(4)", "GroupHuber(1) / 2", "WholeArray(new HalfSquares())",
            "SumExp", "NegativeEntropy", "LogBarrier", "QuantileLoss(0.3, d.Image())", "d.Image() * LogSumExp", "SecondOrderCone",
            "NegativeLogDet", "SemidefiniteCone", "GroupNorms([0, 1])", "GroupNorms(new int[24], 2)", "Quadratic(d.Image()) + NonNegative",
            "Quadratic(new double[1, 1]).Conjugate", "Quadratic(Tensor.Create(new float[1], [1, 1]))", "Quadratic(Data.Sparse(1, 1, [1]))",
            "Box(new float[4, 6], new float[1, 4, 6]).Around(new double[1, 4, 6])",
        }.Select(function => $".F({function})"),
        .. new[]
        {
            "L1", "(Gradient1D * 2 >> L1) * 2 + (Identity / 2 >> L1) / 2",
            "Gradient2D >> L21", "Gradient2D >> CoupledL21(3)", "Gradient3D >> GroupBall(1)", "Stack(Identity, -Gradient1D) >> Separable(L1, SquaredL2)",
            "2 * (Divergence1D - Laplacian1D >> L1) + (Weights(2) + Mask(d.Image()) >> L1)",
        }.Select(term => $".G({term})"),
        .. new[]
        {
            "SumAlong(0)", "MatrixAlong(new double[2, 6], -1) >> Matrix(new double[1, 8])",
            "ComplexWeights(new System.Numerics.Complex[6]) >> ComplexWeights(new System.Numerics.Complex[4, 6]) >> Fourier(1, d.Flag) >> Parts",
            "ComplexWeights(Tensor.Create(new System.Numerics.Complex[6], [6])) >> Coils(new System.Numerics.Complex[2, 4, 6])",
            "MatrixAlong(Data.Sparse(1, 2, [1]), 0) >> ReshapeTo(2, 3) >> SliceAlong(0, 1..^1) >> TransposeAxes() >> BroadcastTo(2, 3, 1)",
            "MatrixAlong(new System.Numerics.Complex[1, 6], 1) >> MatrixAlong(Tensor.Create(new System.Numerics.Complex[1], [1, 1]), 1)",
            "ConcatenateAlong(0, ShiftAlong(-1, 2), ShiftAlong(0, 1, EdgeRule.Reflect), Identity) >> EdgeDifferences([0], [1], 6)",
            "NonUniformFourier(new double[2, 3], [4, 6])",
            "Divergence2D", "Divergence3D", "Laplacian2D", "Laplacian3D", "SymmetrizedGradient2D", "Gradient(1) >> Divergence(1, Edges.Periodic)", "Gradient(1, 2) >> Divergence(1, 2)",
            "Gradient(1, 2, 3, Edges.Periodic) >> Divergence(1, 2, 3)", "2 * Stencil((1, 1.0)).Adjoint", "Stencil((0, -1, 1.0))", "Gradient1D + Intercept", "Stencil((1, 0, -1, 1.0))",
            "Sample([0, 1], 24) >> Matrix(d.Image()) >> Matrix(Tensor.Create(new float[4], [1, 4])) >> Matrix(Data.Sparse(1, 2, [1]))",
            "Convolution(d.Image()) >> Dct() >> Wavelet(1, 2) >> MatrixFree(new RunningSum(d.Grid))",
            "Pad(2) >> Convolution(d.Image(), EdgeRule.Reflect) >> Crop(1) >> Downsample(3) >> Projection(ScanGeometry.Parallel(3, [0], 2))",
        }.Select(map => $".G({map} >> L1)"),
        .. new[]
        {
            "Metric.Scalar", "2 * Metric.Diagonal + Metric.Identity", "Metric.Fixed(d.Image())", "Metric.Gram(Inner.Exact)", "Metric.Gram(Inner.Sweeps(7).Until(0.1))",
            "Metric.Gram(Inner.ProximalGradient(2))", "Metric.Gram(Inner.Fista(d.Choice + 1))",
        }.Select(metric => $".Constraint(Identity, 0, {metric}).By(Method.IPrePdhg())"),
        ".G(Gradient1D >> L1).M1(Metric.FromSolver(new Halving())).By(Method.Auto)",
        ".G(Gradient1D >> L1).M1(Metric.Multigrid).By(Method.Auto)",
        ".G(Identity >> L1, Metric.Scalar).M1(3 * Metric.Identity).By(Method.IPrePdhg())",
        ".Smooth(SquaredL2)",
        ".Smooth(Identity >> SquaredL2).Constraint(Gradient1D, d.Image())",
        .. new[]
        {
            "Auto", "DiagonalPdhg", "ProvenIPrePdhg", "IPreAdmm(1, 5)", "ChambollePock()", "ArrowHurwicz()", "Ipdha1()", "Ipdha2()", "Rpdha1()", "Rpdha1(1, 1, 1, Identity)", "Rpdha2()",
            "Rpdha2(null, null, 1, 2 * Identity)", "Admm(form: AdmmForm.Dual)", "PeacemanRachford(dual: true)", "DouglasRachford()", "Pdfp()",
        }.Select(method => $".F(SquaredL2).G(Identity >> L1).By(Method.{method})"),
    ];

    private static readonly Dictionary<string, string> Cases = new(
        Clauses.ToDictionary(clause => clause, clause => $"=> Problem.Over(d.Grid).By(Method.Pdhg()){clause};"))
    {
        ["complex"] = "=> Problem.OverComplex(d.Grid).F(L1).By(Method.Pdhg());",
        ["complex variable"] = "{ var (u, v) = (Variable.OverComplex(d.Grid), Variable.Over(4, 6)); return Problem.Over(u, v).G(u - v >> L1).By(Method.Pdhg()); }",
        ["variables"] = "{ var (u, v) = (Variable.Over(d.Grid), Variable.Over(4, 6)); return Problem.Over(u, v).F(v >> L1).G(u - v >> L1).By(Method.Pdhg()); }",
    };

    private static readonly Lazy<Readings> All = new(() => new(Cases));

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheTreesAgree(string name) => All.Value.AssertAgreement(name);

    [Fact]
    public void TheCasesUseEveryPublicBlock()
    {
        Compilation compilation = All.Value.Build.Input;
        IEnumerable<ISymbol> used =
            from tree in compilation.SyntaxTrees
            let model = compilation.GetSemanticModel(tree)
            from method in tree.GetRoot().DescendantNodes().OfType<Microsoft.CodeAnalysis.CSharp.Syntax.MethodDeclarationSyntax>()
            from operation in model.GetOperation(method).Descendants()
            select operation switch
            {
                IInvocationOperation call => call.TargetMethod.OriginalDefinition,
                IPropertyReferenceOperation read => read.Property.GetMethod,
                IBinaryOperation binary => binary.OperatorMethod,
                IUnaryOperation unary => unary.OperatorMethod,
                IConversionOperation conversion => conversion.OperatorMethod,
                _ => null,
            };
        IEnumerable<ISymbol> blocks = Types.SelectMany(type =>
            compilation.GetTypeByMetadataName("PrePdhg." + type).GetMembers().OfType<IMethodSymbol>())
            .Where(method => method.DeclaredAccessibility == Accessibility.Public && Types.Contains(method.ReturnType.Name));
        Assert.Empty(blocks.Except(used, SymbolEqualityComparer.Default).Select(member => member.ToString()));
    }
}
