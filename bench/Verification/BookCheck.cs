using HestonNative.Data;
using HestonNative.Positions;
using HestonNative.Pricing;

namespace HestonNative.Benchmarks;

/// <summary>A book's risk under a fitted leverage, against Black and Scholes, against refits and against fresh prices.</summary>
internal sealed class BookCheck
{
    // A point on one expiry alone would be an arbitrage against its neighbours.
    private const double Bump = 1e-3;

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
        Finding[] findings = [.. check.Quoted(), check.Buckets(), check.Scenarios(), check.SecondDay()];
        Output.Table(
            "The risk of a book under a leverage",
            ["check", "worst", "limit"],
            findings.Select(Value[] (one) => [one.Check, one.Worst, one.Limit])
        );
        return findings.All(one => one.Worst <= one.Limit);
    }

    private FittedModel Refit(Func<OptionQuote, OptionQuote> change) =>
        FittedModel.Of(new Calibrator(Fitting).Calibrate(Array.ConvertAll(_quotes, quote => change(quote))));

    private static OptionQuote Moved(OptionQuote quote, double rise, Market? market = null, double years = 0) =>
        OptionQuote.FromImpliedVolatility(
            quote.Contract.After(years, quote.Market),
            market ?? quote.Market,
            quote.ImpliedVolatility + rise
        ) with
        {
            Weight = quote.Weight,
            Spread = quote.Spread,
        };

    private Position[] Book(int trades) => [.. Enumerable.Range(0, trades).Select(seed => BookBenchmark.Draw(_fit, seed))];

    /// <summary>Every quote within one and a half deviations of the forward.</summary>
    private IEnumerable<Finding> Quoted()
    {
        OptionQuote[] near = Array.FindAll(
            _quotes,
            quote =>
                Math.Abs(Math.Log(quote.Contract.Strike / quote.Market.Forward(quote.Contract.Maturity)))
                < 1.5 * quote.ImpliedVolatility * Math.Sqrt(quote.Contract.Maturity)
        );
        RiskReport report = new RiskCalculator(_bare).Run(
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
    }

    private Finding Buckets()
    {
        Position[] book =
        [
            .. Book(18)
                .Where(position =>
                    position.Request.Contract is { Barrier: not null } or { Exercise.Style: ExerciseStyle.American }
                ),
        ];
        RiskReport report = new RiskCalculator(_bare).Run(book);
        HestonModel[] models =
        [
            .. from maturity in report.Expiries
            from rise in (double[])[Bump, -Bump]
            select Refit(quote => Moved(quote, quote.Contract.Maturity == maturity ? rise : 0)).Model,
        ];
        double Worst(Position position, PositionRisk risk)
        {
            // Meshes of their own would put more noise between two prices than the bump does.
            RepricedRow[] rows =
            [
                new(position.Request, Repricing.None),
                .. models.Select(model => new RepricedRow(position.Request with { Model = model }, Repricing.Checked)),
            ];
            PriceResult[] prices = new HestonPricer().Reprice(rows, withDerivatives: false, default)[1..];
            double[] refitted =
            [
                .. prices.Chunk(2).Select(pair => position.Quantity * (pair[0].Price - pair[1].Price) * 0.01 / (2 * Bump)),
            ];
            return refitted.Zip(risk.Exposure!.VegaByExpiry, (exact, found) => Math.Abs(found - exact)).Max()
                / refitted.Max(Math.Abs);
        }

        return new(
            $"buckets of {book.Length} barriers and Americans off refits, over the largest",
            book.Zip(report.Positions, Worst).Max(),
            0.05
        );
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
            MovedTrade[] trades = [.. scenarios.Select(one => new Move(one, null).Apply(position.Request, true))];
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

    private sealed record Finding(string Check, double Worst, double Limit);
}
