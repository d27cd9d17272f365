using System.Text;
using HestonNative.Data;
using MathNet.Numerics.Distributions;

namespace HestonNative.Cli.Tests;

/// <summary>
/// Plants stale quotes, thin expiries and noise in exact chains. Without rates, Heston's model on the spot plus d is the leverage
/// (S + d) / S, so Fourier gives the quotes and the local volatility is known.
/// </summary>
public class PlantedFaultTests
{
    private const double HalfSpread = 0.003;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Clean_quotes_stay_inside_their_spreads_and_the_leverage_near_the_truth(int seed)
    {
        var chain = new PlantedChain(new Random(seed));

        Chain read = Chain.Read(new MemoryStream(Encoding.UTF8.GetBytes(chain.Text())), "chain.csv");
        CalibrationResult fit = read.Fit(
            new()
            {
                Leverage = true,
                Pricing = new() { Accuracy = new(1e-4) },
            }
        ).Result;

        QuoteResidual[] clean = [.. fit.Residuals.Where(one => chain.IsClean(one.Quote.Contract))];
        Assert.InRange(clean.Length, 0.97 * chain.CleanCount, chain.CleanCount);
        Assert.Empty(
            from one in clean
            where Math.Abs(one.ModelPrice - one.Quote.Price) > one.Quote.Spread / 2
            select $"{Name(one.Quote.Contract)} misses by {one.VolPoints:0.00}"
        );
        Assert.Empty(
            from one in clean.Select(residual => residual.Quote.Contract)
            let ratio = LocalVolatility(fit.Model, one) / chain.LocalVolatility(one)
            where ratio is < 0.5 or > 2
            select $"{Name(one)} has L times {ratio:0.00}"
        );
        Assert.DoesNotContain(read.Notes, note => note.IsWarning);
    }

    private static string Name(OptionContract one) => $"{one.Strike} at {365 * one.Maturity:0} days";

    /// <summary>L times the root of the mean variance, since a fit may put any part of the level in either.</summary>
    private static double LocalVolatility(HestonModel model, OptionContract at) =>
        model.Leverage!.At(at.Maturity, at.Strike) * Math.Sqrt(model.TotalVariance(at.Maturity));

    private sealed class PlantedChain
    {
        private readonly Random _random;
        private readonly HestonModel _model;
        private readonly double _shift;
        private readonly Dictionary<OptionContract, (double Volatility, bool IsClean)> _quotes = [];

        public PlantedChain(Random random)
        {
            _random = random;
            _shift = Even(-15, 30);
            _model = new(Even(0.02, 0.06), Even(1, 4), Even(0.03, 0.06), Even(0.3, 0.8), Even(-0.8, -0.3));
            int days = 0;
            for (int expiry = 0; expiry < 6; expiry++)
            {
                days += (int)(Even(10, 25) * Math.Pow(1.7, expiry));
                if (random.NextDouble() < 0.5)
                {
                    AddThinExpiry(days + random.Next(1, 8) * (expiry > 0 && random.Next(3) > 0 ? -1 : 1));
                }
                else if (expiry is 1 or 2)
                {
                    AddExpiry(days - 7, reach: 0.4);
                }

                AddExpiry(days, reach: 1);
            }
        }

        public int CleanCount => _quotes.Values.Count(quote => quote.IsClean);

        public bool IsClean(OptionContract contract) => _quotes[contract].IsClean;

        public double LocalVolatility(OptionContract at) =>
            (1 + _shift / at.Strike) * Math.Sqrt(_model.TotalVariance(at.Maturity));

        public string Text()
        {
            static double Price(OptionContract contract, double volatility) =>
                OptionQuote.FromImpliedVolatility(contract, new(100), volatility).Price;
            IEnumerable<string> rows =
                from quote in _quotes
                let terms = quote.Key
                select $"100,0,0,{terms.Type},{terms.Strike},{terms.Maturity},{Price(terms, quote.Value.Volatility - HalfSpread)},{Price(terms, quote.Value.Volatility + HalfSpread)}\n";
            return "spot,rate,dividend,type,strike,maturity,bid,ask\n" + string.Concat(rows);
        }

        private double Even(double low, double high) => double.Lerp(low, high, _random.NextDouble());

        /// <summary>One quote in twenty is stale by 1 to 8 points, and a wing of stale puts may lie deep in the money.</summary>
        private void AddExpiry(int days, double reach)
        {
            for (double away = -2 * reach; away < 1.4 * reach; away += 0.15)
            {
                bool isStale = _random.NextDouble() < 0.05;
                double error = isStale
                    ? Even(0.01, 0.08) * (_random.Next(3) == 0 ? -0.5 : 1)
                    : Normal.Sample(_random, 0, HalfSpread / 8);
                Add(away < 0 ? OptionType.Put : OptionType.Call, away, days, error, !isStale);
            }

            for (int k = _random.Next(3) == 0 ? _random.Next(2, 7) : 0; k > 0; k--)
            {
                Add(OptionType.Put, 1.5 + 0.3 * k, days, 0.3 + 0.1 * k, isClean: false);
            }
        }

        /// <summary>Three or four quotes, days from a full expiry, off in level and tilted by up to 0.4 points.</summary>
        private void AddThinExpiry(int days)
        {
            (double first, double level, double tilt) = (Even(-1.2, 0.2), Even(-0.002, 0.002), Even(-0.004, 0.004));
            for (int k = _random.Next(2, 4); k >= 0; k--)
            {
                double away = first + 0.3 * k;
                Add(away < 0 ? OptionType.Put : OptionType.Call, away, days, level + tilt * (k - 1), isClean: false);
            }
        }

        private void Add(OptionType type, double deviations, int days, double error, bool isClean)
        {
            double maturity = days / 365.0,
                deviation = (1 + _shift / 100) * Math.Sqrt(_model.TotalVariance(maturity)),
                strike = Math.Round(100 * Math.Exp(deviations * deviation), 2);
            OptionType outOfTheMoney = strike < 100 ? OptionType.Put : OptionType.Call;
            double price = new HestonPricer()
                .Price(new(outOfTheMoney, strike + _shift, maturity), new(100 + _shift), _model)
                .Price;
            if (price > 2e-4 * strike || !isClean)
            {
                double volatility =
                    price > 1e-7 ? new OptionQuote(new(outOfTheMoney, strike, maturity), new(100), price).ImpliedVolatility : 0.2;
                _quotes[new(type, strike, maturity)] = (volatility + error, isClean);
            }
        }
    }
}
