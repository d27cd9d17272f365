namespace HestonNative.Problems;

/// <summary>Where drift and the moves of events alone carry a point through a timeline. A point is named by its x today.</summary>
internal sealed class ForwardTrack
{
    // During period i a point is at moves.After(x) + drift, where the drift grows from that at its start to that at the next one's.
    private readonly (StepCondition Moves, double Drift)[] _starts;

    public ForwardTrack(ReadOnlySpan<Period> periods)
    {
        _starts = new (StepCondition, double)[periods.Length + 1];
        _starts[0] = (StepCondition.Through, 0);
        for (int i = 0; i < periods.Length; i++)
        {
            (StepCondition moves, double drift) = (_starts[i].Moves, _starts[i].Drift + periods[i].Drift);
            if (periods[i].Date.Move is { Moves: true } move)
            {
                double growth = Math.Exp(drift);
                moves = moves.Then(
                    new(new(move.Cash.Cash, move.Cash.Asset * growth), new(move.Asset.Cash / growth, move.Asset.Asset))
                );
                HasMoves = true;
            }

            _starts[i + 1] = (moves, drift);
        }

        Strike = _starts[^1].Moves.Before(-_starts[^1].Drift);
    }

    /// <summary>The point that is carried to the payoff's strike.</summary>
    public double Strike { get; }

    public bool HasMoves { get; }

    /// <summary>The least and the greatest x of a point during some periods. Either may be infinite.</summary>
    public (double Low, double High) Range(double point, int first, int last)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = first; i <= last; i++)
        {
            double moved = _starts[i].Moves.After(point),
                from = moved + _starts[i].Drift,
                to = moved + _starts[i + 1].Drift;
            (low, high) = (Math.Min(low, Math.Min(from, to)), Math.Max(high, Math.Max(from, to)));
        }

        return (low, high);
    }

    public double StartOf(double point, int period) => _starts[period].Moves.After(point) + _starts[period].Drift;

    /// <summary>Where a point is at the end of a period, before its events.</summary>
    public double EndOf(double point, int period) => _starts[period].Moves.After(point) + _starts[period + 1].Drift;

    /// <summary>The point that is at x at the end of a period.</summary>
    public double PointAt(double x, int period) => _starts[period].Moves.Before(x - _starts[period + 1].Drift);
}
