using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>An inner loop of proximal gradient steps, with FISTA's momentum and a stopping rule if the choice has them.</summary>
internal static class ProximalDescent
{
    /// <param name="routine">Takes the loop.</param>
    /// <param name="inner">The kind, count and tolerance.</param>
    /// <param name="iterate">Holds the start, and then the result.</param>
    /// <param name="note">What one step does.</param>
    /// <param name="stepFrom">Writes one step from a point, and gives where it lands.</param>
    public static void Write(RoutineBuilder routine, InnerChoice inner, Field iterate, string note, Func<Expr[], Expr[]> stepFrom)
    {
        (Storage storage, Expr[] now) = (routine.Storage, iterate.Values);
        Momentum? momentum = inner.Kind == InnerKind.Fista ? new(storage.Control("momentum"), storage.Sum("turn")) : null;
        InnerStop? until = inner.Tolerance is null ? null : new(inner.Tolerance, storage.Sum("change"), storage.Sum("size"));
        Field? last = momentum is null ? null : routine.Hold("last", iterate.Space, now);
        Step[] round = routine.Nested(() =>
        {
            Expr[] ahead = last is null ? now : now + ((Expr)momentum!.Weight * (now - last.Values)), next = stepFrom(ahead);
            Tally[] tallies =
            [
                .. until is null ? (Tally[])[] : [new(until.Change, (next - now).SquaredNorm()), new(until.Size, next.SquaredNorm())],
                .. momentum is null ? (Tally[])[] : [new(momentum.Turn, (ahead - next).Dot(next - now))],
            ];
            routine.Set(note, iterate.Space, last is null ? [(iterate, next)] : [(iterate, next), (last, now)], tallies);
        });
        routine.Add(new Repeat(inner.ToString(), round, inner.Count) { Until = until, Momentum = momentum });
    }
}
