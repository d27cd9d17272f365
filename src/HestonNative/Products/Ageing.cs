namespace HestonNative.Products;

/// <summary>A contract on a later day, and what it paid on the way.</summary>
internal readonly record struct AgedContract(OptionContract Contract)
{
    /// <summary>Coupons, rebates, redemptions and dividends, without interest.</summary>
    public double Cash { get; init; }

    /// <summary>The most that exercise on the way would have paid in place of all else, but for a right of the first day.</summary>
    public double ExerciseValue { get; init; }
}

/// <summary>A trade at the end of a path.</summary>
/// <param name="Terms">The contract, with what it paid.</param>
/// <param name="Market">The market of that day.</param>
/// <param name="HasMatured">Whether it matured on the way. The contract and the market are then those of its maturity, so its price is its payoff.</param>
internal readonly record struct AgedTrade(AgedContract Terms, Market Market, bool HasMatured);

/// <summary>A trade on another day.</summary>
internal static class Ageing
{
    /// <summary>The trade at the end of a path on which some time passes.</summary>
    public static AgedTrade After(OptionContract contract, SpotPath path)
    {
        Product product = contract.Product;
        SpotPath lived = path.UpTo(product.Life(contract));
        AgedContract aged = product.After(contract, lived);
        OptionContract later = aged.Contract with
        {
            Maturity = lived.Left(contract.Maturity),
            Settlement = contract.Settlement?.After(lived.Years),
            History = null,
        };
        return new(aged with { Contract = later }, lived.End, path.HasPassed(lived.Years));
    }

    /// <summary>The contract some years ago; null if its history does not reach back so far.</summary>
    public static OptionContract? Before(OptionContract contract, double years)
    {
        History history = contract.History ?? History.None;
        if (History.IsWithin(history.KnownAfter, years))
        {
            return null;
        }

        if (history.LastDay is var (lastDay, expiry) && History.IsWithin(expiry, years))
        {
            return Before(lastDay, Math.Max(years + expiry, 0));
        }

        Product product = contract.Product;
        return product.Before(contract, history, years) with
        {
            Maturity = double.IsFinite(product.Life(contract)) ? contract.Maturity + years : 0,
            Settlement = contract.Settlement?.After(-years),
            History = null,
        };
    }
}
