using HestonNative.Models;
using HestonNative.Products;

namespace HestonNative.Positions;

/// <summary>The steps from a trade on an earlier day to the same today, whose prices split its change by cause.</summary>
internal sealed class Attribution
{
    // Under this many years apart, two fits are of one day.
    private const double HalfADay = 0.5 / 365;

    private readonly double _cashIfStill;
    private readonly double _cash;
    private readonly bool _hasMatured;

    private Attribution(Position position, OptionContract earlier, RiskOptions options)
    {
        PricingRequest now = position.Request;
        HestonModel model = options.Since!.Model;
        Market market = EarlierMarket(now, options);
        var still = new SpotPath(market, market.Spot, options.YearsSince);
        SpotPath moving = SpotPath.To(now.Market.Spot, market, options.YearsSince) with { HitsBarrier = IsHit(now.Contract) };
        if (position.EarlierContract is null && MayBeHitSince(now.Contract, earlier, still))
        {
            earlier = earlier with { Barrier = earlier.Barrier! with { Touched = false } };
            Doubt = earlier.Barrier.IsBreachedBy(now.Market.Spot)
                ? null
                : "its change takes the barrier to have been hit since the earlier fit, which neither spot shows; give the date of the hit in touched";
        }

        AgedTrade aged = Ageing.After(earlier, still);
        AgedTrade moved = Ageing.After(earlier, moving);
        _cashIfStill = aged.Terms.Cash;
        _cash = moved.Terms.Cash;
        _hasMatured = moved.HasMatured;

        // The book knows the fixings and the coupons since then better than a path does.
        OptionContract left = now.Contract;
        if (!left.HasExpired && (moved.HasMatured || moved.Terms.Contract.HasExpired))
        {
            left = left with { HasExpired = true };
            Doubt = "at the spots of the two fits it has ended since the earlier one, so its value today is unexplained";
        }

        PricingRequest afterSpot = new(left.HasExpired ? moved.Terms.Contract : left, moved.Market, model);
        Requests =
        [
            afterSpot,
            new(aged.Terms.Contract, aged.Market, model),
            new(earlier, market, model),
            new(left, now.Market, model),
            new(left, moved.Market, now.Model),
        ];
    }

    /// <summary>After time and the spot; after time alone; on the earlier day; and, from the first, with today's rates and with today's model.</summary>
    public PricingRequest[] Requests { get; }

    /// <summary>Why the split may be wrong, if the book leaves that open.</summary>
    public string? Doubt { get; }

    /// <summary>Null if the trade of the earlier day is not known.</summary>
    public static Attribution? Of(Position position, RiskOptions options)
    {
        try
        {
            OptionContract? earlier = position.EarlierContract ?? Ageing.Before(position.Request.Contract, options.YearsSince);
            return earlier is null || earlier.Conflict() is not null ? null : new(position, earlier, options);
        }
        catch (InvalidInputException)
        {
            // It had more dates then, or a longer life, than a contract may have.
            return null;
        }
    }

    /// <summary>The rest is taken from the reported price, so that the change is that from the earlier value to the reported one.</summary>
    /// <param name="prices">Those of <see cref="Requests"/>.</param>
    /// <param name="reported">Today's price.</param>
    /// <param name="quantity">How many are held.</param>
    public Explanation Explain(ReadOnlySpan<PriceResult> prices, double reported, double quantity)
    {
        double left = _hasMatured ? 0 : prices[0].Price;
        double afterSpot = prices[0].Price + _cash;
        double afterTime = prices[1].Price + _cashIfStill;
        double rates = prices[3].Price - left;
        double volatility = prices[4].Price - left;
        return new(
            Time: quantity * (afterTime - prices[2].Price),
            Spot: quantity * (afterSpot - afterTime),
            Rates: quantity * rates,
            Volatility: quantity * volatility,
            Unexplained: quantity * (reported - left - rates - volatility)
        )
        {
            Cash = quantity * (left - afterSpot),
        };
    }

    /// <summary>What a row has of its own, and did not take from the fit, was the same then.</summary>
    private static Market EarlierMarket(in PricingRequest now, RiskOptions options)
    {
        Market own = now.Market;
        Market? fitted = options.Fit!.Market;
        Market before = options.Since!.Market!;
        ValueList<(double Time, double Amount)> paid = (now.Contract.History ?? History.None).Dividends;
        if (own.Rate != fitted?.Rate)
        {
            before = before with { Rate = own.Rate };
        }

        if (paid.Count == 0 && own.Dividend == fitted?.Dividend && own.CashDividends.SequenceEqual(fitted.CashDividends))
        {
            return before;
        }

        return before with
        {
            Dividend = own.Dividend,
            CashDividends =
            [
                .. from dividend in paid.Concat(own.CashDividends.Select(toCome => (toCome.Time, toCome.Amount)))
                let time = dividend.Time + options.YearsSince
                where time > Require.SameTime
                select new CashDividend(time, dividend.Amount),
            ],
        };
    }

    /// <summary>Whether the book says that the barrier was hit before today. The row of an expired trade is seldom kept up.</summary>
    private static bool? IsHit(OptionContract contract) =>
        contract.History?.LastDay is var (lastDay, _)
            ? (lastDay.Barrier is { Touched: true } ? true : null)
            : contract.Barrier?.Touched;

    /// <summary>Whether a hit of no known date can lie after the earlier day's spot.</summary>
    private static bool MayBeHitSince(OptionContract now, OptionContract earlier, SpotPath path) =>
        earlier.Barrier is { Touched: true } barrier
        && (now.History?.LastDay?.Contract ?? now).History?.TimeOfHit is null
        && path.Years > HalfADay
        && !barrier.IsBreachedBy(path.Today.Spot)
        && Barriers.WatchedTimes(barrier.Watch, path).Any();
}
