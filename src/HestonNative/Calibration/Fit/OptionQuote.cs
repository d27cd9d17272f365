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
        if (contract is not { IsVanilla: true, Settlement: null, Exercise.Style: not ExerciseStyle.Bermudan })
        {
            throw new InvalidInputException(
                "type",
                "calibration supports European and American calls and puts without barriers, averages, forward starts or settlement lags"
            );
        }

        (Contract, Market) = (contract.Conflict() is { } conflict ? throw conflict : contract, market);
        double root = Math.Sqrt(Require.Positive("maturity", contract.Maturity));
        Require.Positive("the forward less cash_dividends", Forward);
        Price =
            price
            ?? Intrinsic
                + Unit * BlackScholes.TimeValue(LogMoneyness, Require.Between("implied_vol", volatility ?? 0, 1e-4, 10) * root);
        ImpliedVolatility =
            volatility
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

    /// <summary>The volatility at which Black and Scholes's European formula gives the price, on the forward less any cash dividends; 20% is 0.2.</summary>
    public double ImpliedVolatility { get; }

    /// <summary>The ask less the bid, which lie evenly about the price; 0 if they are not known.</summary>
    public double Spread
    {
        get;
        init => field = Require.Amount("spread", value);
    }

    /// <summary>The factor on its squared error in a fit, which is 1 by default. Only the ratios of weights matter.</summary>
    public double Weight
    {
        get;
        init => field = Require.Amount("weight", value);
    } = 1;

    /// <summary>The option's symbol in its chain, if it has one. It is only a label.</summary>
    public string? Symbol { get; init; }

    /// <summary>The expiry's date, as yyyy-MM-dd with any time of day, if it is known. It is only a label.</summary>
    public string? Expiry { get; init; }

    /// <summary>log(F/K).</summary>
    internal double LogMoneyness => Math.Log(Forward / Contract.Strike);

    /// <summary>The discounted strike.</summary>
    internal double Unit => Market.Discount(Contract.Maturity) * Contract.Strike;

    /// <summary>The price's derivative in the implied volatility.</summary>
    internal double Vega => Unit * Math.Sqrt(Contract.Maturity) * BlackScholes.Vega(LogMoneyness, Deviation);

    /// <summary>The time value, undiscounted and per unit of strike, without the rounding of a price in the money.</summary>
    internal double Worth => BlackScholes.TimeValue(LogMoneyness, Deviation);

    /// <summary>Whether it is worth too little for any model's price to give a volatility.</summary>
    internal bool IsWorthless => Worth < Calibration.VolObjective.LeastTimeValue;

    internal bool IsInTheMoney => Contract.Payoff(Forward) > 0;

    /// <summary>Whether its price takes the PDE.</summary>
    internal bool IsPathDependent => Contract.Exercise.Style == ExerciseStyle.American || Market.PaysCashBy(Contract.Maturity);

    internal double Forward => Market.NetForward(Contract.Maturity);

    internal double Deviation => ImpliedVolatility * Math.Sqrt(Contract.Maturity);

    private double Intrinsic => Market.Discount(Contract.Maturity) * Contract.Payoff(Forward);

    /// <summary>Creates a quote from its <see cref="ImpliedVolatility"/>, 0.0001 to 10.</summary>
    /// <exception cref="InvalidInputException">The option is of another kind or has expired, or the volatility is out of range.</exception>
    public static OptionQuote FromImpliedVolatility(OptionContract contract, Market market, double volatility) =>
        new(contract, market, null, volatility);

    /// <summary>What a price of this option exceeds its forward's payoff by, undiscounted and per unit of strike.</summary>
    internal double TimeValue(double price) => (price - Intrinsic) / Unit;

    internal double PriceOf(double timeValue) => Intrinsic + Unit * timeValue;

    internal OptionQuote AsEuropean(double volatility) =>
        Changed(Contract with { Exercise = Exercise.European }, Market, null, volatility);

    internal OptionQuote WithVolatility(double volatility) => Changed(Contract, Market, null, volatility);

    /// <summary>The same volatility in another market, and the same price if that has the same discount and forward.</summary>
    internal OptionQuote In(Market market)
    {
        var moved = new OptionQuote(Contract, market, null, ImpliedVolatility);
        return Changed(Contract, market, Math.Abs(moved.Price - Price) < 1e-11 * Unit ? Price : moved.Price, ImpliedVolatility);
    }

    private OptionQuote Changed(OptionContract contract, Market market, double? price, double volatility) =>
        new(contract, market, price, volatility)
        {
            Spread = Spread,
            Weight = Weight,
            Symbol = Symbol,
            Expiry = Expiry,
        };
}
