using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Builds the mesh and the variance basis for a run of periods, from the lengths over which their solution changes.</summary>
internal sealed partial class StagePlanner(Outline outline)
{
    // The most cells, at ratio 1, along an interval that drift or a spread of queries makes long.
    private const double MostCellsAlong = 24;

    // A query gets an edge of its own, where the error is far smaller, unless it is within this share of a cell of another.
    private const double LeastQueryGap = 0.2;

    // The extra reach for an exploding variance: a share of the tail of ∫v, and at most a share of ρv/σ at the highest v.
    private const double FallByTail = 0.1,
        MostFall = 0.2;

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
        _tailExponent;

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
        _tailExponent = Math.Log(10) * rung.Digits + Math.Log(Math.Max(outline.Stake, 1));
        VariancePlan variance = VariancePlanner.Plan(outline, SoFar, _scales, rung, _tailExponent);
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
        low -= lower is null ? FallByExplosion(variance.High) : 0;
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
                _tailExponent + outline.Features.High - box.HighX
            );

        // This far out, the whole dependence on the spot is below the error aimed at.
        double depth = _tailExponent - Math.Log(outline.Amplitude);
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

    /// <summary>
    /// How much further down the domain must reach for ρ near 1. With the stock as numeraire the variance reverts at κ − ρσ, so it
    /// can explode, and x − ρv/σ falls at the rate (ρ² − 1/2 − ρκ/σ) v. Paths then end in the money from far below the strike.
    /// </summary>
    private double FallByExplosion(double highestVariance)
    {
        double tilt = _model.Rho / _model.Sigma,
            rate = _model.Rho * _model.Rho - 0.5 - tilt * _model.Kappa;
        if (!(tilt > 0 && rate > 0))
        {
            return 0;
        }

        double noise = _model.Sigma * _model.UnderShareMeasure().Memory(_horizon);
        return Math.Min(FallByTail * rate * _tailExponent * noise * noise, MostFall * tilt * highestVariance);
    }

    /// <summary>A Gaussian tail plus an exponential one. A side is less nearly affine when a feature lies towards it, or before maturity.</summary>
    private double FarReach(double totalVariance, double share, int side, double toFeature)
    {
        Dynamics model = Blend.Widest(SoFar, side);
        double tail = model.Sigma * model.Memory(_horizon) * (1 + side * model.Rho) / 2,
            reach = share * Math.Sqrt(_tailExponent * totalVariance) + Tuning.TailReach * _tailExponent * tail;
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
        double ratio = distance / (Tuning.Remoteness * _scales.Deviation * (1 + 0.2 * _scales.NoiseRatio));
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
                / Math.Sqrt(1 + Tuning.SpotSharpening * _scales.NoiseRatio * _scales.NoiseRatio),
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
            noiseRatio = aged.NoiseRatio,
            sharpness =
                _rung.Ratio(-kink.KinkPower * aged.Stickiness) / Math.Sqrt(1 + kink.KinkSharpening * noiseRatio * noiseRatio),
            size =
                kink.KinkSize
                * aged.Length
                * outline.Narrowing
                * sharpness
                * Remoteness(outline.Distance(outline.Track.KinkToday)),
            skew = outline.IsSheared
                ? FrontTravel
                : kink.KinkSkew * rho * aged.Length * noiseRatio / (1.2 + noiseRatio * noiseRatio);
        (double low, double high) = outline.Track.Range(outline.Track.KinkToday, _first, _last);
        Refine(low + Math.Min(skew, 0), high + Math.Max(skew, 0), size, kink.KinkGrowth);
        if (EndsAtMaturity)
        {
            Refine(0, 0, size, kink.KinkGrowth);
        }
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
