using System.Numerics;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Models;

/// <summary>Estimates the coils' sensitivities from the centre of k-space, by the method ESPIRiT of Uecker and others.</summary>
public static class CoilMaps
{
    /// <summary>The longest side of the centre that is used.</summary>
    private const int MostLines = 24;

    private const int FewestLines = 8;
    private const int GriddingSteps = 20;

    /// <summary>Maps for <see cref="Problems.Sense"/>, whose squared moduli sum to 1 over the coils.</summary>
    /// <param name="kspace">[coils, rows, columns] or [coils, slices, rows, columns], with zeros where nothing was measured.</param>
    /// <param name="sets">More than one adds an axis after the coils. Two serve an object that is larger than the field of view.</param>
    /// <exception cref="ArgumentException">Fewer than 8 lines around the centre are fully sampled.</exception>
    public static Tensor<Complex> Estimate(Tensor<Complex> kspace, int sets = 1)
    {
        ReadOnlySpan<Complex> samples = Entries.Of(kspace);
        if (kspace.Rank is not (3 or 4)) throw new ArgumentException("The k-space needs coils, and two or three axes.", nameof(kspace));

        var grid = new Box(kspace.Lengths[1..]);
        Box centre = SampledCentre(grid, Entries.Of(Problems.Measured(kspace)).ToArray());
        int[] places = grid.PlacesOf(centre);
        var calibration = new Complex[kspace.Lengths[0] * centre.Count];
        for (int i = 0; i < calibration.Length; i++) calibration[i] = samples[(i / centre.Count * grid.Count) + places[i % centre.Count]];
        return MapsOf(calibration, centre, kspace.Lengths[1..], sets);
    }

    /// <summary>The same for <see cref="Problems.SenseOffGrid"/>. The samples near the centre are first fitted on a grid.</summary>
    /// <param name="samples">The coils, and then the trajectory's other axes.</param>
    /// <param name="trajectory">As for <see cref="NonUniformFourier"/>.</param>
    /// <param name="lengths">Those of the image.</param>
    /// <param name="sets">As above.</param>
    /// <exception cref="ArgumentException">The shapes do not fit, or there are no samples near the centre.</exception>
    public static Tensor<Complex> EstimateOffGrid(
        Tensor<Complex> samples, Tensor<double> trajectory, ReadOnlySpan<nint> lengths, int sets = 1)
    {
        Complex[] values = Entries.Of(samples).ToArray();
        double[] frequencies = Entries.Of(trajectory).ToArray();
        bool fitsImage = lengths.Length is 2 or 3 && trajectory.Lengths[0] == lengths.Length;
        if (!fitsImage || !samples.Lengths[1..].SequenceEqual(trajectory.Lengths[1..]))
        {
            throw new ArgumentException("The samples, the trajectory and the image's two or three lengths do not fit.", nameof(trajectory));
        }

        // The fit is poor at its rim, so it is wider than what is kept.
        int count = frequencies.Length / lengths.Length;
        nint[] fitted = [.. lengths.ToArray().Select(length => Math.Min(length, MostLines + 8))];
        bool IsNear(int sample) => fitted.Index().All(axis => Math.Abs(frequencies[(axis.Index * count) + sample]) < (axis.Item / 2) - 1);
        int[] near = [.. Enumerable.Range(0, count).Where(IsNear)];
        if (near.Length == 0) throw new ArgumentException("The trajectory has no samples near the centre.", nameof(trajectory));

        Tensor<T> Near<T>(T[] all) =>
            Tensor.Create([.. all.Chunk(count).SelectMany(run => near.Select(sample => run[sample]))], [all.Length / count, near.Length]);
        Tensor<Complex> images = LeastSquaresFit(NonUniformFourier(Near(frequencies), fitted), Near(values), fitted);
        Complex[] spectra = Entries.Of(Fourier(fitted.Length, centered: true).ApplyComplex(images)).ToArray();

        var grid = new Box(fitted);
        var centre = new Box([.. fitted.Select(length => Math.Min(length, MostLines - 4))]);
        int[] places = grid.PlacesOf(centre);
        return MapsOf([.. spectra.Chunk(grid.Count).SelectMany(coil => places.Select(place => coil[place]))], centre, lengths, sets);
    }

    private static Tensor<Complex> MapsOf(Complex[] calibration, Box centre, ReadOnlySpan<nint> lengths, int sets)
    {
        int coils = calibration.Length / centre.Count;
        if (sets < 1 || sets > coils) throw Arguments.OutOfRange(nameof(sets), sets, $"from 1 to the {coils} coils");

        Complex[] maps = new CoilOperator(new PatchSpace(calibration, centre)).LeadingVectors(new Box(lengths), sets);

        // They have far fewer right digits than that, and a solver then keeps half as much.
        foreach (ref Complex entry in maps.AsSpan()) entry = new Complex((float)entry.Real, (float)entry.Imaginary);
        return Tensor.Create(maps, sets == 1 ? [coils, .. lengths] : [coils, sets, .. lengths]);
    }

    // The axes grow in turn for as long as all is measured.
    private static Box SampledCentre(Box grid, double[] measured)
    {
        int[] sides = [1, 1, 1];
        for (int turn = 0; turn < 3 * MostLines; turn++)
        {
            int axis = turn % 3;
            if (sides[axis] >= Math.Min(grid.Sides[axis], MostLines)) continue;

            sides[axis]++;
            if (Array.Exists(grid.PlacesOf(new Box(sides)), place => measured[place] == 0)) sides[axis]--;
        }

        if (sides.Zip(grid.Sides).All(axis => axis.First >= FewestLines || axis.Second == 1)) return new Box(sides);

        string found = string.Join(" × ", grid.Sides[0] == 1 ? sides[1..] : sides);
        throw new ArgumentException($"The fully sampled centre of k-space is {found}, and maps need {FewestLines} lines along each axis.");
    }

    private static Tensor<Complex> LeastSquaresFit(LinearOperator a, Tensor<Complex> data, nint[] grid)
    {
        FlatOperator<double> map = new OperatorProbe(Problem.OverComplex([data.Lengths[0], .. grid]), a, isForOneProduct: false).Map;
        var normal = new ConjugateGradients<double>(map.Columns, (x, y) => map.ApplyNormal(x, y, Team.Solo));
        map.Apply(DataArray.OfComplex(data).ToArray<double>(), normal.Residual, Use.Transposed, Team.Solo);
        normal.Begin();

        var fit = new double[map.Columns];
        for (int step = 0; step < GriddingSteps; step++)
        {
            if (!normal.Step(fit)) break;
        }

        return Shapes.Complex(Shapes.Tensor(fit, map.InputShape), hasParts: true);
    }
}
