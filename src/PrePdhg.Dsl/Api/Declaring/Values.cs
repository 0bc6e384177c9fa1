using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg;

/// <summary>
/// One number for all entries, or an array with one for each. Pass a <see cref="double"/>, a tensor or an array wherever
/// this type is asked for. An array is repeated along leading axes that it lacks and along its axes of length 1.
/// Its contents are read when a solver is created, and later changes do not reach that solver.
/// </summary>
public readonly struct Values
{
    private readonly DataArray? array;
    private readonly double number;

    private Values(DataArray? array, double number = 0) => (this.array, this.number) = (array, number);

    internal Node Node => array is null ? Node.Number(number) : new Node(Leaf.Array) { Payload = array };

    internal DataArray Array => array ?? DataArray.Of([number], []);

    /// <summary>The same number for all entries.</summary>
    public static implicit operator Values(double number) => new(null, number);

    /// <summary>The tensor's entries.</summary>
    public static implicit operator Values(Tensor<double> tensor) => new(DataArray.Of(tensor));

    /// <summary>The tensor's entries.</summary>
    public static implicit operator Values(Tensor<float> tensor) => new(DataArray.Of(tensor));

    /// <summary>The array's entries, in row-major order.</summary>
    public static implicit operator Values(double[] array) => new(DataArray.Of(array));

    /// <summary>The array's entries, in row-major order.</summary>
    public static implicit operator Values(float[] array) => new(DataArray.Of(array));

    /// <summary>The array's entries.</summary>
    public static implicit operator Values(double[,] array) => new(DataArray.OfGrid<double>(array));

    /// <summary>The array's entries.</summary>
    public static implicit operator Values(double[,,] array) => new(DataArray.OfGrid<double>(array));

    /// <summary>The array's entries.</summary>
    public static implicit operator Values(float[,] array) => new(DataArray.OfGrid<float>(array));

    /// <summary>The array's entries.</summary>
    public static implicit operator Values(float[,,] array) => new(DataArray.OfGrid<float>(array));

    /// <summary>The tensor's complex entries.</summary>
    public static implicit operator Values(Tensor<Complex> tensor) => new(DataArray.OfComplex(tensor));

    /// <summary>The array's complex entries.</summary>
    public static implicit operator Values(Complex[] array) => new(DataArray.OfComplex(array: array));

    /// <summary>The array's complex entries.</summary>
    public static implicit operator Values(Complex[,] array) => new(DataArray.OfComplex(array));

    /// <summary>The array's complex entries.</summary>
    public static implicit operator Values(Complex[,,] array) => new(DataArray.OfComplex(array));
}
