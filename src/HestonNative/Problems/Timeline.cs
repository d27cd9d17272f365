using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>All that the engine knows of a contract: the periods from today until its last date, which stops every path.</summary>
internal sealed class Timeline
{
    /// <summary>How many times shorter each zoom's period is.</summary>
    public const double ZoomRatio = 10;

    // The first dates lie within this share of the time to the end of the period after them.
    private const double Soon = 0.05;

    private readonly Period[] _periods;
    private Period[]? _fromToday;
    private Timeline? _zoomed;
    private int _zooms;

    /// <param name="payoff">What the last date pays if nothing else happens on it. Its value must be bounded.</param>
    /// <param name="periods">In order of time. If there is only one, with no obstacle, queries may ask for shorter maturities.</param>
    public Timeline(UnitPayoff payoff, params Period[] periods)
    {
        (Payoff, _periods, Track) = (payoff, periods, new ForwardTrack(periods));
        foreach (ref readonly Period period in Periods)
        {
            HasExerciseRight |= period.HasExerciseRight;
            HasDatedExercise |= period.Date.HasExerciseRight;
            Travel += Math.Abs(period.Drift);
            HasPieces |= period.Model != periods[0].Model;
            HasLeverage |= period.Leverage is not null;
            HasContinuousBarrier |= period.HasBarrier;
            HasWindow |= period.HasBarrier != periods[0].HasBarrier;
            foreach (Singularity singularity in period.Date.Singularities)
            {
                HasCuts |= singularity.IsLevel;
            }
        }

        HasCuts |= HasContinuousBarrier || HasDatedExercise;
        AfterFirstDates = Array.FindLastIndex(periods, period => period.Start <= Soon * period.End);
    }

    public UnitPayoff Payoff { get; }

    public ReadOnlySpan<Period> Periods => _periods;

    public ForwardTrack Track { get; }

    /// <summary>The length of the way that drift alone takes in x.</summary>
    public double Travel { get; }

    /// <summary>Whether the holder may exercise early, on dates or throughout.</summary>
    public bool HasExerciseRight { get; }

    public bool HasDatedExercise { get; }

    /// <summary>Whether the law of the variance changes during the life.</summary>
    public bool HasPieces { get; }

    public bool HasLeverage { get; }

    public JumpLaw Jumps => _periods[0].Jumps;

    public bool HasContinuousBarrier { get; }

    /// <summary>
    /// Whether a continuous barrier or a date cuts the value at some level, or compares it with an exercise right.
    /// </summary>
    public bool HasCuts { get; }

    /// <summary>Whether continuous barriers stand for only a part of the life.</summary>
    public bool HasWindow { get; }

    /// <summary>The last period that starts very soon beside its own length; 0 if only the first does.</summary>
    public int AfterFirstDates { get; }

    public Direction[] Directions => _periods[0].Directions;

    public double Maturity => _periods[^1].End;

    /// <summary>The laws of the variance from today to the end of a period. One law is one period, so that a stage's cost does not grow with the dates before it.</summary>
    public ReadOnlyMemory<Period> LawsUpTo(int last) =>
        HasPieces || last == 0
            ? _periods.AsMemory(0, last + 1)
            : (_fromToday ??= Array.ConvertAll(_periods, period => period with { Start = _periods[0].Start })).AsMemory(last, 1);

    /// <summary>The same problem with only those of its directions that some derivatives need.</summary>
    public Timeline Along(Derivative derivatives)
    {
        foreach (Direction direction in Directions)
        {
            if ((derivatives & Wanted.In(direction.Of)) == 0)
            {
                return Narrowed(derivatives);
            }
        }

        return this;
    }

    private Timeline Narrowed(Derivative derivatives)
    {
        bool IsNeeded(Direction direction) => (derivatives & Wanted.In(direction.Of)) != 0;
        return new(
            Payoff,
            Array.ConvertAll(_periods, period => period with { Directions = Array.FindAll(period.Directions, IsNeeded) })
        );
    }

    /// <summary>Whether another differs only in its coefficients, so that the meshes of this one serve it too.</summary>
    public bool HasShapeOf(Timeline other) =>
        Payoff == other.Payoff
        && Jumps.IsNone == other.Jumps.IsNone
        && _periods.Length == other._periods.Length
        && _periods
            .Zip(other._periods)
            .All(pair =>
                (pair.First.End, pair.First.Obstacle, pair.First.Leverage is null)
                    == (pair.Second.End, pair.Second.Obstacle, pair.Second.Leverage is null)
                && pair.First.HasBarriersOf(pair.Second)
                && pair.First.Date.Singularities.SequenceEqual(pair.Second.Date.Singularities)
            );

    /// <summary>Whether something happens at a period's end, or its continuous barriers end there.</summary>
    public bool BreaksAfter(int period) =>
        !_periods[period].Date.IsEmpty || !_periods[period].HasBarriersOf(_periods[period + 1]);

    /// <summary>
    /// The same problem with ever shorter periods split off next to today, which get ever finer stages. Across the exercise
    /// boundary the second derivative jumps, so a query next to it is otherwise as wrong as the square of the cell size.
    /// </summary>
    public Timeline Zoomed(int zooms) => zooms == 0 ? this : (_zoomed ??= ZoomedOnce()).Zoomed(zooms - 1);

    private Timeline ZoomedOnce()
    {
        double time = Maturity / Math.Pow(ZoomRatio, _zooms + 1);
        int index = Array.FindIndex(_periods, period => period.End > time);
        Period[] periods =
            _periods[index] is { Obstacle: not null } split && split.End > 2 * time && 2 * split.Start < time
                ?
                [
                    .. Periods[..index],
                    split with
                    {
                        End = time,
                        Date = EventDate.None,
                    },
                    split with
                    {
                        Start = time,
                    },
                    .. Periods[(index + 1)..],
                ]
                : _periods;
        return new(Payoff, periods) { _zooms = _zooms + 1 };
    }
}
