using HestonNative.Models;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Mends quotes whose total variance falls from one expiry to the next. No model can match those, and a fit that takes the expiries
/// in turn would match the earlier ones at any cost to the later. So the expiries at odds are pooled (isotonic regression), and
/// those yield most that have few quotes or that Heston's model misses most.
/// </summary>
internal static class TermStructure
{
    // The total variance must grow by at least this share of Heston's, as under a leverage of 0.3.
    private const double LeastGrowth = 0.09;

    // In volatility. An expiry that Heston's model misses by less than this is trusted alike.
    private const double UsualMiss = 2e-3;

    /// <summary>The quotes, with those of some expiries shifted in volatility, and the first expiry at which the variance falls.</summary>
    /// <param name="quotes">Europeans.</param>
    /// <param name="heston">A model that was fitted to them.</param>
    public static (OptionQuote[] Quotes, OptionQuote? Falling) Mend(OptionQuote[] quotes, HestonModel heston)
    {
        int[][] places = LeverageFitter.Places(quotes);
        Expiry[] expiries = Array.ConvertAll(places, own => AtTheMoney([.. own.Select(place => quotes[place])], heston));
        List<Pool> pools = [];
        foreach ((int index, Expiry expiry) in expiries.Index())
        {
            var pool = new Pool(index, index + 1, expiry.Variance - expiry.Floor, expiry.Weight);
            for (; pools is [.., var earlier] && earlier.Excess > pool.Excess; pools.RemoveAt(pools.Count - 1))
            {
                double weight = earlier.Weight + pool.Weight;
                pool = new(earlier.First, pool.End, double.Lerp(earlier.Excess, pool.Excess, pool.Weight / weight), weight);
            }

            pools.Add(pool);
        }

        OptionQuote[] mended = [.. quotes];
        foreach (Pool pool in pools.Where(pool => pool.End > pool.First + 1))
        {
            for (int k = pool.First; k < pool.End; k++)
            {
                double factor = Math.Sqrt(Math.Max((pool.Excess + expiries[k].Floor) / expiries[k].Variance, LeastGrowth));
                Array.ForEach(
                    places[k],
                    i => mended[i] = quotes[i].AsEuropean(Math.Clamp(factor * quotes[i].ImpliedVolatility, 1e-4, 10))
                );
            }
        }

        int falling = Enumerable
            .Range(1, expiries.Length - 1)
            .FirstOrDefault(k => expiries[k].Variance < expiries[k - 1].Variance);
        return (mended, falling == 0 ? null : quotes[places[falling][0]]);
    }

    /// <summary>Heston's model takes the quotes that are nearest the forward to the forward itself.</summary>
    private static Expiry AtTheMoney(OptionQuote[] smile, HestonModel heston)
    {
        double maturity = smile[0].Contract.Maturity;
        OptionQuote[] near = [.. smile.OrderBy(quote => Math.Abs(quote.LogMoneyness)).Take(5)];
        var forward = OptionQuote.FromImpliedVolatility(
            new(OptionType.Put, near[0].Forward, maturity),
            near[0].Market,
            near[0].ImpliedVolatility
        );
        OptionQuote[] all = [forward, .. near];
        double[] ofModel =
        [
            .. all.Zip(new EuropeanQuotes(all, ParameterLayout.Of(heston)).Price(heston).TimeValues, VolObjective.Volatility),
        ];
        double miss = near.Zip(ofModel[1..], (quote, model) => quote.ImpliedVolatility - model).Median(),
            volatility = Math.Max(ofModel[0] + miss, near[0].ImpliedVolatility / 2),
            bySigma = 2 * volatility * maturity;
        return new(
            volatility * volatility * maturity,
            Floor: LeastGrowth * ofModel[0] * ofModel[0] * maturity,
            Weight: (smile.Count(quote => quote.Weight > 0) + 1e-9) / (bySigma * bySigma * (Math.Abs(miss) + UsualMiss))
        );
    }

    /// <summary>An expiry's total variance at the money, the part of it that must grow, and the weight of its squared change.</summary>
    private readonly record struct Expiry(double Variance, double Floor, double Weight);

    /// <summary>A run of expiries that share one variance above their floors.</summary>
    private readonly record struct Pool(int First, int End, double Excess, double Weight);
}
