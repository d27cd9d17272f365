using HestonNative.Models;

namespace HestonNative.Pde;

/// <summary>Builds the mesh and the variance basis for a run of periods, from the lengths over which their solution changes.</summary>
internal sealed class StagePlanner(Outline outline)
{
    // The most cells, at ratio 1, along an interval that drift or a spread of queries makes long.
    private const double MostCellsAlong = 24;

    // A query gets an edge of its own, where the error is far smaller, unless it is within this share of a cell of another.
    private const double LeastQueryGap = 0.2;

    private readonly SpotGrading _grading = new();
    private readonly List<double> _gateLevels = [];
    private Rung _rung;
    private Dynamics _model;
    private Scales _scales;
    private (double Low, double High) _queries;
    private int _first,
        _last;
    private double _horizon,
        _fineness,
        _rarity;

    private Tuning Tuning => _rung.Tuning;

    private ReadOnlySpan<Period> Periods => outline.Periods;

    /// <summary>The periods from today to the stage's end.</summary>
    private ReadOnlySpan<Period> SoFar => Periods[..(_last + 1)];

    /// <summary>How far a sheared kink moves in y as the variance flows in from zero. A query's paths go as far the other way.</summary>
    private double FrontTravel => Tuning.KinkSkew * outline.Stretch.Shear * outline.Model.Inflow * _scales.Memory;

    /// <summary>The scales of the life that is left at the stage's start, for which the payoff has been smoothed by then.</summary>
    private Scales Remaining =>
        _first == 0
            ? outline.Scales
            : new(
                Blend.Typical(Periods[_first..]),
                _scales.Level,
                Math.Max(outline.Timeline.Maturity - Periods[_first].Start, 0.01 * _horizon)
            );

    private bool EndsAtMaturity => _last == Periods.Length - 1;

    /// <summary>Builds a stage for the periods from first to last, whose sides are then only marked as walls or not.</summary>
    public void Build(Stage stage, int first, int last, in Rung rung)
    {
        (_first, _last, _rung, _horizon) = (first, last, rung, Periods[last].End);
        _model = EndsAtMaturity ? outline.Model : Blend.Typical(SoFar);
        _scales = EndsAtMaturity ? outline.Scales : new Scales(_model, outline.Box.LowV, _horizon);
        _fineness = rung.Ratio(Tuning.FinenessPower) * 4 / rung.Degree;
        _rarity = Math.Log(10) * rung.Digits + Math.Log(Math.Max(outline.Stake, 1));
        VariancePlan variance = VariancePlanner.Plan(outline, SoFar, _scales, rung, _rarity);
        stage.Basis.Build(
            variance,
            SoFar,
            outline.Stretch,
            rung.Polynomials((variance.High + variance.Shift) / (variance.Low + variance.Shift), outline.HasObstacle)
        );

        _queries = Queries();
        Wall? lower = outline.HasLowerWall ? Periods[last].Lower : null,
            upper = outline.HasUpperWall ? Periods[last].Upper : null;
        (double low, double high) = Domain(lower, upper);
        _grading.Begin(low, high);
        RefineQueries(low, high);
        RefineKink();
        RefineWall(lower, 1, high - low);
        RefineWall(upper, -1, high - low);
        RefineObstacle();
        RefineGates();
        PinFeatures(lower, upper);
        stage.Mesh.Build(_grading.Edges(), rung.Degree);
        stage.Reset(outline.Timeline.Directions.Length);
        (stage.Low, stage.High) = (new(lower?.Beyond ?? default, lower?.Value), new(upper?.Beyond ?? default, upper?.Value));
    }

