using HestonNative.Problems;

namespace HestonNative.Pde;

// The cells at the levels where paths end: walls, gates and the obstacle's edge.
internal sealed partial class StagePlanner
{
    private void RefineWall(Wall? candidate, int inwards, double domain)
    {
        if (candidate is not { } wall)
        {
            return;
        }

        // A drift away from the wall leaves a layer of thickness v / 2μ; one towards it carries the jump inwards.
        double drift = 0;
        foreach (ref readonly Period period in Periods[_first..(_last + 1)])
        {
            drift += inwards * period.Drift;
        }

        // In a window, the wall has stood for less than the time from today.
        int opening = _first;
        while (opening > 0 && (Periods[opening - 1].Lower ?? Periods[opening - 1].Upper) is not null)
        {
            opening--;
        }

        double size = WallCells(wall.Level, opening == 0 ? _scales : Over(_horizon - Periods[opening].Start), domain);
        Refine(wall.Level, wall.Level, size / (1 + Math.Clamp(drift / _scales.Deviation, 0, 1e3)), Tuning.WallGrowth);
        Refine(wall.Level, wall.Level + inwards * Math.Max(-drift, 0), 3 * size, Tuning.WallGrowth);
        if (Periods[_last].Drop is { Amount: > 0 } drop && drop.Inverted == inwards < 0)
        {
            Refine(drop.Before(wall.Level), drop.Before(wall.Level), 2 * size, Tuning.WallGrowth);
        }
    }

    /// <summary>The scales of a time within the stage.</summary>
    private Scales Over(double time) => new(Periods[_last].Model, _scales.Level, Math.Max(time, 1e-4 * _horizon));

    /// <summary>The size of the cells at a level where paths stop, given the scales of the time over which that is felt.</summary>
    private double WallCells(double level, in Scales felt, double domain)
    {
        double distance = Math.Max(Math.Max(_queries.Low - level, level - _queries.High), 0),
            remoteness = double.IsFinite(distance)
                ? 1 + (Remoteness(distance) - 1) / (1 + Math.Log(Math.Max(outline.Stake, 1)))
                : 1,
            sharpness = _rung.Ratio(-Tuning.WallPower * _scales.Stickiness) / Math.Sqrt(1 + _scales.NoiseRatio);
        return Tuning.WallSize
            * Math.Min(felt.Length * remoteness, domain)
            * sharpness
            * Math.Pow(_scales.Persistence, Tuning.SizeByPersistence);
    }

    /// <summary>
    /// A gate cuts what the period after it has smoothed, and leaves a jump that the period before it smooths. One that follows the
    /// stage's last drop is seen through it.
    /// </summary>
    private void RefineGates()
    {
        (Gate? gate, double shortest, double drift) = (null, _horizon, 0);
        for (int i = _first; i <= Math.Min(_last + 1, Periods.Length - 1); i++)
        {
            ref readonly Period period = ref Periods[i];
            bool isGated = i <= _last && period.Gate is not null;
            if (period.Length > 0 && (isGated || (i > _first && Periods[i - 1].Gate is not null)))
            {
                shortest = Math.Min(shortest, period.Length);
            }

            if (isGated)
            {
                (gate, drift) = (period.Gate, Math.Abs(period.Drift) > Math.Abs(drift) ? period.Drift : drift);
            }
        }

        _gateLevels.Clear();
        RefineGate(gate, default, shortest, drift);
        if (!EndsAtMaturity && Periods[_last + 1].Length == 0)
        {
            RefineGate(Periods[_last + 1].Gate, Periods[_last].Drop, Periods[_last].Length, Periods[_last].Drift);
        }
    }

    private void RefineGate(Gate? gate, Drop drop, double time, double drift)
    {
        foreach (Wall? wall in (ReadOnlySpan<Wall?>)[gate?.Lower, gate?.Upper])
        {
            if (wall is not null && drop.Before(wall.Value.Level) is var level && double.IsFinite(level))
            {
                Refine(level, level - drift, WallCells(level, Over(time), double.MaxValue), Tuning.WallGrowth);
                _gateLevels.Add(level);
            }
        }
    }

    /// <summary>The obstacle's edge leaves from the kink, or from where its decay changes sign, and moves into the money.</summary>
    private void RefineObstacle()
    {
        if (!outline.HasObstacle)
        {
            return;
        }

        (Period period, double life) = (Periods[(_first + _last) / 2], outline.Timeline.Maturity - Periods[_first].Start);
        Scales scales = Remaining;
        double start = period.EdgeAtExpiry,
            incentive = period.Incentive(life, scales.Deviation);

        // The edge goes as far as its short-time asymptote, or as the perpetual one, whichever is nearer.
        double early = scales.Length * Math.Sqrt(Math.Log(2 + 0.1 / (incentive * incentive))),
            perpetual = Math.Max(start - PerpetualEdge(period, scales.Level), 1e-3 * early),
            edge = start - Tuning.EdgeDepth / double.Hypot(1 / early, 1 / perpetual),
            length = Math.Pow(scales.Persistence, Tuning.SizeByPersistence) / double.Hypot(1 / scales.Length, 0.5 / perpetual);
        (double low, double high) = _queries;
        if (double.IsFinite(low + high))
        {
            Refine(
                edge,
                start,
                Tuning.EdgeSize * outline.EdgeRefinement * length * Remoteness(Math.Max(Math.Max(low - start, edge - high), 0)),
                Tuning.EdgeGrowth
            );
            double nearest = Math.Clamp(edge, low, high),
                size = Tuning.NearEdgeSize * Math.Min(length, _scales.Length) + Tuning.NearEdgeGrowth * Math.Abs(nearest - edge);
            Refine(nearest, nearest, size, Tuning.EdgeGrowth);
        }
    }

    /// <summary>Merton's log(β / (β − 1)) for a constant variance, where β is the negative root of ½vβ² + (r − q − ½v)β = r.</summary>
    private static double PerpetualEdge(in Period period, double variance)
    {
        double drift = period.Rate - period.Dividend - variance / 2,
            square = drift * drift + 2 * variance * period.Rate,
            root = -(drift + Math.Sqrt(Math.Max(square, 0))) / variance;
        return square >= 0 && root < 0 ? Math.Log(root / (root - 1)) : double.NegativeInfinity;
    }
}
