namespace HestonNative.Problems;

/// <summary>Where drift and drops alone carry a point through a timeline.</summary>
internal sealed class ForwardTrack
{
    private readonly List<(double Drift, Drop Paid)> _starts = [],
        _ends = [];

    /// <summary>The x today that is carried to the payoff's kink.</summary>
    public double KinkToday { get; private set; }

    public bool HasDrops { get; private set; }

    /// <summary>Adds up the drift, and the drops as one that grows with the forward.</summary>
    public void Follow(ReadOnlySpan<Period> periods)
    {
        _starts.Clear();
        _ends.Clear();
        (double drift, Drop paid) = (0, default);
        foreach (ref readonly Period period in periods)
        {
            _starts.Add((drift, paid));
            drift += period.Drift;
            paid =
                paid.Amount > 0
                    ? paid with
                    {
                        Amount = paid.Amount * Math.Exp(paid.Inverted ? -period.Drift : period.Drift),
                    }
                    : paid;
            _ends.Add((drift, paid));
            paid = period.Drop.Amount > 0 ? period.Drop with { Amount = paid.Amount + period.Drop.Amount } : paid;
        }

        (KinkToday, HasDrops) = (paid.Before(0) - drift, paid.Amount > 0);
    }

    /// <summary>The least and the greatest x of a point, given as today's, during some periods. Either may be infinite.</summary>
    public (double Low, double High) Range(double x, int first, int last)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = first; i <= last; i++)
        {
            double from = _starts[i].Paid.After(x + _starts[i].Drift),
                to = EndOf(x, i);
            (low, high) = (Math.Min(low, Math.Min(from, to)), Math.Max(high, Math.Max(from, to)));
        }

        return (low, high);
    }

    /// <summary>Where a point is at the end of a period, before its drop.</summary>
    public double EndOf(double x, int period) => _ends[period].Paid.After(x + _ends[period].Drift);
}
