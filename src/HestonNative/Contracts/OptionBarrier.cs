using HestonNative.Models;

namespace HestonNative;

/// <summary>What touching a barrier does.</summary>
public enum Knock
{
    /// <summary>The option ends, and the rebate is paid at once.</summary>
    Out,

    /// <summary>The option begins. If that never happens, the rebate is paid at maturity.</summary>
    In,
}

/// <summary>One or two barriers on the spot.</summary>
public sealed record OptionBarrier
{
    /// <summary>Creates a barrier from a lower level, an upper level or both.</summary>
    /// <exception cref="InvalidInputException">There is no level, the levels are out of order, or the rebate is negative.</exception>
    public OptionBarrier(double? lower = null, double? upper = null, Knock knock = Knock.Out, double rebate = 0)
    {
        Lower = lower is { } low ? Require.Positive("lower_barrier", low) : null;
        Upper = upper is { } high ? Require.Positive("upper_barrier", high) : null;
        Knock = Require.Defined("knock", knock);
        Rebate = Require.Amount("rebate", rebate);
        if (lower is null && upper is null)
        {
            throw new InvalidInputException("lower_barrier", "a barrier needs lower_barrier, upper_barrier or both");
        }

        if (lower >= upper)
        {
            throw new InvalidInputException(
                "lower_barrier",
                FormattableString.Invariant($"lower_barrier is {lower}; it must be below upper_barrier, {upper}")
            );
        }
    }

    /// <summary>The level that is touched from above, if any.</summary>
    public double? Lower { get; }

    /// <summary>The level that is touched from below, if any.</summary>
    public double? Upper { get; }

    /// <summary>What a touch does.</summary>
    public Knock Knock { get; }

    /// <summary>Cash paid in place of the option.</summary>
    public double Rebate { get; }

    /// <summary>When the spot is compared with the levels; always, by default.</summary>
    public BarrierWatch Watch
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = BarrierWatch.Always;

    /// <summary>Whether it was hit before today. What was due at the hit has then been paid.</summary>
    public bool Touched { get; init; }

    internal bool IsBreachedBy(double spot) => spot <= Lower || spot >= Upper;

    internal bool IsTouchedToday(double spot) => IsBreachedBy(spot) && Watch.Includes(0);
}
