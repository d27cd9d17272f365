using System.Runtime.InteropServices;
using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>What a timeline's solution looks like around some queries, whatever the rung.</summary>
internal sealed class Outline
{
    /// <summary>How many times shorter each zoom's period is.</summary>
    public const double ZoomRatio = 10;

    private const int MostZooms = 4;

    // A wall or a kink is left out only if Chernoff's bound on reaching it, times the stake there, is this share of the tolerance.
    private const double NegligibleShare = 1e-3;

    // Nearer than this many deviations, it is kept without asking.
    private const double AlwaysReached = 4;

    private readonly List<Period> _periods = [];
    private int _zooms;

    /// <summary>The timeline's periods, of which the first may be split.</summary>
    public ReadOnlySpan<Period> Periods => CollectionsMarshal.AsSpan(_periods);

    public Timeline Timeline { get; private set; } = new(default, default, []);

    public QueryBox Box { get; private set; }

    public ForwardTrack Track { get; } = new();

    public Family Family { get; private set; }

    public Tuning Tuning { get; private set; } = Tuning.Kink;

    /// <summary>The scales of the shortest life and the least variance in the box.</summary>
    public Scales Scales { get; private set; }

    public Stretch Stretch { get; private set; }

    /// <summary>Whether the stretch has the shear ρ/σ, which removes the mixed derivative.</summary>
    public bool IsSheared { get; private set; }

    /// <summary>The factor on lengths under a shear, which takes most of the noise out of y.</summary>
    public double Narrowing => IsSheared ? Math.Sqrt(1.01 - Model.Rho * Model.Rho) : 1;

    /// <summary>The range of x today that the domain must hold. Every rung would miss what lay outside, and they would all agree.</summary>
    public (double Low, double High) Features { get; private set; }

    public bool HasLowerWall { get; private set; }

    public bool HasUpperWall { get; private set; }

    /// <summary>Whether walls stand for only a part of the life.</summary>
    public bool HasWindow { get; private set; }

    /// <summary>Whether the law of the variance changes during the life.</summary>
    public bool HasPieces { get; private set; }

    /// <summary>Whether the obstacle binds, on dates or throughout.</summary>
    public bool HasObstacle { get; private set; }

    /// <summary>Whether a solve has shown a query next to the obstacle's edge, or on the obstacle. Drawing leaves it as it is.</summary>
    public bool IsNearEdge { get; set; }

    /// <summary>Whether the derivatives must settle too, which next to the edge takes a closer zoom. Drawing leaves it as it is.</summary>
    public bool Settles { get; set; }

    /// <summary>
    /// The factor on the cells and steps along the obstacle's edge. A calm variance does not blur the edge's passage over single
    /// nodes, which would then show in the derivatives. Next to the edge, the zooms do that work.
    /// </summary>
    public double EdgeRefinement => Settles && !IsNearEdge ? Math.Min(0.25 + 2 * Scales.Stickiness, 1) : 1;

    /// <summary>The size of what the mesh must resolve: the time value at the kink, or a jump.</summary>
    public double Amplitude { get; private set; }

    /// <summary>The largest jump between the payoff and a wall's value.</summary>
    public double Stake { get; private set; }

    /// <summary>The law of the variance, or a typical one if it changes.</summary>
    public Dynamics Model { get; private set; }

    public void Draw(Timeline timeline, in QueryBox box, double tolerance, Tuning? tuning = null)
    {
        (Timeline, Box, Model) = (timeline, box, Blend.Typical(timeline.Periods));
        _zooms = -1;
        ZoomIn(0);
        Scales = new Scales(Model, box.LowV, box.Earliest);
        (HasObstacle, HasPieces) = (false, false);
        (Wall? lower, Wall? upper, bool hasGates, int walled) = (null, null, false, 0);
        foreach (ref readonly Period period in timeline.Periods.AsSpan())
        {
            HasObstacle |= period.IsFloored || period.EndsFloored;
            (lower, upper) = (period.Lower ?? period.Gate?.Lower ?? lower, period.Upper ?? period.Gate?.Upper ?? upper);
            HasPieces |= period.Model != timeline.Periods[0].Model;
            hasGates |= period.Gate is not null;
            walled += (period.Lower ?? period.Upper) is null ? 0 : 1;
        }

        (HasLowerWall, HasUpperWall) = (Matters(lower, -1, tolerance), Matters(upper, 1, tolerance));
        (lower, upper) = (HasLowerWall ? lower : null, HasUpperWall ? upper : null);
        HasWindow = walled > 0 && walled < timeline.Periods.Length;
        Features = hasGates ? Including(Including(FindFeatures(tolerance), lower), upper) : FindFeatures(tolerance);
        Stake = Math.Max(JumpAt(lower), JumpAt(upper));
        Amplitude = Math.Min(Scales.Deviation + Stake + (timeline.Payoff.Jumps ? 1 : 0), 1);
        IsSheared =
            timeline.Periods is [{ Rate: 0, Dividend: 0 }] && !(HasLowerWall || HasUpperWall || HasObstacle) && HasFront();
        Family =
            HasLowerWall || HasUpperWall ? (walled > 0 ? Family.Wall : Family.Gate)
            : HasObstacle ? Family.Obstacle
            : IsSheared ? Family.Front
            : timeline.Payoff.Jumps ? Family.Jump
            : Family.Kink;
        Tuning = tuning ?? Tuning.Of(Family);
        Stretch = ChooseStretch(lower, upper);
    }

    /// <summary>The finer stages that a rung gets next to today; see <see cref="ZoomIn"/>.</summary>
    public int Zooms(int rung) =>
        !Timeline.Periods[0].IsFloored ? 0
        : IsNearEdge
            ? (
                Settles ? Math.Min(1 + rung / 2, MostZooms)
                : rung < 4 ? 1
                : 2
            )
        : (rung < 5 ? 0 : 1);

