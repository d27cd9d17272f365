namespace HestonNative.Problems;

/// <summary>
/// The events of one date in their order, composed into one step condition for each zone of x. The engine applies them all at a
/// point before it projects the result, so no event ever sees the wiggles of another's discontinuity.
/// </summary>
internal sealed class EventDate
{
    private readonly IEvent[] _events;
    private readonly double[] _borders;
    private readonly StepCondition[] _zones;
    private readonly Singularity[] _singularities;

    /// <param name="payoff">The contract's payoff, by which the events size their singularities.</param>
    /// <param name="events">In the order in which a path meets them.</param>
    public EventDate(in UnitPayoff payoff, params ReadOnlySpan<IEvent> events)
    {
        (_events, List<Singularity> singularities, StepCondition move) = ([.. events], [], StepCondition.Through);
        foreach (IEvent one in events)
        {
            foreach (Singularity singularity in one.Singularities(payoff))
            {
                Insert(singularities, singularity with { X = move.Before(singularity.X) });
            }

            move = move.Then(one.Move);
        }

        AddExerciseBoundaries(singularities);
        (_singularities, _borders, _zones) = Zone(singularities);
        Move = move;
        foreach (StepCondition zone in _zones)
        {
            (HasExerciseRight, Moves) = (HasExerciseRight || zone.Least is not null, Moves || zone.Moves);
        }
    }

    public static EventDate None { get; } = new(default);

    public bool IsEmpty => _events.Length == 0;

    /// <summary>The kinks and discontinuities that are left once all the events have happened, ascending.</summary>
    public ReadOnlySpan<Singularity> Singularities => _singularities;

    /// <summary>The ascending x at which one zone ends and the next begins.</summary>
    public ReadOnlySpan<double> Borders => _borders;

    public ReadOnlySpan<StepCondition> Zones => _zones;

    /// <inheritdoc cref="IEvent.Move"/>
    public StepCondition Move { get; }

    /// <summary>Whether the holder may choose to end some paths that would go on.</summary>
    public bool HasExerciseRight { get; }

    /// <summary>Whether some paths go on from another x.</summary>
    public bool Moves { get; }

    /// <summary>The date with only those of its events that move the spot.</summary>
    public EventDate MovesOnly() => Move.Moves ? new(default, Array.FindAll(_events, one => one.Move.Moves)) : None;

    /// <summary>The zone that holds x, or on a border the one above it.</summary>
    public int ZoneAbove(double x)
    {
        int zone = 0;
        while (zone < _borders.Length && _borders[zone] <= x)
        {
            zone++;
        }

        return zone;
    }

    public int ZoneBelow(double x) => ZoneAbove(Math.BitDecrement(x));

    /// <summary>The step condition at one point. On a border, the events themselves say which side it belongs to.</summary>
    public StepCondition At(double x) => Compose(x, []);

    /// <summary>The value before the date near x, if the value after it is affine.</summary>
    public Affine Before(Affine after, double x)
    {
        ref readonly StepCondition zone = ref _zones[ZoneAbove(x)];
        return (zone.Carry(after) + zone.Paid).Max(zone.Least, x);
    }

    /// <summary>
    /// How far x is from where the date cuts the value after it, or compares it with an exercise right that pays.
    /// </summary>
    public double DistanceFromCuts(double x)
    {
        double distance = double.PositiveInfinity;
        foreach (Singularity singularity in _singularities)
        {
            distance = singularity.IsLevel ? Math.Min(distance, Math.Abs(x - singularity.X)) : distance;
        }

        return !HasExerciseRight || _zones[ZoneAbove(x)].Least is not { } least ? distance
            : least.At(x) > 0 ? 0
            : double.MinNumber(distance, Math.Abs(x - least.Root));
    }

    private static void Insert(List<Singularity> ascending, Singularity singularity)
    {
        if (double.IsFinite(singularity.X))
        {
            ascending.Insert(ascending.FindLastIndex(known => known.X <= singularity.X) + 1, singularity);
        }
    }

    /// <summary>
    /// A point between a singularity and the one before it. There is one place more than there are singularities.
    /// </summary>
    private static double Between(List<Singularity> singularities, int place) =>
        singularities.Count == 0 ? 0
        : place == 0 ? singularities[0].X - 1
        : place == singularities.Count ? singularities[^1].X + 1
        : (singularities[place - 1].X + singularities[place].X) / 2;

    /// <summary>Composes the events at a point, and lists the values that the holder can take without knowing the future.</summary>
    private StepCondition Compose(double x, List<Affine> alternatives)
    {
        (StepCondition all, GainBound? bound) = (StepCondition.Through, null);
        for (int i = 0; i < _events.Length && all.GoesOn; i++)
        {
            StepCondition next = _events[i].At(all.After(x));
            if (next.Least is { } least)
            {
                bound = alternatives.Count == 0 && all == StepCondition.Through ? next.Bound : null;
                alternatives.Add(all.Paid + all.Carry(least));
            }

            all = all.Then(next);
        }

        if (!all.GoesOn)
        {
            alternatives.Add(all.Paid);
        }

        Affine? best = null;
        foreach (Affine alternative in alternatives)
        {
            best = alternative.Max(best, x);
        }

        return !all.GoesOn ? StepCondition.Stop(best!.Value)
            : bound is { IsNothing: true } ? all
            : all with { Least = best, Bound = bound };
    }

    /// <summary>The better of two known values has a kink where they cross, as the payoff and a rebate do.</summary>
    private void AddExerciseBoundaries(List<Singularity> singularities)
    {
        List<Affine> alternatives = [];
        for (int place = singularities.Count; place >= 0; place--)
        {
            double low = place > 0 ? singularities[place - 1].X : double.NegativeInfinity,
                high = place < singularities.Count ? singularities[place].X : double.PositiveInfinity;
            alternatives.Clear();
            Compose(Between(singularities, place), alternatives);
            for (int i = 1; i < alternatives.Count; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    Affine gap = alternatives[i] - alternatives[j];
                    if (gap.Root > low && gap.Root < high)
                    {
                        Insert(singularities, new(gap.Root, SingularityKind.Kink, Math.Abs(gap.Cash)));
                    }
                }
            }
        }
    }

    /// <summary>
    /// A singularity with the same step condition on both sides is hidden by an earlier event, and is left out.
    /// </summary>
    private (Singularity[] Singularities, double[] Borders, StepCondition[] Zones) Zone(List<Singularity> singularities)
    {
        (List<Singularity> kept, List<double> borders, List<StepCondition> zones) = ([], [], [At(Between(singularities, 0))]);
        for (int first = 0, end = 1; first < singularities.Count; end++)
        {
            if (end < singularities.Count && singularities[end].X == singularities[first].X)
            {
                continue;
            }

            if (At(Between(singularities, end)) is var above && above != zones[^1])
            {
                kept.AddRange(singularities[first..end]);
                borders.Add(singularities[first].X);
                zones.Add(above);
            }

            first = end;
        }

        return ([.. kept], [.. borders], [.. zones]);
    }
}
