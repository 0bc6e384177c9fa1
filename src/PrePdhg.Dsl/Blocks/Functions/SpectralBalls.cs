using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>
/// The balls of the largest singular value. The singular vectors of the shorter side come from its Gram matrix. The values are
/// the lengths of the matrix along those, since the roots of small eigenvalues would have half the digits.
/// </summary>
internal sealed class SpectralBalls<T> : Balls<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int lines;
    private readonly int length;
    private readonly bool isTall;
    private readonly Func<Team> team;
    private readonly SymmetricEigen eigen;
    private readonly double[] matrix;
    private readonly double[] turned;
    private readonly double[] gram;
    private readonly double[] values;
    private readonly double[] cuts;
    private readonly ParallelRange multiplying;
    private readonly ParallelRange turning;
    private readonly ParallelRange cutting;

    public SpectralBalls(int rows, int columns, Func<Team> team)
    {
        this.team = team;
        isTall = rows > columns;
        lines = Math.Min(rows, columns);
        length = Math.Max(rows, columns);
        eigen = new SymmetricEigen(lines);
        matrix = new double[rows * columns];
        turned = new double[matrix.Length];
        gram = new double[lines * lines];
        values = new double[lines];
        cuts = new double[lines];
        multiplying = new ParallelRange(Multiply);
        turning = new ParallelRange(Turn);
        cutting = new ParallelRange(Cut);
    }

    public override double EvenEntry => 1 / Math.Sqrt(length);

    public override double Norm(T[] y) => SingularValues(y).Max();

    public override double DualNorm(T[] u) => SingularValues(u).Sum();

    public override void Project(T[] y, T[] result, double radius)
    {
        SingularValues(y);
        for (int k = 0; k < lines; k++) cuts[k] = values[k] > radius ? 1 - (radius / values[k]) : 0;
        cutting.Run(lines, matrix.Length, team());
        for (int i = 0; i < matrix.Length; i++) result[i] = radius > 0 ? T.CreateTruncating(matrix[PlaceOf(i)]) : T.Zero;
    }

    private int PlaceOf(int entry) => isTall ? (entry % lines * length) + (entry / lines) : entry;

    private Span<double> Line(double[] array, int line) => array.AsSpan(line * length, length);

    private double[] SingularValues(T[] y)
    {
        for (int i = 0; i < matrix.Length; i++) matrix[PlaceOf(i)] = double.CreateTruncating(y[i]);
        multiplying.Run(lines, matrix.Length / 2, team());
        eigen.Solve(gram);
        turning.Run(lines, matrix.Length, team());
        return values;
    }

    private void Multiply(int start, int stop, int thread)
    {
        for (int i = start; i < stop; i++)
        {
            for (int j = i; j < lines; j++)
            {
                gram[(i * lines) + j] = gram[(j * lines) + i] = Sums.Dot<double>(Line(matrix, i), Line(matrix, j));
            }
        }
    }

    private void Turn(int start, int stop, int thread)
    {
        for (int k = start; k < stop; k++)
        {
            Span<double> sum = Line(turned, k);
            sum.Clear();
            for (int i = 0; i < lines; i++) TensorPrimitives.MultiplyAdd(Line(matrix, i), eigen.Vectors[(k * lines) + i], sum, sum);
            values[k] = Sums.Norm<double>(sum);
        }
    }

    private void Cut(int start, int stop, int thread)
    {
        for (int i = start; i < stop; i++)
        {
            for (int k = 0; k < lines; k++)
            {
                if (cuts[k] != 0)
                {
                    TensorPrimitives.MultiplyAdd(
                        Line(turned, k), -cuts[k] * eigen.Vectors[(k * lines) + i], Line(matrix, i), Line(matrix, i));
                }
            }
        }
    }
}

internal sealed class NuclearNormHalf : NuclearNormBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Team TeamNow() => data.Operators.Team;
        Balls<T> slopes = data.Atom.Space.IsComplex
            ? new ComplexSpectralBalls<T>(data.Shape[1], data.Count / 2 / data.Shape[1], TeamNow)
            : new SpectralBalls<T>(data.Shape[0], data.Count / data.Shape[0], TeamNow);
        return new NormFunction<T>(slopes, data.Epsilon);
    }
}
