using HestonNative.Models;

namespace HestonNative;

/// <summary>
/// Continuously compounded rates over time. The forward rate is constant between pillars, and the zero rate is constant
/// before the first pillar and after the last. A number converts to a flat curve.
/// </summary>
public sealed record RateCurve
{
    /// <summary>The most pillars that a curve may have.</summary>
    internal const int MostPillars = 1000;

    private readonly ValueList<(double Time, double ZeroRate)> _pillars;
    private readonly double _lastRate;

    private RateCurve(ValueList<(double Time, double ZeroRate)> pillars, double lastRate) =>
        (_pillars, _lastRate) = (pillars, lastRate);

    internal bool IsFlat => _pillars.Count == 0;

    /// <summary>The times at which the forward rate may jump.</summary>
    internal IEnumerable<double> Knots => _pillars.Select(pillar => pillar.Time);

    /// <summary>Converts a rate to a flat curve.</summary>
    public static implicit operator RateCurve(double rate) => Flat(rate);

    /// <summary>The same rate at every maturity, −1 to 1; 5% is 0.05.</summary>
    public static RateCurve Flat(double rate) => Flat("rate", rate);

    /// <summary>A curve through zero rates at distinct positive times in years, given in any order.</summary>
    /// <exception cref="InvalidInputException">There is no pillar, a time repeats, or a value is out of range.</exception>
    public static RateCurve FromZeroRates(IEnumerable<(double Time, double ZeroRate)> pillars)
    {
        ArgumentNullException.ThrowIfNull(pillars);
        (double Time, double ZeroRate)[] sorted = [.. pillars.Take(MostPillars + 1).OrderBy(pillar => pillar.Time)];
        Require.Between("the number of curve pillars", sorted.Length, 1, MostPillars);
        for (int i = 0; i < sorted.Length; i++)
        {
            Require.Time("curve time", Require.Positive("curve time", sorted[i].Time));
            Require.Rate("curve rate", sorted[i].ZeroRate);
            if (i > 0 && sorted[i].Time == sorted[i - 1].Time)
            {
                throw new InvalidInputException(
                    "curve time",
                    FormattableString.Invariant($"curve time {sorted[i].Time} appears twice")
                );
            }
        }

        double last = sorted[^1].ZeroRate;
        return sorted.All(pillar => pillar.ZeroRate == last) ? Flat(last) : new RateCurve(new(sorted), last);
    }

    /// <summary>The zero rate to a time in years; the discount factor is exp(−rate × time).</summary>
    public double ZeroRate(double time) =>
        IsFlat ? _lastRate
        : time > 0 ? Integral(time) / time
        : _pillars[0].ZeroRate;

    /// <inheritdoc/>
    public override string ToString() => IsFlat ? FormattableString.Invariant($"{_lastRate}") : _pillars.ToString();

    internal static RateCurve Flat(string field, double rate) =>
        new(ValueList<(double, double)>.Empty, Require.Rate(field, rate));

    /// <summary>The curve up to a time on a clock that starts later and runs at another pace.</summary>
    internal RateCurve Seen(double start, double pace, double until)
    {
        double Rate(double time) => (Integral(start + pace * time) - Integral(start)) / time;
        if (IsFlat || pace == 0 || until < Require.SameTime)
        {
            return new(ValueList<(double, double)>.Empty, pace * _lastRate);
        }

        IEnumerable<double> times = Knots
            .Select(knot => (knot - start) / pace)
            .Where(time => time > Require.SameTime && time < until - Require.SameTime);
        return new(new(times.Append(until).Select(time => (time, Rate(time)))), Rate(until));
    }

    /// <summary>The curve with every zero rate higher by an amount.</summary>
    internal RateCurve Shifted(string field, double change) =>
        change == 0
            ? this
            : new(
                new(_pillars.Select(pillar => (pillar.Time, Require.Rate(field, pillar.ZeroRate + change)))),
                Require.Rate(field, _lastRate + change)
            );

    /// <summary>The mean forward rate from one time to a later one.</summary>
    internal double Forward(double from, double to)
    {
        if (IsFlat)
        {
            return _lastRate;
        }

        // All the periods between two pillars get the very same rate, so that they can share an LU.
        double start = 0;
        for (int i = 0; i < _pillars.Count; i++)
        {
            double end = _pillars[i].Time;
            if (from >= start && to <= end)
            {
                return (Integral(end) - Integral(start)) / (end - start);
            }

            start = end;
        }

        return from >= start ? _lastRate : (Integral(to) - Integral(from)) / (to - from);
    }

    /// <summary>∫₀ᵗ r ds.</summary>
    internal double Integral(double time)
    {
        double start = 0,
            accrued = 0;
        for (int i = 0; i < _pillars.Count; i++)
        {
            (double end, double rate) = _pillars[i];
            if (time <= end)
            {
                return accrued + (end * rate - accrued) * (time - start) / (end - start);
            }

            (start, accrued) = (end, end * rate);
        }

        return _lastRate * time;
    }
}
