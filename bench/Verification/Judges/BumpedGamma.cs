namespace HestonNative.Benchmarks;

/// <summary>Gamma from the prices at bumps of the spot by one basis point.</summary>
internal static class BumpedGamma
{
    /// <summary>The share of the reported gamma by which it may be off.</summary>
    public const double Allowed = 0.1;

    private const double Bump = 1e-4;

    /// <summary>Whether it is further off when the three spots are priced one by one, and as one book.</summary>
    public static (bool Apart, bool Together) Misses(PricingRequest request)
    {
        var options = new PricerOptions { Method = PricingMethod.Pde, Threads = 1 };
        (var pricer, double step) = (new HestonPricer(options), Bump * request.Market.Spot);
        double gamma = new HestonPricer(options with { Sensitivities = Sensitivity.Gamma })
            .PriceAll([request])[0]
            .Of(Sensitivity.Gamma)!
            .Value;
        PricingRequest[] three =
        [
            .. from sign in (int[])[-1, 0, 1]
            select request with
            {
                Market = request.Market with { Spot = request.Market.Spot + sign * step },
            },
        ];

        // An option that is exercised has no gamma, and its prices have rounding errors.
        bool IsOff(PriceResult[] prices) =>
            Math.Abs(prices[0].Price - 2 * prices[1].Price + prices[2].Price - gamma * step * step)
            > Allowed * Math.Abs(gamma) * step * step + 1e-14 * request.Contract.Strike;

        return (IsOff(Array.ConvertAll(three, one => pricer.PriceAll([one])[0])), IsOff(pricer.PriceAll(three)));
    }
}
