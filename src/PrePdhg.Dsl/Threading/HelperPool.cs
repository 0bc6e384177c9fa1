namespace PrePdhg.Threading;

/// <summary>The helper threads of the whole process. They start when a solve needs them, and end when none has for a while.</summary>
internal static class HelperPool
{
    private static readonly Lock Gate = new();
    private static readonly List<Helper> Idle = new(Environment.ProcessorCount);
    private static int lent;

    public static int Capacity => Environment.ProcessorCount;

    /// <summary>How many helpers are alive.</summary>
    public static int Count
    {
        get
        {
            lock (Gate) return lent + Idle.Count;
        }
    }

    /// <summary>A helper, or none if all are lent. It never waits, since a team can do without.</summary>
    public static Helper? TryBorrow()
    {
        // A team that is short of helpers asks before every loop, and must not queue for the lock.
        if (Volatile.Read(ref lent) == Capacity) return null;
        lock (Gate)
        {
            if (lent == Capacity) return null;
            Helper helper = Idle.Count > 0 ? TakeLatest() : new Helper();
            lent++;
            return helper;
        }
    }

    public static void Return(Helper helper)
    {
        helper.Assign(null);
        lock (Gate)
        {
            Idle.Add(helper);
            lent--;
        }
    }

    /// <summary>Lets a helper go, unless a team has it.</summary>
    public static bool TryRetire(Helper helper)
    {
        lock (Gate) return Idle.Remove(helper);
    }

    // The latest is likeliest to be awake, and the others get to retire.
    private static Helper TakeLatest()
    {
        Helper helper = Idle[^1];
        Idle.RemoveAt(Idle.Count - 1);
        return helper;
    }
}
