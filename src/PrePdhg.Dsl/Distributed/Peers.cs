using System.Runtime.InteropServices;

namespace PrePdhg.Distributed;

/// <summary>
/// The processes that share a solve. All make the same calls in the same order. Each call opens with a roll call, which a rank that
/// has failed or left answers too, so that nobody waits for it.
/// </summary>
internal abstract class Peers(int rank, int count)
{
    private static readonly object Agreed = new();

    private Exception? breakdown;

    private enum Answer { Present, Failed, Left }

    /// <summary>One process, which has nobody to wait for.</summary>
    public static Peers Alone { get; } = new Solitary();

    public int Rank => rank;

    public int Count => count;

    /// <summary>The threads that this rank has to itself.</summary>
    public int Cores { get; protected set; } = 1;

    /// <summary>The ranks that share this one's memory, itself among them.</summary>
    public int RanksOnNode { get; protected set; } = 1;

    /// <summary>Replaces each number with its sum over the ranks.</summary>
    public void Sum(Span<long> values)
    {
        Require(topic: values.Length);
        AddUp(values);
    }

    /// <summary>Joins arrays in which every entry is zero on all ranks but one.</summary>
    public void Merge(Span<double> values) => Sum(MemoryMarshal.Cast<double, long>(values));

    /// <summary>The number of each rank.</summary>
    public long[] Gather(long value)
    {
        var all = new long[count];
        all[rank] = value;
        Sum(all);
        return all;
    }

    public void Meet() => Require(topic: -4);

    /// <summary>The first rank's text.</summary>
    public string Broadcast(string text)
    {
        Require(topic: -1);
        return TextOf(0, text);
    }

    /// <summary>Parcels between two ranks arrive in their order.</summary>
    public void Exchange(IReadOnlyList<Parcel> sent, IReadOnlyList<Parcel> received)
    {
        Require(topic: -2);
        Transmit(sent, received);
    }

    /// <summary>Runs work whose failure on any rank is thrown on all of them.</summary>
    public TResult Together<TResult>(Func<TResult> work)
    {
        try
        {
            TResult result = work();
            Require(topic: -3);
            return result;
        }
        catch (Exception error) when (!error.Data.Contains(Agreed))
        {
            Exception shared = CallRoll(Answer.Failed, topic: 0, error)!;
            if (shared == error) throw;
            throw shared;
        }
    }

    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>Waits until every rank has left. Those that try to go on get an exception.</summary>
    public void Leave()
    {
        while (CallRoll(Answer.Left, topic: 0, null) is not null) continue;
    }

    protected abstract void AddUp(Span<long> values);

    protected abstract void Transmit(IReadOnlyList<Parcel> sent, IReadOnlyList<Parcel> received);

    protected virtual void Require(long topic)
    {
        if ((breakdown ?? CallRoll(Answer.Present, topic, null)) is { } failure) throw failure;
    }

    private Exception? CallRoll(Answer answer, long topic, Exception? own)
    {
        const int Kinds = 4;
        var roll = new long[count];
        roll[rank] = (Kinds * topic) + (int)answer;
        AddUp(roll);

        int failed = Array.IndexOf(roll, (long)Answer.Failed);
        int left = Array.IndexOf(roll, (long)Answer.Left);
        if (failed < 0 && Array.TrueForAll(roll, entry => entry == roll[0])) return null;

        string cause = failed < 0 ? "" : TextOf(failed, own is null ? "" : RemoteFailure.Describe(own));
        Exception failure = failed == rank ? own!
            : failed >= 0 ? RemoteFailure.Rebuild(cause, failed)
            : left >= 0 ? breakdown = new InvalidOperationException($"Rank {left} has ended while the others were at work.")
            : new InvalidOperationException(
                "The ranks are at different steps. All must make the same calls, in the same order and with the same options.");
        failure.Data[Agreed] = true;
        return failure;
    }

    private string TextOf(int speaker, string text)
    {
        Span<long> length = [rank == speaker ? text.Length : 0];
        AddUp(length);
        long[] letters = rank == speaker ? [.. text.Select(letter => (long)letter)] : new long[length[0]];
        AddUp(letters);
        return string.Concat(letters.Select(letter => (char)letter));
    }

    private sealed class Solitary() : Peers(rank: 0, count: 1)
    {
        protected override void AddUp(Span<long> values)
        {
        }

        protected override void Transmit(IReadOnlyList<Parcel> sent, IReadOnlyList<Parcel> received)
        {
        }

        protected override void Require(long topic)
        {
        }
    }
}
