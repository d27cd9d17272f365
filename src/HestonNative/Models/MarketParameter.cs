namespace HestonNative.Models;

/// <summary>A curve of the market. Its sensitivity and its scenarios shift all its zero rates alike.</summary>
internal sealed class MarketParameter : Parameter
{
    public required Func<Market, RateCurve> Get { get; init; }

    public required Func<Market, RateCurve, Market> Set { get; init; }

    public Market Shift(Market market, double change) => Set(market, Get(market).Shifted(Name, change));

    public override double CheckedChange(double change) => Require.Rate(ChangeName, change);
}