    /// <summary>From wall to wall, or else as far as a path can go and still come back to matter.</summary>
    private (double Low, double High) Domain(Wall? lower, Wall? upper)
    {
        (QueryBox box, ForwardTrack track) = (outline.Box, outline.Track);
        double total = _model.TotalVariance(box.HighV, _horizon),
            down = FarReach(total, Tuning.DownReach, -1, box.LowX - outline.Features.Low) + total / 2,
            up = Math.Min(
                FarReach(total, Tuning.UpReach, 1, outline.Features.High - box.HighX),
                _rarity + outline.Features.High - box.HighX
            );

        // This far out, the whole dependence on the spot is below the error aimed at.
        double depth = _rarity - Math.Log(outline.Amplitude);
        double low = Math.Max(
                track.Range(box.LowX - down, _first, _last).Low,
                Math.Min(Math.Min(outline.Features.Low, 0), track.KinkToday) - depth
            ),
            high = Math.Min(
                track.Range(box.HighX + up, _first, _last).High,
                Math.Max(Math.Max(outline.Features.High, 0), track.KinkToday) + depth + 1
            );
        if (_first == 0)
        {
            (low, high) = (Math.Min(low, box.LowX), Math.Max(high, box.HighX));
        }

        // At a low variance the stretch draws the ends in.
        Stretch stretch = outline.Stretch;
        if (stretch.Power > 0 || stretch.Shear != 0)
        {
            double least = Math.Min(_model.MeanVariance(box.LowV, _horizon), box.LowV),
                most = Math.Max(box.HighV, stretch.Reference);
            (double leastScale, double mostScale) = (stretch.Scale(least), stretch.Scale(most));
            low = Math.Min(stretch.ToMesh(low, least, leastScale), stretch.ToMesh(low, most, mostScale));
            high = Math.Max(stretch.ToMesh(high, least, leastScale), stretch.ToMesh(high, most, mostScale));
        }

        // Drops can carry every path past a wall, or to a spot of zero, which is at either infinity.
        (low, high) = (
            double.IsPositiveInfinity(low) ? high - _scales.Length : low,
            double.IsNegativeInfinity(high) ? low + _scales.Length : high
        );
        low = lower?.Level ?? Math.Min(low, (upper?.Level ?? Math.Max(high, low + _scales.Length)) - _scales.Length);
        return (low, upper?.Level ?? Math.Max(high, low + _scales.Length));
    }

    /// <summary>A Gaussian tail plus an exponential one. A side is less nearly affine when a feature lies towards it, or before maturity.</summary>
    private double FarReach(double totalVariance, double share, int side, double toFeature)
    {
        Dynamics model = Blend.Widest(SoFar, side);
        double tail = model.Sigma * model.Memory(_horizon) * (1 + side * model.Rho) / 2,
            reach = share * Math.Sqrt(_rarity * totalVariance) + Tuning.TailReach * _rarity * tail;
        reach *= EndsAtMaturity ? 1 : 1.5;

        // Early stages need not reach a feature that only later paths get to.
        bool isLate = Outline.ZoomRatio * _horizon > 2 * outline.Timeline.Maturity;
        return Math.Max(reach + Math.Min(toFeature, 0.6 * reach), isLate ? toFeature + 0.4 * reach : 0);
    }

    private void Refine(double from, double to, double size, double growth)
    {
        if (double.IsFinite(from + to))
        {
            _grading.Refine(from, to, Math.Max(size, Math.Abs(to - from) / MostCellsAlong) / _fineness, growth / _fineness);
        }
    }

    /// <summary>The factor on the cells at a feature that is some way from the queries, since fewer paths meet it.</summary>
    private double Remoteness(double distance)
    {
        double ratio = distance / (Tuning.Remoteness * _scales.Deviation * (1 + 0.2 * _scales.Wildness));
        return 1 + ratio * ratio;
    }

    /// <summary>The queries' range in the mesh's coordinate, as they are carried through the stage.</summary>
    private (double Low, double High) Queries()
    {
        (QueryBox box, Stretch stretch) = (outline.Box, outline.Stretch);
        (double low, double high) = (stretch.ToMesh(box.LowX, box.LowV), stretch.ToMesh(box.HighX, box.LowV));
        if (box.LowV < box.HighV)
        {
            (low, high) = (
                Math.Min(low, stretch.ToMesh(box.LowX, box.HighV)),
                Math.Max(high, stretch.ToMesh(box.HighX, box.HighV))
            );
        }

        return (outline.Track.Range(low, _first, _last).Low, outline.Track.Range(high, _first, _last).High);
    }

