using HestonNative.Models;

namespace HestonNative;

/// <summary>Today's spot, rates and dividends.</summary>
public sealed record Market
{
    private const int MostDividends = 500;

    /// <summary>Creates a market with flat, continuously compounded rates.</summary>
    /// <exception cref="InvalidInputException">The spot is not positive, or a rate is outside −1 to 1.</exception>
    public Market(double spot, double rate = 0, double dividend = 0) =>
        (Spot, Rate, Dividend) = (spot, RateCurve.Flat("rate", rate), RateCurve.Flat("dividend", dividend));

    /// <summary>The price of the underlying.</summary>
    public double Spot
    {
        get;
        init => field = Require.Positive("spot", value);
    }

    /// <summary>The risk-free rate.</summary>
    public RateCurve Rate
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>The dividend yield, or the foreign rate.</summary>
    public RateCurve Dividend
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>Up to 500 cash dividends, paid on top of the yield and kept in order of time.</summary>
    public IReadOnlyList<CashDividend> CashDividends
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            Require.Between("the number of cash_dividends", value.Count, 0, MostDividends);
            field = new ValueList<CashDividend>(value.OrderBy(dividend => dividend.Time));
        }
    } = ValueList<CashDividend>.Empty;

    /// <summary>The times through which both curves can be drawn again; one time if they are flat.</summary>
    internal IEnumerable<double> Pillars => Rate.Knots.Union(Dividend.Knots).Order().DefaultIfEmpty(1);

    internal double Discount(double time) => Math.Exp(-Rate.Integral(time));

    internal double LargestDiscount(double time) => Rate.Knots.Where(knot => knot < time).Append(time).Append(0).Max(Discount);

    /// <summary>The forward price without cash dividends.</summary>
    internal double Forward(double time) => Spot * Math.Exp(Rate.Integral(time) - Dividend.Integral(time));

    /// <summary>The forward price, less the cash dividends up to then as the spot would have grown them.</summary>
    internal double NetForward(double time) =>
        Forward(time)
        * (
            PaysCashBy(time)
                ? 1 - CashDividends.Where(paid => paid.IsDueBy(time)).Sum(paid => paid.Amount / Forward(paid.Time))
                : 1
        );

    /// <summary>The market once the cash dividends up to a time are paid at today's spot, which stays positive.</summary>
    internal Market ExDividend(double time) => PaysCashBy(time) ? WithoutDividendsUpTo(time) : this;

    internal bool PaysCashBy(double time)
    {
        for (int i = 0; i < CashDividends.Count; i++)
        {
            if (CashDividends[i].IsDueBy(time) && CashDividends[i].Amount > 0)
            {
                return true;
            }
        }

        return false;
    }

    private Market WithoutDividendsUpTo(double time) =>
        this with
        {
            Spot = Math.Max(
                Spot - CashDividends.Where(paid => paid.IsDueBy(time)).Sum(paid => paid.Amount),
                Require.SmallestAmount
            ),
            CashDividends = [.. CashDividends.Where(paid => !paid.IsDueBy(time))],
        };
}
