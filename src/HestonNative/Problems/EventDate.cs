namespace HestonNative.Problems;

/// <summary>
/// The events of one date in their order, composed into one passage for each zone of x. The engine applies them all at a point
/// before it projects the result, so no event ever sees the wiggles of another's jump.
/// </summary>
internal sealed class EventDate
{
    private readonly IEvent[] _events;
    private readonly double[] _borders;
    private readonly Passage[] _zones;
    private readonly Mark[] _marks;

    /// <param name="payoff">The contract's payoff, by which the events size their marks.</param>
    /// <param name="events">In the order in which a path meets them.</param>
    public EventDate(in UnitPayoff payoff, params ReadOnlySpan<IEvent> events)
    {
        (_events, List<Mark> marks, Passage move) = ([.. events], [], Passage.Through);
        foreach (IEvent one in events)
        {
            foreach (Mark mark in one.Marks(payoff))
            {
                Insert(marks, mark with { X = move.Before(mark.X) });
            }

            move = move.Then(one.Move);
        }

        AddChangesOfChoice(marks);
        (_marks, _borders, _zones) = Zone(marks);
        Move = move;
        foreach (Passage zone in _zones)
        {
            (HasChoice, Moves) = (HasChoice || zone.Least is not null, Moves || zone.Moves);
        }
    }

    public static EventDate None { get; } = new(default);

    public bool IsEmpty => _events.Length == 0;

    /// <summary>The kinks and jumps that are left once all the events have happened, ascending.</summary>
    public ReadOnlySpan<Mark> Marks => _marks;

    /// <summary>The ascending x at which one zone ends and the next begins.</summary>
    public ReadOnlySpan<double> Borders => _borders;

    public ReadOnlySpan<Passage> Zones => _zones;

    /// <inheritdoc cref="IEvent.Move"/>
    public Passage Move { get; }

    /// <summary>Whether the holder may choose to end some paths that would go on.</summary>
    public bool HasChoice { get; }

    /// <summary>Whether some paths go on from another x.</summary>
    public bool Moves { get; }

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

    /// <summary>The passage at one point. On a border, the events themselves say which side it belongs to.</summary>
    public Passage At(double x) => Compose(x, []);

    /// <summary>The value before the date near x, if the value after it is affine.</summary>
    public Affine Before(Affine after, double x)
    {
        ref readonly Passage zone = ref _zones[ZoneAbove(x)];
        return (zone.Carry(after) + zone.Paid).Max(zone.Least, x);
    }

    /// <summary>How far x is from where the date cuts the value after it, or compares it with a choice that pays.</summary>
    public double DistanceFromCuts(double x)
    {
        double distance = double.PositiveInfinity;
        foreach (Mark mark in _marks)
        {
            distance = mark.IsLevel ? Math.Min(distance, Math.Abs(x - mark.X)) : distance;
        }

        return !HasChoice || _zones[ZoneAbove(x)].Least is not { } least ? distance
            : least.At(x) > 0 ? 0
            : double.MinNumber(distance, Math.Abs(x - least.Root));
    }

    private static void Insert(List<Mark> ascending, Mark mark)
    {
        if (double.IsFinite(mark.X))
        {
            ascending.Insert(ascending.FindLastIndex(known => known.X <= mark.X) + 1, mark);
        }
    }

    /// <summary>A point between a mark and the one before it. There is one place more than there are marks.</summary>
    private static double Between(List<Mark> marks, int place) =>
        marks.Count == 0 ? 0
        : place == 0 ? marks[0].X - 1
        : place == marks.Count ? marks[^1].X + 1
        : (marks[place - 1].X + marks[place].X) / 2;

    /// <summary>Composes the events at a point, and lists the values that the holder can take without knowing the future.</summary>
    private Passage Compose(double x, List<Affine> choices)
    {
        (Passage all, GainBound? bound) = (Passage.Through, null);
        for (int i = 0; i < _events.Length && all.GoesOn; i++)
        {
            Passage next = _events[i].At(all.After(x));
            if (next.Least is { } least)
            {
                bound = choices.Count == 0 && all == Passage.Through ? next.Bound : null;
                choices.Add(all.Paid + all.Carry(least));
            }

            all = all.Then(next);
        }

        if (!all.GoesOn)
        {
            choices.Add(all.Paid);
        }

        Affine? best = null;
        foreach (Affine choice in choices)
        {
            best = choice.Max(best, x);
        }

        return !all.GoesOn ? Passage.Stop(best!.Value)
            : bound is { IsNothing: true } ? all
            : all with { Least = best, Bound = bound };
    }

    /// <summary>The better of two known values has a kink where they cross, as the payoff and a rebate do.</summary>
    private void AddChangesOfChoice(List<Mark> marks)
    {
        List<Affine> choices = [];
        for (int place = marks.Count; place >= 0; place--)
        {
            double low = place > 0 ? marks[place - 1].X : double.NegativeInfinity,
                high = place < marks.Count ? marks[place].X : double.PositiveInfinity;
            choices.Clear();
            Compose(Between(marks, place), choices);
            for (int i = 1; i < choices.Count; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    Affine gap = choices[i] - choices[j];
                    if (gap.Root > low && gap.Root < high)
                    {
                        Insert(marks, new(gap.Root, MarkKind.Kink, Math.Abs(gap.Cash)));
                    }
                }
            }
        }
    }

    /// <summary>A mark with the same passage on both sides is hidden by an earlier event, and is left out.</summary>
    private (Mark[] Marks, double[] Borders, Passage[] Zones) Zone(List<Mark> marks)
    {
        (List<Mark> kept, List<double> borders, List<Passage> zones) = ([], [], [At(Between(marks, 0))]);
        for (int first = 0, end = 1; first < marks.Count; end++)
        {
            if (end < marks.Count && marks[end].X == marks[first].X)
            {
                continue;
            }

            if (At(Between(marks, end)) is var above && above != zones[^1])
            {
                kept.AddRange(marks[first..end]);
                borders.Add(marks[first].X);
                zones.Add(above);
            }

            first = end;
        }

        return ([.. kept], [.. borders], [.. zones]);
    }
}
