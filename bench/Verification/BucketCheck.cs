using HestonNative.Pricing;

namespace HestonNative.Benchmarks;

/// <summary>Vega by expiry and by strike, against bumping the quotes and fitting again from the start, in each kind of model.</summary>
internal sealed class BucketCheck
{
    // Between expiries two weeks apart, a tenth of a point moves the forward variance by 40%, which is not of first order.
    private const double Bump = 1e-4,
        Point = 0.01,
        Limit = 0.03;

    // A bucket by strike is a bell of this width in log K.
    private const double Width = 0.06;

    private static readonly double[] Shares = [0.7, 0.8, 0.9, 1, 1.1, 1.2];
    private static readonly HestonPricer Judge = new(new() { Accuracy = new(6e-6) });

    private readonly OptionQuote[] _quotes;
    private readonly CalibrationOptions _fitting;
    private readonly FittedModel _fit;
    private readonly PricingRequest[] _trades;
    private readonly RiskReport[] _reports;

    private BucketCheck(OptionQuote[] quotes, CalibrationOptions fitting)
    {
        _quotes = quotes;
        _fitting = fitting;
        _fit = Refit((_, _) => 0, 0);
        _trades =
        [
            .. Enumerable.Range(0, 18).Select(seed => BookBenchmark.Draw(_fit, seed).Request),
            .. Enumerable.Range(1, 3).Select(Note),
        ];
        var calculator = new RiskCalculator(new() { Fit = _fit, LadderSpots = [] });
        _reports = Array.ConvertAll(_trades, trade => calculator.Run([new(trade, 1)]));
    }

    /// <summary>The share of a bump that the quote of a maturity and a strike takes.</summary>
    private delegate double Bucket(double maturity, double strike);

    public static IEnumerable<Finding> Run(OptionQuote[] quotes)
    {
        double[] expiries = [.. quotes.Select(quote => quote.Contract.Maturity).Distinct().Order()];
        double spot = quotes[0].Market.Spot;
        Bucket[] byExpiry = Array.ConvertAll(expiries, Bucket (own) => (maturity, _) => maturity == own ? 1 : 0),
            byStrike = Array.ConvertAll(Shares, Bucket (share) =>
                (_, strike) => Math.Exp(-Math.Pow(Math.Log(strike / spot / share) / Width, 2) / 2)
            );
        (string, CalibrationOptions)[] models =
        [
            ("a leverage", new() { Leverage = true }),
            ("a leverage at a mixing of 0.7", new() { Leverage = true, Mixing = 0.7 }),
            ("Heston", new()),
            ("pieces", new() { PieceTimes = [expiries[expiries.Length / 3], expiries[2 * expiries.Length / 3]] }),
            ("jumps", new() { Jumps = true }),
        ];
        foreach ((string name, CalibrationOptions fitting) in models)
        {
            var check = new BucketCheck(quotes, fitting);
            yield return check.Worst($"vega by expiry under {name}, off refits over a trade's largest", byExpiry);
            yield return check.Worst("the same by strike", byStrike);
        }
    }

    private FittedModel Refit(Bucket bucket, double rise) =>
        FittedModel.Of(
            new Calibrator(_fitting).Calibrate(
                Array.ConvertAll(_quotes, quote =>
                    BookCheck.Moved(quote, rise * bucket(quote.Contract.Maturity, quote.Contract.Strike))
                )
            )
        );

    /// <summary>An autocallable with quarterly dates, whose life is some quarters of that of the quotes.</summary>
    private PricingRequest Note(int quarters)
    {
        double spot = _fit.Market!.Spot;
        int dates = Math.Max((int)(quarters * _fit.Inputs!.Expiries[^1].Maturity), 1);
        var note = new OptionContract(OptionType.Autocall, spot, dates / 4.0)
        {
            Autocall = new(
                Enumerable.Range(1, dates).Select(date => new AutocallDate(date / 4.0, spot, 0.8 * spot)),
                coupon: 0.02
            ),
            Barrier = new(lower: 0.7 * spot, knock: Knock.In),
        };
        return new(note, _fit.Market, _fit.Model);
    }

    private Finding Worst(string check, Bucket[] buckets)
    {
        HestonModel[] models = [.. from bucket in buckets from rise in (double[])[Bump, -Bump] select Refit(bucket, rise).Model];

        // Meshes of their own would put more noise between two prices than the bump does.
        RepricedRow[] rows =
        [
            .. _trades.SelectMany(trade =>
                models
                    .Select(model => new RepricedRow(trade with { Model = model }, Repricing.Rough))
                    .Prepend(new(trade, Repricing.None))
            ),
        ];
        PriceResult[][] prices = [.. Judge.Reprice(rows, withDerivatives: false, default).Chunk(models.Length + 1)];
        double Miss(RiskReport report, PriceResult[] own)
        {
            double[] refitted = [.. own[1..].Chunk(2).Select(pair => (pair[0].Price - pair[1].Price) * Point / (2 * Bump))];
            double Found(Bucket bucket) =>
                report.VegaByQuote.Sum(quote => quote.VegaPerPoint * bucket(quote.Maturity, quote.Strike));
            return refitted.Zip(buckets, (exact, bucket) => Math.Abs(Found(bucket) - exact)).Max() / refitted.Max(Math.Abs);
        }

        double[] misses = [.. _reports.Zip(prices, Miss)];
        string over = string.Join(", ", misses.Index().Where(one => one.Item > Limit).Select(one => one.Index));
        return new(over is "" ? check : $"{check} (too far in trades {over})", misses.Max(), Limit);
    }
}