    private void RefineQueries(double domainLow, double domainHigh)
    {
        (double low, double high) = _queries;
        double size =
                Tuning.SpotSize
                * _scales.Length
                * outline.Narrowing
                / Math.Sqrt(1 + Tuning.SpotSharpening * _scales.Wildness * _scales.Wildness),
            travel = -FrontTravel;

        // A spot that drops wipe out is at an end of the domain.
        (low, high) = (Math.Clamp(low, domainLow, domainHigh), Math.Clamp(high, domainLow, domainHigh));
        Refine(low + Math.Min(travel, 0), high + Math.Max(travel, 0), size, Tuning.SpotGrowth);

        // Of a wide spread of queries, only those near the kink see much change.
        double kink = outline.Track.EndOf(outline.Track.KinkToday, _last),
            near = 4 * _scales.Deviation;
        if (high - low > MostCellsAlong * size && low < kink + near && high > kink - near)
        {
            Refine(Math.Max(low, kink - near), Math.Min(high, kink + near), size, Tuning.SpotGrowth);
        }
    }

    private void RefineKink()
    {
        if (!outline.Timeline.Payoff.HasKink)
        {
            return;
        }

        // The constants of walls and gates are fitted mostly on kinks, and a jump needs finer cells.
        (Scales aged, Tuning kink) = (
            Remaining,
            outline is { Family: Family.Wall or Family.Gate, Timeline.Payoff.Jumps: true } ? Tuning.Jump : Tuning
        );
        double rho = outline.Model.Rho,
            wildness = aged.Wildness,
            sharpness = _rung.Ratio(-kink.KinkPower * aged.Stickiness) / Math.Sqrt(1 + kink.KinkSharpening * wildness * wildness),
            size =
                kink.KinkSize
                * aged.Length
                * outline.Narrowing
                * sharpness
                * Remoteness(outline.Distance(outline.Track.KinkToday)),
            skew = outline.IsSheared ? FrontTravel : kink.KinkSkew * rho * aged.Length * wildness / (1.2 + wildness * wildness);
        (double low, double high) = outline.Track.Range(outline.Track.KinkToday, _first, _last);
        Refine(low + Math.Min(skew, 0), high + Math.Max(skew, 0), size, kink.KinkGrowth);
        if (EndsAtMaturity)
        {
            Refine(0, 0, size, kink.KinkGrowth);
        }
    }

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
            sharpness = _rung.Ratio(-Tuning.WallPower * _scales.Stickiness) / Math.Sqrt(1 + _scales.Wildness);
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

    private void PinFeatures(Wall? lower, Wall? upper)
    {
        (QueryBox box, Stretch stretch, Drop drop) = (outline.Box, outline.Stretch, Periods[_last].Drop);
        foreach (double level in _gateLevels)
        {
            _grading.Pin(level, leastShare: 0);
        }

        if (drop.Amount > 0)
        {
            // A drop leaves a kink where it just takes the spot to the wall, or to zero.
            _grading.Pin(
                drop.Before((drop.Inverted ? upper : lower)?.Level ?? (drop.Inverted ? 1 : -1) * double.PositiveInfinity)
            );
        }

        if (stretch.Anchor == 0 && outline.Timeline.Payoff.HasKink && (EndsAtMaturity || Periods[_last + 1].Length == 0))
        {
            _grading.Pin(EndsAtMaturity ? 0 : drop.Before(0));
        }

        if (_first == 0 && box.LowX == box.HighX && box.LowV == box.HighV)
        {
            _grading.Pin(stretch.ToMesh(box.LowX, box.LowV), LeastQueryGap);
        }
    }
}
