namespace HestonNative.Calibration;

/// <summary>Fits a leverage to European quotes, one expiry after another, and prices them under it.</summary>
/// <param name="model">The variance's parameters, which stay as they are.</param>
/// <param name="options">The mixing that they have had, any prior, and the back end.</param>
/// <param name="quotes">European quotes in one market.</param>
/// <param name="cancellation">Stops the fit.</param>
internal sealed class LeverageFitter(
    HestonModel model,
    CalibrationOptions options,
    OptionQuote[] quotes,
    CancellationToken cancellation
)
{
    private const int FirstRung = 2,
        LastRungOfFit = 5,
        LastRung = 8;

    // A fit is made again on a finer rung while the run's own error is over this share of the misfit, and over the least.
    private const double OwnShare = 0.3,
        LeastOwnError = 1e-4;

    private readonly Market _market = quotes[0].Market;

    /// <summary>The places of each expiry's quotes, and their smile.</summary>
    private readonly (int[] Places, Smile Smile)[] _expiries =
    [
        .. from place in Enumerable.Range(0, quotes.Length)
        group place by quotes[place].Contract.Maturity into expiry
        orderby expiry.Key
        select (expiry.ToArray(), new Smile([.. expiry.Select(place => quotes[place])], quotes[0].Market.Spot)),
    ];

    /// <summary>The leverage, and each quote's time value under it. That is refined until two rungs agree to a tolerance.</summary>
    public (Leverage Leverage, double[] TimeValues, bool[] Settled) Fit(double tolerance)
    {
        (Leverage leverage, double[] coarse, double[] fine, int rung) = FitFinely();
        bool[] Settled() => [.. coarse.Zip(fine, (before, after) => 2 * Math.Abs(after - before) <= tolerance)];
        while (rung < LastRung && Settled().Contains(false))
        {
            (coarse, fine) = (fine, PriceOn(++rung, leverage));
        }

        return (leverage, fine, Settled());
    }

    /// <summary>The leverage, its time values on the rung of its fit and on the next, and that next rung.</summary>
    public (Leverage Leverage, double[] Coarse, double[] Fine, int Rung) FitFinely()
    {
        int rung = FirstRung;
        (Leverage leverage, double[] coarse) = FitOn(rung);
        double[] fine = PriceOn(++rung, leverage);
        while (
            rung <= LastRungOfFit
            && Distance(coarse, fine)
                > Math.Max(OwnShare * Distance(fine, [.. quotes.Select(quote => quote.Worth)]), LeastOwnError)
        )
        {
            (leverage, coarse) = FitOn(rung);
            fine = PriceOn(++rung, leverage);
        }

        return (leverage, coarse, fine, rung);
    }

    /// <summary>The root mean square of the differences in volatility.</summary>
    private double Distance(double[] first, double[] second) =>
        Math.Sqrt(
            quotes
                .Select((quote, i) => VolObjective.Volatility(quote, first[i]) - VolObjective.Volatility(quote, second[i]))
                .Average(gap => gap * gap)
        );

    private (Leverage Leverage, double[] TimeValues) FitOn(int rung)
    {
        List<Leverage> slices = [];
        double[] timeValues = March(rung, (smile, pricer) =>
        {
            SliceFit.Trial best = new SliceFit(smile, pricer, cancellation).Run(Guesses(smile, slices.LastOrDefault()));
            slices.Add(best.Slice);
            return (best.TimeValues, best.State);
        });
        return (new(slices.SelectMany(slice => slice.Points)), timeValues);
    }

    /// <summary>
    /// The part of the skew that the variance no longer gives, and the period before, and any prior. An arbitrage between two expiries
    /// drives L to its bound, so the period before is not always the best.
    /// </summary>
    private IEnumerable<Func<double, double>> Guesses(Smile smile, Leverage? before) =>
        [
            x => Math.Pow(smile.LocalSkew(x), 1 - options.Mixing * options.Mixing),
            .. from known in (Leverage?[])[before, options.Prior?.Leverage]
            where known is not null
            select (Func<double, double>)(x => known.At(smile.Maturity, _market.Spot * Math.Exp(x))),
        ];

    private double[] PriceOn(int rung, Leverage leverage) =>
        March(rung, (smile, pricer) => pricer.Price(leverage, smile.Maturity, cancellation));

    private double[] March(int rung, Func<Smile, SmilePricer, (double[] TimeValues, double[] State)> cross)
    {
        using var pricer = new SmilePricer(
            model,
            _market,
            Array.ConvertAll(_expiries, expiry => expiry.Smile.Maturity),
            rung,
            Backends.Sparse(options.Pricing.Backend)
        );
        (double[] all, double[] state) = (new double[quotes.Length], []);
        foreach ((int[] places, Smile smile) in _expiries)
        {
            pricer.Begin(smile, state);
            (double[] timeValues, state) = cross(smile, pricer);
            foreach ((int place, double timeValue) in places.Zip(timeValues))
            {
                all[place] = timeValue;
            }
        }

        return Array.TrueForAll(all, double.IsFinite)
            ? all
            : throw new InvalidInputException(
                "leverage",
                "no leverage could be fitted to these parameters; try a smaller mixing"
            );
    }
}
