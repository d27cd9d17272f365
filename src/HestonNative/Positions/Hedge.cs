using System.Numerics.Tensors;
using HestonNative.Positions;

namespace HestonNative;

/// <summary>A quoted option to trade, valued as a European.</summary>
/// <param name="Type">A call or a put, whichever is out of the money.</param>
/// <param name="Maturity">One of <see cref="RiskReport.Expiries"/>.</param>
/// <param name="Strike">Its strike.</param>
/// <param name="Quantity">How many to buy; negative to sell.</param>
public sealed record HedgeTrade(OptionType Type, double Maturity, double Strike, double Quantity);

/// <summary>The quoted options that leave a book the least vega by strike and expiry, and the shares that then leave no delta.</summary>
public sealed class Hedge
{
    internal Hedge(Exposure book, double[] vegas, VegaBuckets buckets, HedgeOption[] options, int count)
    {
        Vegas = [.. vegas];
        Shares = -book.Delta;
        GammaLeft = book.Gamma;

        // Quotes mostly move together, so the sums of the buckets count too.
        double[] Weighed(double[] own) => [.. buckets.WithSums(own).SelectMany(row => row)];
        var hedger = new Hedger(Weighed(vegas), Array.ConvertAll(options, option => Weighed(option.Vegas)));
        List<HedgeTrade> trades = [];
        foreach ((int place, double quantity) in hedger.Choose(count))
        {
            HedgeOption option = options[place];
            (int expiry, double strike) = buckets.Quotes[option.Quote];
            trades.Add(new(option.Type, buckets.Maturities[expiry], strike, quantity));
            TensorPrimitives.MultiplyAdd(option.Vegas, quantity, Vegas, Vegas);
            Shares -= quantity * option.Delta;
            GammaLeft += quantity * option.Gamma;
        }

        Options = trades;
    }

    /// <summary>By expiry and strike. There are fewer than were asked for if no more would help.</summary>
    public IReadOnlyList<HedgeTrade> Options { get; }

    /// <summary>How many shares to buy, for the delta of <see cref="RiskOptions.Smile"/>.</summary>
    public double Shares { get; }

    /// <summary>The gamma of the book with its hedge.</summary>
    public double GammaLeft { get; }

    /// <summary>The sum of the sizes of its vegas for a point, over the buckets by strike and expiry.</summary>
    public double GrossVegaLeft => Vegas.Sum(Math.Abs);

    /// <summary>Its vega in each of those.</summary>
    internal double[] Vegas { get; }
}
