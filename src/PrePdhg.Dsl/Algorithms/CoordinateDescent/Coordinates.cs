using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>The columns or the rows of a matrix, as the coordinates of a sweep.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="IsRows">Which of the two.</param>
/// <param name="Functions">The function of each coordinate.</param>
internal sealed record Coordinates(WrittenMatrix Matrix, bool IsRows, SeparableFunction Functions)
{
    /// <summary>How many entries a line has, zeros included.</summary>
    public int Length => IsRows ? Matrix.Columns : Matrix.Rows;

    public double[] SquaredNorms => IsRows ? Matrix.SquaredRowNorms : Matrix.SquaredColumnNorms;

    /// <summary>The sum of the lines, each times its coordinate.</summary>
    public void Combine(double[] x, double[] image, Team team) => Matrix.Apply(x, image, IsRows ? Use.Transposed : Use.Forward, team);

    /// <summary>The product of each line with the slopes.</summary>
    public void Adjoint(double[] slopes, double[] adjoint, Team team) =>
        Matrix.Apply(slopes, adjoint, IsRows ? Use.Forward : Use.Transposed, team);

    public WrittenMatrix Pick(int[] lines, double[] scales, WrittenMatrix? spare, Team team) =>
        IsRows ? Matrix.PickRows(lines, scales, spare) : Matrix.PickColumns(lines, scales, spare, team);
}