    /// <summary>
    /// Splits off ever shorter periods next to today, which get ever finer stages. Across the obstacle's edge the second derivative
    /// jumps, so a query next to it is otherwise as wrong as the square of the cell size.
    /// </summary>
    public void ZoomIn(int zooms)
    {
        if (zooms == _zooms)
        {
            return;
        }

        _zooms = zooms;
        _periods.Clear();
        _periods.AddRange(Timeline.Periods);
        for (double time = Timeline.Maturity; zooms > 0; zooms--)
        {
            time /= ZoomRatio;
            int index = 0;
            while (_periods[index].End <= time)
            {
                index++;
            }

            if (_periods[index] is { IsFloored: true } split && split.End > 2 * time && 2 * split.Start < time)
            {
                _periods[index] = split with { Start = time };
                _periods.Insert(index, split with { End = time, EndsFloored = false, Drop = default, Gate = null });
            }
        }

        Track.Follow(Periods);
    }

    /// <summary>How far a point lies outside the queries.</summary>
    public double Distance(double x) => Math.Max(Math.Max(Box.LowX - x, x - Box.HighX), 0);

    private static (double Low, double High) Including((double Low, double High) range, Wall? wall) =>
        wall is { Level: var level } ? (Math.Min(range.Low, level), Math.Max(range.High, level)) : range;

    private double JumpAt(Wall? candidate) => candidate is { } wall ? Math.Abs(Timeline.Payoff.At(wall.Level) - wall.Value) : 0;

    private bool Matters(Wall? candidate, int side, double tolerance)
    {
        if (candidate is not { } wall)
        {
            return false;
        }

        // What a path loses or gains at the wall is at most the wall's value plus the payoff's bound there.
        (double low, double high) = Track.Range(side < 0 ? Box.LowX : Box.HighX, 0, Periods.Length - 1);
        double stake = Math.Abs(wall.Value) + Timeline.Payoff.Bound(wall.Level);
        return Track.HasDrops || MayGo(side < 0 ? low - wall.Level : wall.Level - high, side, stake / tolerance);
    }

    /// <summary>The range of the queries, widened to the kink and to where the obstacle starts to bind if paths may get there.</summary>
    private (double Low, double High) FindFeatures(double tolerance)
    {
        (double kink, double lowest) = (Track.KinkToday, Track.KinkToday);
        foreach (ref readonly Period period in Periods)
        {
            lowest = period.IsFloored || period.EndsFloored ? Math.Min(lowest, kink + period.EdgeAtExpiry) : lowest;
        }

        bool Reached(double x, int side) =>
            MayGo(side < 0 ? Box.LowX - x : x - Box.HighX, side, Timeline.Payoff.Bound(0) / tolerance);
        return (
            Math.Min(
                Box.LowX,
                lowest < kink && Reached(lowest, -1) ? lowest
                    : Reached(kink, -1) ? kink
                    : Box.LowX
            ),
            Math.Max(
                Box.HighX,
                Reached(kink, 1) ? kink
                    : lowest < kink && Reached(lowest, 1) ? lowest
                    : Box.HighX
            )
        );
    }

    /// <summary>Whether paths go a distance to one side often enough to matter, given what is at stake there, in tolerances.</summary>
    private bool MayGo(double distance, int side, double stake)
    {
        if (distance < AlwaysReached * Scales.Deviation)
        {
            return true;
        }

        // Negative rates make the stake grow.
        double growth = 0;
        foreach (ref readonly Period period in Periods)
        {
            growth += Math.Max(-Math.Min(period.Rate, period.Dividend), 0) * period.Length;
        }

        var reach = new Reach(
            Blend.Widest(Periods, side),
            Box.HighV,
            Box.Latest,
            Math.Log(Math.Max(stake, 1) / NegligibleShare) + growth
        );
        return !(distance > (side < 0 ? reach.Down : reach.Up));
    }

    /// <summary>Where the variance sticks at zero, a correlation near ±1 leaves a sharp front along the line x = ρv/σ.</summary>
    private bool HasFront()
    {
        (double rhoSquared, double noiseRatio) = (Model.Rho * Model.Rho, Math.Min(Scales.NoiseRatio, Tuning.LargestNoiseRatio));
        return rhoSquared * noiseRatio * noiseRatio
            > (1.001 - rhoSquared) * (Timeline.Payoff.Jumps ? Tuning.JumpFront : Tuning.KinkFront);
    }

    /// <summary>The stretch is about the one wall, or else the kink. Nothing else may need an edge of the mesh.</summary>
    private Stretch ChooseStretch(Wall? lower, Wall? upper)
    {
        (Tuning tuning, Scales scales, Wall? wall) = (Tuning, Scales, lower ?? upper);
        if (Track.HasDrops || (lower is not null && upper is not null) || (wall is not null && Timeline.Payoff.Jumps))
        {
            return Stretch.None;
        }

        double anchor = wall?.Level ?? 0,
            remoteness = Distance(anchor) / (tuning.StretchRange * scales.Deviation),
            skew = wall is null ? 1 : Math.Pow(tuning.StretchBySkew, upper is null ? -Model.Rho : Model.Rho),
            power = tuning.Stretch * skew / (1 + remoteness * remoteness + scales.Deviation * scales.Deviation / 4);
        double reverted = Math.Max(scales.Level * Box.Earliest / scales.Memory - Box.LowV, 0),
            floor = tuning.Floor * scales.Level + tuning.FloorBySpread * scales.Spread + tuning.FloorByInflow * reverted;
        return new Stretch(anchor, Math.Min(power, 1), floor, scales.Level, IsSheared ? Model.Rho / Model.Sigma : 0);
    }
}
