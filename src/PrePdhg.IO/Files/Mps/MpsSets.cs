namespace PrePdhg.IO.Files;

/// <summary>A section may hold several named sets of sides, ranges or bounds. The first is the program's.</summary>
internal sealed class MpsSets(List<string> warnings)
{
    private readonly Dictionary<string, string> firsts = [];
    private readonly HashSet<string> warnedOf = [];

    public bool IsFirst(Line line, string section, string? set)
    {
        if (set is null || firsts.TryAdd(section, set) || firsts[section] == set) return true;
        if (warnedOf.Add(section))
        {
            warnings.Add(
                $"Line {line.Number} starts a second set of {section}, {Line.Quote(set)}. Only {Line.Quote(firsts[section])} is used.");
        }

        return false;
    }
}
