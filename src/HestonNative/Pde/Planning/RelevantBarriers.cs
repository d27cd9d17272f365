using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The barriers, the discontinuities of dates and the other places of a timeline that paths reach often enough to matter.
/// </summary>
internal readonly struct RelevantBarriers
{
    // A place is left out only if Chernoff's bound on reaching it, times the stake there, is this share of the tolerance.
    private const double NegligibleShare = 1e-3;

    // Nearer than this many deviations, it is kept without asking.
    private const double AlwaysReached = 4;

    public RelevantBarriers(Timeline timeline, in QueryBox box, double deviation, double tolerance)
    {
        var paths = new Paths(timeline, box, deviation, tolerance);
        (Levels, Features) = ((double.PositiveInfinity, double.NegativeInfinity), paths.AroundStrike());
        ReadOnlySpan<Period> periods = timeline.Periods;
        for (int i = 0; i < periods.Length; i++)
        {
            ref readonly Period period = ref periods[i];
            foreach (
                ContinuousBarrier? candidate in i > 0 && period.HasBarriersOf(periods[i - 1])
                    ? []
                    : (ReadOnlySpan<ContinuousBarrier?>)[period.Lower, period.Upper]
            )
            {
                if (candidate is { } barrier && paths.Reach(barrier.Level, Math.Abs(barrier.Value)))
                {
                    (Levels, Stake) = (
                        Including(Levels, barrier.Level),
                        Math.Max(Stake, Math.Abs(timeline.Payoff.At(barrier.Level) - barrier.Value))
                    );
                }
            }

            foreach (Singularity singularity in i > 0 && period.Date == periods[i - 1].Date ? [] : period.Date.Singularities)
            {
                if (singularity.IsLevel && paths.Reach(singularity.X, singularity.Size))
                {
                    (Levels, Stake, Features) = (
                        Including(Levels, singularity.X),
                        Math.Max(Stake, singularity.Size),
                        Including(Features, singularity.X)
                    );
                }
            }
        }
    }

    /// <summary>The lowest and the highest barrier or discontinuity that matters. Those between them matter too.</summary>
    public (double Low, double High) Levels { get; }

    /// <summary>
    /// The range of x today that the domain must hold. Every level would miss what lay outside, and they would all agree.
    /// </summary>
    public (double Low, double High) Features { get; }

    /// <summary>The largest discontinuity at a level.</summary>
    public double Stake { get; }

    public bool HasLevels => Levels.Low <= Levels.High;

    public bool Matters(double level) => level >= Levels.Low && level <= Levels.High;

    public ContinuousBarrier? IfItMatters(ContinuousBarrier? candidate) =>
        candidate is { } barrier && Matters(barrier.Level) ? barrier : null;

    private static (double Low, double High) Including((double Low, double High) range, double x) =>
        (Math.Min(range.Low, x), Math.Max(range.High, x));

    /// <summary>How far the paths from some queries go.</summary>
    private readonly struct Paths(Timeline timeline, QueryBox box, double deviation, double tolerance)
    {
        /// <summary>What a path loses or gains at a level is at most an amount plus the payoff's bound there.</summary>
        public bool Reach(double level, double amount)
        {
            if (timeline.Track.HasMoves)
            {
                return true;
            }

            int last = timeline.Periods.Length - 1;
            double below = timeline.Track.Range(box.LowX, 0, last).Low - level,
                above = level - timeline.Track.Range(box.HighX, 0, last).High;
            return MayGo(Math.Max(below, above), below > above ? -1 : 1, amount + timeline.Payoff.Bound(level));
        }

        /// <summary>The range of the queries, widened to the strike and to where exercise starts to pay if paths may get there.</summary>
        public (double Low, double High) AroundStrike()
        {
            (double strike, double lowest) = (timeline.Track.Strike, timeline.Track.Strike);
            foreach (ref readonly Period period in timeline.Periods)
            {
                lowest = period.HasExerciseRight ? Math.Min(lowest, strike + period.BoundaryAtExpiry) : lowest;
            }

            double low = lowest < strike && Reached(lowest, -1) ? lowest
                : Reached(strike, -1) ? strike
                : box.LowX,
                high = Reached(strike, 1) ? strike
                : lowest < strike && Reached(lowest, 1) ? lowest
                : box.HighX;
            return (Math.Min(box.LowX, low), Math.Max(box.HighX, high));
        }

        private bool Reached(double x, int side) =>
            MayGo(side < 0 ? box.LowX - x : x - box.HighX, side, timeline.Payoff.Bound(0));

        /// <summary>Whether paths go a distance to one side often enough to matter. Under a leverage or jumps the bound does not hold.</summary>
        private bool MayGo(double distance, int side, double stake)
        {
            if (distance < AlwaysReached * deviation || timeline.HasLeverage || !timeline.Jumps.IsNone)
            {
                return true;
            }

            // Negative rates make the stake grow.
            double growth = 0;
            foreach (ref readonly Period period in timeline.Periods)
            {
                growth += Math.Max(-Math.Min(period.Rate, period.Dividend), 0) * period.Length;
            }

            double tailExponent = Math.Log(Math.Max(stake / tolerance, 1) / NegligibleShare) + growth;
            var reach = new Reach(Blend.Widest(timeline.Periods, side), box.HighV, box.Latest, tailExponent);
            return !(distance > (side < 0 ? reach.Down : reach.Up));
        }
    }
}
