using System.Globalization;
using System.Text;
using HestonNative.Calibration;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>
/// The speed of fits on one thread and after start-up, beside their targets. Without files it takes made-up chains of the size of an
/// index's and a stock's.
/// </summary>
internal static class FitBenchmark
{
    private const double StockRate = 0.04;

    // For each expiry, four times as many may take this many times as long.
    private const double MostGrowth = 1.25;

    private static readonly PricerOptions OneThread = new() { Threads = 1 };

    /// <summary>Whether every target was met.</summary>
    /// <param name="index">A European chain.</param>
    /// <param name="stock">An American one with its spot and date. It is given a rate and nine quarterly dividends.</param>
    public static bool Run(string? index, string? stock)
    {
        byte[] ofStock = stock is null ? MadeUpStock() : File.ReadAllBytes(stock);
        Timed[] fits =
        [
            Leverage("the leverage of an index", index is null ? MadeUpIndex(13) : Chain.Load(index).Quotes, target: 0.047),
            American("a stock as American with nine dividends", ofStock, leverage: false, target: 1),
            American("the same with a leverage", ofStock, leverage: true, target: 2),
        ];
        Timed few = Leverage("a made-up index", MadeUpIndex(10), double.PositiveInfinity),
            many = Leverage("the same, with four times the expiries", MadeUpIndex(40), 4 * MostGrowth * few.Seconds);
        Timed[] all = [.. fits, few, many];
        Output.Table(
            "Fits on one thread",
            ["fit", "expiries", "quotes", "RMSE", "inside spread", "ms", "target ms"],
            all.Select(one => one.Row)
        );
        return Array.TrueForAll(all, one => one.Seconds <= one.Target);
    }

    private static Timed Leverage(string name, IReadOnlyList<OptionQuote> quotes, double target)
    {
        var options = new CalibrationOptions { Leverage = true, Pricing = OneThread };
        CalibrationResult fit = new Calibrator(options).Calibrate(quotes);
        double seconds = Output.Fastest(
            () => new LeverageCalibration(fit.WithoutLeverage!, options, OneThread, default).Run(),
            1
        );
        return new(name, fit, seconds, target);
    }

    /// <summary>The time includes reading the chain and implying its borrow.</summary>
    private static Timed American(string name, byte[] file, bool leverage, double target)
    {
        double spot = Chain.Read(new MemoryStream(file), name).Quotes[0].Market.Spot;
        var reading = new ReadOptions
        {
            Values = new Dictionary<string, string>
            {
                ["exercise"] = "american",
                ["rate"] = StockRate.ToString(CultureInfo.InvariantCulture),
                ["cash_dividends"] = string.Join(
                    ' ',
                    Dividends(spot).Select(paid => FormattableString.Invariant($"{paid.Time}:{paid.Amount}"))
                ),
            },
        };
        CalibrationResult Fit() =>
            Chain.Read(new MemoryStream(file), name, reading).Fit(new() { Leverage = leverage, Pricing = OneThread }).Result;
        return new(name, Fit(), Output.Fastest(() => Fit()), target);
    }

    private static CashDividend[] Dividends(double spot) =>
        [.. Enumerable.Range(0, 9).Select(k => new CashDividend(0.12 + k / 4.0, spot / 1000))];

    /// <summary>A smile that Heston's model does not fit.</summary>
    private static double Volatility(double deviations, double maturity) =>
        0.17 + 0.01 * maturity - 0.04 * deviations + 0.02 * (Math.Sqrt(deviations * deviations + 0.5) - 0.7);

    private static OptionQuote[] MadeUpIndex(int expiries) =>
        [
            .. from expiry in Enumerable.Range(1, expiries)
            let maturity = 0.1 + 2.0 * expiry / expiries
            from k in Enumerable.Range(0, 85)
            let deviations = (k - 55) / 20.0
            let contract = new OptionContract(
                k < 55 ? OptionType.Put : OptionType.Call,
                100 * Math.Exp(0.17 * deviations * Math.Sqrt(maturity)),
                maturity
            )
            let quote = OptionQuote.FromImpliedVolatility(contract, new(100, 0.04, 0.01), Volatility(deviations, maturity))
            select quote with
            {
                Spread = 1e-3 * quote.Vega,
            },
        ];

    /// <summary>Calls and puts at ten expiries, with a little noise. Those in the money have the wider spreads.</summary>
    private static byte[] MadeUpStock()
    {
        var random = new Random(1);
        var market = new Market(100, StockRate, -0.003) { CashDividends = Dividends(100) };
        IEnumerable<string> rows =
            from maturity in (double[])[0.05, 0.09, 0.15, 0.3, 0.47, 0.63, 0.9, 1.22, 1.72, 2.3]
            from k in Enumerable.Range(0, 42)
            let deviations = (k - 24) / 12.0
            let strike = Math.Round(100 * Math.Exp(0.2 * deviations * Math.Sqrt(maturity)), 2)
            from type in (OptionType[])[OptionType.Call, OptionType.Put]
            let contract = new OptionContract(type, strike, maturity) { Exercise = Exercise.American }
            let price = FlatVolatility.Fine.Price(
                contract,
                market,
                0.08 + Volatility(deviations, maturity) + 1e-3 * random.NextDouble()
            )
            let half = 0.01 + 0.005 * price
            select FormattableString.Invariant($"100,{type},{strike},{maturity},{price - half},{price + half}\n");
        return Encoding.UTF8.GetBytes("spot,type,strike,maturity,bid,ask\n" + string.Concat(rows));
    }

    private sealed record Timed(string Name, CalibrationResult Fit, double Seconds, double Target)
    {
        public Value[] Row =>
            [
                Name,
                Fit.Residuals.DistinctBy(one => one.Quote.Contract.Maturity).Count(),
                Fit.Residuals.Count,
                Fit.RmseVolPoints,
                Fit.InsideSpread,
                1e3 * Seconds,
                double.IsFinite(Target) ? 1e3 * Target : (double?)null,
            ];
    }
}
