namespace HestonNative.Problems;

/// <summary>
/// What an event does to the paths in a range of x: before(x) = max(share × after(x′) + Paid, Least). The share and the move to x′
/// are given by what cash and the asset after the event are worth before it, so that step conditions compose as 2 by 2 matrices
/// do.
/// </summary>
/// <param name="Cash">What 1 after the event is worth before it, which is the share.</param>
/// <param name="Asset">What e^x′ after the event is worth before it.</param>
/// <param name="Paid">What is paid at the event.</param>
/// <param name="Least">What the holder may take instead, if there is an exercise right.</param>
internal readonly record struct StepCondition(Affine Cash, Affine Asset, Affine Paid = default, Affine? Least = null)
{
    /// <summary>eˣ is cut off here, far beyond any path, so that nothing overflows.</summary>
    public const double LargestX = 80;

    /// <summary>What the exercise right adds at most, if that is known.</summary>
    public GainBound? Bound { get; init; }

    /// <summary>Nothing happens.</summary>
    public static StepCondition Through => new(new(1, 0), new(0, 1));

    public bool GoesOn => !(Cash.IsZero && Asset.IsZero);

    /// <summary>Whether x′ differs from x.</summary>
    public bool Moves => Cash.Asset != 0 || Asset.Cash != 0 || Cash.Cash != Asset.Asset;

    /// <summary>Whether nothing is paid and there is no exercise right.</summary>
    public bool OnlyCarries => Paid.IsZero && Least is null;

    /// <summary>The paths end, and are paid.</summary>
    public static StepCondition Stop(Affine paid) => new(default, default, paid);

    /// <summary>The x′ to which it takes x; infinite if it takes the spot to zero.</summary>
    public double After(double x) => Moves ? Math.Log(Math.Max(Asset.At(x), 0) / Math.Max(Cash.At(x), 0)) : x;

    /// <summary>The x that it takes to x′; infinite if all are taken to one side of x′.</summary>
    public double Before(double after)
    {
        if (!Moves)
        {
            return after;
        }

        double spot = Math.Exp(after),
            divisor = Asset.Asset - Cash.Asset * spot;
        return divisor > 0 ? Math.Log(Math.Max(Cash.Cash * spot - Asset.Cash, 0) / divisor) : double.PositiveInfinity;
    }

    /// <summary>A finite x′ for a path that goes on, and the share of the value there.</summary>
    public (double To, double Share) Follow(double x)
    {
        if (!Moves)
        {
            return (x, Cash.Cash);
        }

        double spot = Math.Exp(Math.Clamp(x, -LargestX, LargestX)),
            share = Cash.Cash + Cash.Asset * spot,
            asset = Asset.Cash + Asset.Asset * spot,
            to = Math.Log(Math.Max(asset, 0) / Math.Max(share, 0));
        return to < LargestX ? (Math.Max(to, -LargestX), share) : (LargestX, Asset.At(x) * Math.Exp(-LargestX));
    }

    /// <summary>What an affine value after the event is worth before it, without what is paid.</summary>
    public Affine Carry(Affine after) => after.Cash * Cash + after.Asset * Asset;

    /// <summary>This step condition and then another, but for their exercise rights.</summary>
    public StepCondition Then(in StepCondition next) => new(Carry(next.Cash), Carry(next.Asset), Paid + Carry(next.Paid));
}
