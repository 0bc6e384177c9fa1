using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Evaluation;

/// <summary>Numbers the source locations that nodes refer to.</summary>
internal sealed class Places(Location first)
{
    private readonly List<Place> places = [Place.Of(first)];
    private readonly Dictionary<Location, int> numbers = new() { [first] = 0 };

    public int Of(Location location)
    {
        if (numbers.TryGetValue(location, out int known)) return known;

        places.Add(Place.Of(location));
        return numbers[location] = places.Count - 1;
    }

    public EquatableArray<Place> ToArray() => new([.. places]);
}
