using System.Numerics;
using System.Runtime.Intrinsics;
using PrePdhg.CompilerServices;

namespace PrePdhg.Generators.Tests;

/// <summary>What the padding of a row holds depends on the threads, so no lane may change another's bits.</summary>
public sealed class LaneTests
{
    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(1e300)]
    [InlineData(709)]
    [InlineData(-705)]
    public void AnExponentialDoesNotDependOnItsNeighbour(double neighbour)
    {
        for (double x = -30; x < 30; x += 0.0371)
        {
            Vector<double> narrow = Lanes<double>.Exp(new(Vector.Create(x).WithElement(1, neighbour))).Vector;
            Vector512<double> wide = WideLanes<double>.Exp(new(Vector512.Create(x).WithElement(1, neighbour))).Vector;
            Assert.Equal(Lanes<double>.Exp(x).Vector[0], narrow[0]);
            Assert.Equal(WideLanes<double>.Exp(x).Vector[0], wide[0]);
            Assert.All(
                new[] { narrow[1], wide[1] },
                own => Assert.True(own.Equals(Math.Exp(neighbour)) || Math.Abs((own / Math.Exp(neighbour)) - 1) < 1e-14, $"{own}"));
        }
    }
}
