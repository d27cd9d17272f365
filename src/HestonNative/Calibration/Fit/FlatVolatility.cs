using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Pricing;

namespace HestonNative.Calibration;

/// <summary>
/// Prices a call or put under one constant volatility, with early exercise, curves and cash dividends, on a trinomial lattice. A
/// chain takes thousands of such prices, each at its own volatility, and the engine is many times slower for them.
/// </summary>
/// <param name="Steps">The time steps over an option's life. The error is extrapolated away from a quarter as many.</param>
/// <param name="Error">The usual error that is left, per unit of strike.</param>
internal sealed record FlatVolatility(int Steps, double Error)
{
    // The lattice reaches this many deviations beyond the spot and the forward.
    private const double Reach = 4.5;

    private const int MostNodes = 2000;

    /// <summary>Good enough for an early-exercise premium.</summary>
    public static FlatVolatility Rough { get; } = new(Steps: 96, Error: 2e-5);

    /// <summary>Good enough for a volatility that is reported.</summary>
    public static FlatVolatility Fine { get; } = new(Steps: 576, Error: 5e-6);

    public double Price(OptionContract contract, Market market, double volatility) =>
        (4 * PriceIn(Steps, contract, market, volatility) - PriceIn(Steps / 4, contract, market, volatility)) / 3;

    /// <summary>The volatility at which a quote's option has a price, and the vega there; null if the price leaves it open.</summary>
    public AmericanVolatility.Root? Implied(OptionQuote quote, double price) =>
        AmericanVolatility.Find(
            volatility => Price(quote.Contract, quote.Market, volatility) - price,
            Error * quote.Contract.Strike * Math.Min(Math.Sqrt(quote.Contract.Maturity), 1),
            new(VolObjective.Volatility(quote, quote.TimeValue(price)), Vega: 0)
        );

    private static double PriceIn(int steps, OptionContract contract, Market market, double volatility)
    {
        double maturity = contract.Maturity;
        var lattice = new Lattice(contract, market, volatility, maturity / steps);
        CashDividend[] paid = [.. market.CashDividends.Where(dividend => dividend.IsDueBy(maturity))];
        double time = maturity;
        void StepBackTo(double earlier)
        {
            int count = (int)Math.Ceiling(steps * (time - earlier) / maturity - 1e-9),
                alike = market.Rate.IsFlat && market.Dividend.IsFlat ? count : 1;
            double length = (time - earlier) / count;
            for (int k = 0; k < count; k += alike)
            {
                double end = time - k * length;
                lattice.StepBack(
                    alike,
                    length,
                    market.Rate.Forward(end - length, end),
                    market.Dividend.Forward(end - length, end)
                );
            }

            time = Math.Min(time, earlier);
        }

        for (int k = paid.Length - 1; k >= 0; k--)
        {
            StepBackTo(paid[k].Time);
            lattice.PayBack(paid[k].Amount);
        }

        StepBackTo(0);
        return lattice.AtSpot;
    }

    /// <summary>The option's values on evenly spaced log-spots, of which today's is one. Those on the two ends never change.</summary>
    private sealed class Lattice
    {
        private readonly double _volatility,
            _spacing;
        private readonly int _today;
        private readonly double[] _spots,
            _exercise;
        private double[] _values,
            _next;

        public Lattice(OptionContract contract, Market market, double volatility, double step)
        {
            double deviation = volatility * Math.Sqrt(contract.Maturity),
                margin = deviation * (Reach + deviation / 2),
                drift = Math.Log(market.Forward(contract.Maturity) / market.Spot),
                fall = Math.Log(market.Forward(contract.Maturity) / market.NetForward(contract.Maturity)),
                below = margin + fall + Math.Max(-drift, 0),
                above = margin + Math.Max(drift, 0);

            // A spacing of σ √(3 Δt) gives a step the fourth moment of a normal one.
            _volatility = volatility;
            _spacing = Math.Max(
                volatility * Math.Sqrt(3 * step),
                Math.Max(2 * Math.Abs(drift) * step / contract.Maturity, (below + above) / MostNodes)
            );
            _today = (int)(below / _spacing) + 2;
            _spots = new double[_today + (int)(above / _spacing) + 2 + Vector<double>.Count];
            _values = new double[_spots.Length];
            double spot = market.Spot * Math.Exp(-_today * _spacing),
                growth = Math.Exp(_spacing),
                sign = contract.Type == OptionType.Call ? 1 : -1;
            for (int node = 0; node < _spots.Length; node++, spot *= growth)
            {
                _spots[node] = spot;
                _values[node] = Math.Max(sign * (spot - contract.Strike), 0);
            }

            _exercise = contract.Exercise.Style == ExerciseStyle.American ? [.. _values] : new double[_spots.Length];
            _next = [.. _values];
            CorrectKink(contract.Strike);
        }

        public double AtSpot => _values[_today];

        /// <summary>The chances of a move up and down give the spot its mean and variance.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void StepBack(int count, double length, double rate, double yield)
        {
            double rise = Math.Exp(_spacing) - 1,
                drop = rise / (1 + rise),
                mean = Math.Exp((rate - yield) * length) - 1,
                square = mean * mean + (1 + mean) * (1 + mean) * (Math.Exp(_volatility * _volatility * length) - 1),
                discount = Math.Exp(-rate * length),
                up = discount * (square + mean * drop) / (rise * (rise + drop)),
                down = discount * (square - mean * rise) / (drop * (rise + drop)),
                level = discount - up - down;
            int last = _values.Length - 1 - Vector<double>.Count;
            for (; count > 0; count--)
            {
                (double[] from, double[] to) = (_values, _next);
                for (int start = 1; start < last + Vector<double>.Count; start += Vector<double>.Count)
                {
                    int at = Math.Min(start, last);
                    Vector<double> held =
                        down * new Vector<double>(from, at - 1)
                        + level * new Vector<double>(from, at)
                        + up * new Vector<double>(from, at + 1);
                    Vector.MaxNative(held, new Vector<double>(_exercise, at)).CopyTo(to, at);
                }

                (_values, _next) = (to, from);
            }
        }

        /// <summary>The value before a dividend is that after it at the lower spot, by the cubic through four nodes.</summary>
        public void PayBack(double amount)
        {
            for (int node = 1; node < _spots.Length - 1; node++)
            {
                double place = Math.Max(node + Math.Log(Math.Max(1 - amount / _spots[node], 1e-300)) / _spacing, 0);
                int i = Math.Clamp((int)place, 1, _spots.Length - 3);
                double t = place - i,
                    outer = t * (t - 1) / 6 * ((t + 1) * _values[i + 2] - (t - 2) * _values[i - 1]),
                    inner = (t + 1) * (t - 2) / 2 * ((t - 1) * _values[i] - t * _values[i + 1]);
                _next[node] = Math.Max(outer + inner, _exercise[node]);
            }

            (_values, _next) = (_next, _values);
        }

        /// <summary>
        /// A sum over nodes misses the payoff's kink by K Δx² B₂(a) / 2 times the density, where B₂ is Bernoulli's polynomial and a the
        /// strike's place in its cell. The cell's two nodes make that up.
        /// </summary>
        private void CorrectKink(double strike)
        {
            double place = Math.Log(strike / _spots[0]) / _spacing;
            if (place > 1 && place < _spots.Length - 2)
            {
                int node = (int)place;
                double a = place - node,
                    missed = strike * _spacing * (a * a - a + 1.0 / 6) / 2;
                _values[node] += (1 - a) * missed;
                _values[node + 1] += a * missed;
            }
        }
    }
}
