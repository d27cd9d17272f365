using HestonNative.Models;

namespace HestonNative;

/// <summary>The market price of a European or American call or put.</summary>
public sealed record OptionQuote
{
    /// <summary>Creates a quote from a price.</summary>
    /// <exception cref="InvalidInputException">The option is of another kind or has expired, or the price has no implied volatility.</exception>
    public OptionQuote(OptionContract contract, Market market, double price)
        : this(contract, market, price, null) { }

    private OptionQuote(OptionContract contract, Market market, double? price, double? volatility)
    {
        ArgumentNullException.ThrowIfNull(contract);
        ArgumentNullException.ThrowIfNull(market);
        if (
            contract is not { Type: OptionType.Call or OptionType.Put, Barrier: null, Exercise.Style: not ExerciseStyle.Bermudan }
            || market.PaysCashBy(contract.Maturity)
        )
        {
            throw new InvalidInputException(
                "type",
                "calibration supports European and American calls and puts without barriers or cash dividends"
            );
        }

        (Contract, Market) = (contract.Conflict() is { } conflict ? throw conflict : contract, market);
        double root = Math.Sqrt(Require.Positive("maturity", contract.Maturity));
        Price = price
            ?? Intrinsic
                + Unit * BlackScholes.TimeValue(LogMoneyness, Require.Between("implied_vol", volatility ?? 0, 1e-4, 10) * root);
        ImpliedVolatility = volatility
            ?? BlackScholes.ImpliedDeviation(LogMoneyness, TimeValue(Price)) / root
            ?? throw new InvalidInputException(
                "price",
                FormattableString.Invariant(
                    $"price is {price}; it has no implied volatility, being outside the no-arbitrage bounds"
                )
            );
    }

    /// <summary>The option.</summary>
    public OptionContract Contract { get; }

    /// <summary>The spot and rates.</summary>
    public Market Market { get; }

    /// <summary>The price, in the currency of the spot.</summary>
    public double Price { get; }

    /// <summary>The volatility at which Black and Scholes's European formula gives the price; 20% is 0.2.</summary>
    public double ImpliedVolatility { get; }

    /// <summary>log(F/K).</summary>
    internal double LogMoneyness => Math.Log(Market.Forward(Contract.Maturity) / Contract.Strike);

    /// <summary>The discounted strike.</summary>
    internal double Unit => Market.Discount(Contract.Maturity) * Contract.Strike;

    private double Intrinsic => Market.Discount(Contract.Maturity) * Contract.Payoff(Market.Forward(Contract.Maturity));

    /// <summary>Creates a quote from its <see cref="ImpliedVolatility"/>, 0.0001 to 10.</summary>
    /// <exception cref="InvalidInputException">The option is of another kind or has expired, or the volatility is out of range.</exception>
    public static OptionQuote FromImpliedVolatility(OptionContract contract, Market market, double volatility) =>
        new(contract, market, null, volatility);

    /// <summary>What a price of this option exceeds its forward's payoff by, undiscounted and per unit of strike.</summary>
    internal double TimeValue(double price) => (price - Intrinsic) / Unit;
}
