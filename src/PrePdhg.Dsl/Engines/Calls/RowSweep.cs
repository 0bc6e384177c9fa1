using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Engines.Calls;

/// <summary>A coordinate sweep over the rows of a matrix. Rows of one colour share no column, so their proxes are taken together.</summary>
internal sealed class RowSweep<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Engine<T> engine;
    private readonly MatrixKernel<T> matrix;
    private readonly int[][] colours;
    private readonly Dictionary<Plane, T[]> planes = [];
    private readonly Tape<T> update;
    private readonly T[][] z, old, push, before;
    private readonly int points;

    public RowSweep(Engine<T> engine, MatrixSweep sweep, Call call)
    {
        this.engine = engine;
        matrix = MatrixOperator<T>.KernelOf(engine.Operators.Working.Of(sweep.Map), engine.Team);
        int components = sweep.Map.Space.Components;
        colours = matrix.ColourRows(components);
        points = matrix.Rows / components;
        T[][] Own(Field field) =>
            Array.ConvertAll(field.Planes, plane => planes.TryGetValue(plane, out T[]? known) ? known : planes[plane] = new T[points]);
        z = Own(call.Outputs[^1]);
        old = Own(call.Inputs[^1]);
        push = Own(sweep.Push);
        before = Each.Of(components, _ => new T[points]);

        double[] norms = matrix.SquaredRowNorms();
        T[][] curvature = Own(sweep.Curvature);
        for (int row = 0; row < norms.Length; row++) curvature[row / points][row % points] = T.CreateTruncating(norms[row]);
        foreach (Plane data in sweep.Update.Nodes().Select(node => node.Target).OfType<Plane>().Where(plane => !planes.ContainsKey(plane)))
        {
            engine.Transfer.Read(data, planes[data] = new T[points]);
        }

        update = new Tape<T>(sweep.Update, engine.Bound.GridOf(sweep.Update.Domain), engine.Bound.Arguments, plane => planes[plane]);
    }

    /// <summary>The input is v, z and z_old; the output is v and z.</summary>
    public void Run(T[] input, T[] output, double[] numbers, ReadOnlySpan<double> scalars)
    {
        T t = T.CreateTruncating(numbers[0]);
        for (int c = 0; c < z.Length; c++)
        {
            Array.Copy(input, matrix.Columns + matrix.Rows + (c * points), old[c], 0, points);
            Array.Copy(input, matrix.Columns + (c * points), z[c], 0, points);
            z[c].CopyTo(before[c], 0);
        }

        update.Begin(scalars);
        foreach (int[] colour in colours)
        {
            for (int c = 0; c < z.Length; c++)
            {
                foreach (int unit in colour) push[c][unit] = matrix.RowDot((c * points) + unit, input);
            }

            update.Run(colour, engine.Totals);
            for (int c = 0; c < z.Length; c++)
            {
                foreach (int unit in colour) matrix.AddRow((c * points) + unit, t * (before[c][unit] - z[c][unit]), input);
            }
        }

        Array.Copy(input, output, matrix.Columns);
        for (int c = 0; c < z.Length; c++) z[c].CopyTo(output, matrix.Columns + (c * points));
    }
}
