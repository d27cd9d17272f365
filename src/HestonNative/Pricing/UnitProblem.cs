using HestonNative.Models;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>A knock-out level in x, and the rebate paid at or beyond it.</summary>
internal readonly record struct UnitBarrier(double Level, Affine Rebate);

/// <summary>
/// An option of strike 1 in x = log(S/K), with a bounded value. Rows whose problems are equal share a solve. A call is posed under
/// the share measure, as a put in x = log(K/S) with the two rates exchanged, unless a near upper barrier bounds it already.
/// </summary>
/// <param name="Model">The market's model, with a v0 of zero and no leverage.</param>
/// <param name="Payoff">What it pays at maturity.</param>
internal sealed record UnitProblem(HestonModel Model, UnitPayoff Payoff)
{
    private static readonly RateCurve Zero = RateCurve.Flat(0);

    public RateCurve Rate { get; init; } = Zero;

    public RateCurve Dividend { get; init; } = Zero;

    /// <summary>Only a put, under either measure, is exercised early.</summary>
    public Exercise Exercise { get; init; } = Exercise.European;

    public UnitBarrier? Lower { get; init; }

    public UnitBarrier? Upper { get; init; }

    public BarrierWatch Watch { get; init; } = BarrierWatch.Always;

    /// <summary>Cash dividends per unit of strike, after today and up to the maturity.</summary>
    public ValueList<(double Time, double Amount)> CashDividends { get; init; } = ValueList<(double, double)>.Empty;

    /// <summary>An arithmetic Asian's fixings before its last, each as a multiple of that.</summary>
    public ValueList<(double Time, double Amount)> Fixings { get; init; } = ValueList<(double, double)>.Empty;

    public ValueList<(double Time, Observation Terms)> Observations { get; init; } = ValueList<(double, Observation)>.Empty;

    /// <summary>The weights of the returns in a plain problem that only Fourier solves; empty if it pays on the last spot.</summary>
    public ValueList<ReturnWeight> Returns { get; init; } = ValueList<ReturnWeight>.Empty;

    /// <summary>What it remembers of its path, if that takes several fields.</summary>
    public PathState? State { get; init; }

    /// <summary>The last date, if that is before the contract's maturity.</summary>
    public double? End { get; init; }

    public bool UnderShareMeasure { get; init; }

    /// <summary>What is taken off the spot or off an Asian's room. No problem has both.</summary>
    public ValueList<(double Time, double Amount)> DiscreteDividends => Fixings.Count > 0 ? Fixings : CashDividends;

    public JumpLaw Jumps => UnderShareMeasure ? Model.JumpLaw.UnderShareMeasure() : Model.JumpLaw;

    public UnitLeverage? Leverage { get; init; }

    /// <summary>The c for which the problem's variance is c² times the market's.</summary>
    public double VolatilityScale => Leverage?.Size ?? 1;

    /// <summary>Whether this is a plain European in x = log(F/K), where the rates drop out and maturities can share a solve.</summary>
    public bool IsPlain { get; init; }

    /// <summary>Whether there is no variance at all, so that the spot's path is known.</summary>
    public bool IsCertain { get; init; }

    /// <summary>Whether anything changes or happens between today and the maturity.</summary>
    public bool HasDates =>
        !Rate.IsFlat
        || !Dividend.IsFlat
        || Exercise.Times.Count + DiscreteDividends.Count + Observations.Count + Model.LaterPieces.Count > 0
        || Watch != BarrierWatch.Always
        || Leverage is not null
        || State is not null;

    /// <summary>Whether exercise can pay at these rates. A put is held while r − q eˣ ≤ 0 for all x &lt; 0.</summary>
    public static bool RewardsExercise(double rate, double dividend) => rate > Math.Min(dividend, 0);

    public Dynamics DynamicsOf(HestonPiece piece) =>
        piece.Dynamics.Scaled(VolatilityScale) is var law && UnderShareMeasure ? law.UnderShareMeasure() : law;

    /// <summary>The problem in the engine's terms. Given today's variance, it also has the directions of all risk.</summary>
    public Timeline Timeline(double maturity, double? riskVariance = null) =>
        new TimelineBuilder(this, maturity, riskVariance).Build();
}
