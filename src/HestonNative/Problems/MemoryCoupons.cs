namespace HestonNative.Problems;

/// <summary>
/// A date on which a payment that is missed stays owed. The value of one such debt is a second field, which the first takes up
/// wherever the payment is missed.
/// </summary>
/// <param name="Claim">What the date does to one debt.</param>
/// <param name="Deferred">The same without what it pays, which leaves the paths on which the debt lives on.</param>
/// <param name="Count">How many debts the date adds, or for the first date how many there then are.</param>
internal sealed record MemoryCoupons(EventDate Claim, EventDate Deferred, int Count)
{
    /// <summary>A date that leaves the debts as they are.</summary>
    public static MemoryCoupons None { get; } = new(EventDate.None, EventDate.None, 0);
}
