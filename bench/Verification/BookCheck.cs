using HestonNative.Data;
using HestonNative.Positions;

namespace HestonNative.Benchmarks;

/// <summary>A book's risk under a fitted leverage, against Black and Scholes, against refits and against fresh prices.</summary>
internal sealed class BookCheck
{
    private static readonly CalibrationOptions Fitting = new() { Leverage = true };
    private static readonly HestonPricer Fine = new(new() { Accuracy = new(1e-5) });

    private readonly OptionQuote[] _quotes;
    private readonly FittedModel _fit;
    private readonly RiskOptions _bare;

    private BookCheck(string chain)
    {
        _quotes = [.. Chain.Load(chain).Fit(Fitting).Result.Residuals.Select(residual => residual.Quote)];
        _fit = Refit(quote => quote);
        _bare = new()
        {
            Fit = _fit,
            LadderSpots = [],
            LadderVols = [0],
        };
    }

    /// <summary>Prints the findings, and says whether each is within its limit.</summary>
    public static bool Run(string chain)
    {
        var check = new BookCheck(chain);
        Finding[] findings = [.. check.Quoted(), .. BucketCheck.Run(check._quotes), check.Scenarios(), check.SecondDay()];
        Output.Table(
            "The risk of a book",
            ["check", "worst", "limit"],
            findings.Select(Value[] (one) => [one.Check, one.Worst, one.Limit])
        );
        return findings.All(one => one.Worst <= one.Limit);
    }

    private FittedModel Refit(Func<OptionQuote, OptionQuote> change) =>
        FittedModel.Of(new Calibrator(Fitting).Calibrate(Array.ConvertAll(_quotes, quote => change(quote))));

    public static OptionQuote Moved(OptionQuote quote, double rise, Market? market = null, double years = 0) =>
        OptionQuote.FromImpliedVolatility(
            quote.Contract.After(years, quote.Market),
            market ?? quote.Market,
            quote.ImpliedVolatility + rise
        ) with
        {
            Weight = quote.Weight,
            Spread = quote.Spread,
        };

    private static (double Delta, double Gamma) OffBlackScholes(OptionQuote quote, Exposure found)
    {
        double step = 1e-4 * quote.Market.Spot;
        double PriceAt(double change) => Moved(quote, 0, quote.Market with { Spot = quote.Market.Spot + change }).Price;
        double delta = (PriceAt(step) - PriceAt(-step)) / (2 * step),
            gamma = (PriceAt(step) - 2 * PriceAt(0) + PriceAt(-step)) / (step * step);
        return (Math.Abs(found.Delta / delta - 1), Math.Abs(found.Gamma / gamma - 1));
    }

    private Position[] Book(int trades) => [.. Enumerable.Range(0, trades).Select(seed => BookBenchmark.Draw(_fit, seed))];

    /// <summary>Every quote within one and a half deviations of the forward.</summary>
    private IEnumerable<Finding> Quoted()
    {
        OptionQuote[] near = Array.FindAll(_quotes, quote => Math.Abs(quote.LogMoneyness) < 1.5 * quote.Deviation);
        RiskReport report = new RiskCalculator(_bare with { Smile = SmileDynamics.StickyStrike }).Run(
            Array.ConvertAll(near, quote => new Position(new(quote.Contract, _fit.Market!, _fit.Model), 1))
        );
        (double Ratio, double Outside)[] found =
        [
            .. from one in near.Zip(report.Positions)
            let vegas = one.Second.Exposure!.VegaByExpiry
            let own = vegas[report.Expiries.ToList().IndexOf(one.First.Contract.Maturity)]
            select (
                vegas.Sum() / ((Moved(one.First, 1e-4).Price - Moved(one.First, -1e-4).Price) * 50),
                1 - own / vegas.Sum(Math.Abs)
            ),
        ];
        yield return new(
            $"vega of {near.Length} quotes, off Black and Scholes's",
            found.Max(one => Math.Abs(one.Ratio - 1)),
            0.02
        );
        yield return new("the share of it outside their own expiry", found.Max(one => one.Outside), 0.1);

        (double Delta, double Gamma)[] misses =
        [
            .. near.Zip(report.Positions, (quote, one) => OffBlackScholes(quote, one.Exposure!)),
        ];
        yield return new("their sticky-strike delta, off Black and Scholes's", misses.Max(one => one.Delta), 0.01);
        yield return new("their sticky-strike gamma, likewise", misses.Max(one => one.Gamma), 0.05);
    }

    private Finding Scenarios()
    {
        var random = new Random(2);
        double Sometimes(double low, double high) => random.Next(3) == 0 ? double.Lerp(low, high, random.NextDouble()) : 0;
        Scenario[] scenarios =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(i => new Scenario($"{i}")
                {
                    SpotChange = 0.5 * random.NextDouble() - 0.25,
                    V0Change = Sometimes(-0.5, 3) * _fit.Model.V0,
                    Days = Sometimes(0, 40),
                    RateChange = Sometimes(-0.01, 0.01),
                    RhoChange = Sometimes(0, 0.1),
                }),
        ];
        var calculator = new RiskCalculator(
            _bare with
            {
                VegaByExpiry = false,
                Scenarios = scenarios,
                Pricing = new() { Accuracy = new(1e-4) },
            }
        );
        double Worst(Position position)
        {
            MovedTrade[] trades = [.. scenarios.Select(one => new Move(one).Apply(position.Request, true))];
            PriceResult[] afresh = Fine.PriceAll([position.Request, .. trades.Select(trade => trade.Request)]);
            return calculator
                    .Run([position with { Quantity = 1 }])
                    .Scenarios.Select((one, i) => Math.Abs(one.Pnl!.Value - trades[i].Gain(afresh[0].Price, afresh[i + 1].Price)))
                    .Max() / (1e-4 * position.Request.Contract.Strike);
        }

        return new("20 scenarios of 24 trades off fresh prices, in tolerances of 1e-4", Book(24).Max(Worst), 1);
    }

    /// <summary>A day later the spot is 1% lower, the quotes are half a point higher and the rates are 5 basis points higher.</summary>
    private Finding SecondDay()
    {
        const double Day = 1.0 / 365;
        FittedModel next = Refit(quote =>
            Moved(
                quote,
                0.005,
                quote.Market with
                {
                    Spot = 0.99 * quote.Market.Spot,
                    Rate = quote.Market.Rate.Shifted("rate", 5e-4),
                },
                Day
            )
        );
        Position[] book =
        [
            .. Book(60)
                .Select(one =>
                    one with
                    {
                        Request = new(one.Request.Contract.After(Day, one.Request.Market), next.Market!, next.Model),
                    }
                ),
        ];
        Explanation change = new RiskCalculator(_bare with { Fit = next, VegaByExpiry = false, Since = _fit, YearsSince = Day })
            .Run(book)
            .Total.Change!.Value;
        return new("the share of a second day's change that is unexplained", Math.Abs(change.Unexplained / change.Actual), 0.02);
    }
}

internal sealed record Finding(string Check, double Worst, double Limit);
