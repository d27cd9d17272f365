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
    private const int FirstLevel = 2,
        LastLevelOfFit = 5,
        LastLevel = 8;

    // A fit is made again on a finer level while the run's own error is over this share of the misfit, and over the least.
    private const double OwnShare = 0.3,
        LeastOwnError = 1e-4;

    // A response is the difference of two runs, whose error in time must be far below the effect of a small rise.
    private const double TimeToleranceOfResponse = 1e-9;

    private readonly Market _market = quotes[0].Market;

    /// <summary>The places of each expiry's quotes, and their smile.</summary>
    private readonly (int[] Places, Smile Smile)[] _expiries =
    [
        .. from place in Enumerable.Range(0, quotes.Length)
        group place by quotes[place].Contract.Maturity into expiry
        orderby expiry.Key
        select (expiry.ToArray(), new Smile([.. expiry.Select(place => quotes[place])], quotes[0].Market.Spot)),
    ];

    /// <summary>
    /// The leverage, and each quote's time value under it. That is refined until two levels agree to a tolerance.
    /// </summary>
    public (Leverage Leverage, double[] TimeValues, bool[] Settled) Fit(double tolerance)
    {
        (Leverage leverage, double[] coarse, double[] fine, int level) = FitFinely();
        bool[] Settled() => [.. coarse.Zip(fine, (before, after) => 2 * Math.Abs(after - before) <= tolerance)];
        while (level < LastLevel && Settled().Contains(false))
        {
            (coarse, fine) = (fine, PriceOn(++level, leverage));
        }

        return (leverage, fine, Settled());
    }

    /// <summary>The leverage, its time values on the level of its fit and on the next, and that next level.</summary>
    public (Leverage Leverage, double[] Coarse, double[] Fine, int Level) FitFinely()
    {
        int level = FirstLevel;
        (Leverage leverage, double[] coarse) = FitOn(level);
        double[] fine = PriceOn(++level, leverage);
        while (
            level <= LastLevelOfFit
            && Distance(coarse, fine)
                > Math.Max(OwnShare * Distance(fine, [.. quotes.Select(quote => quote.Worth)]), LeastOwnError)
        )
        {
            (leverage, coarse) = FitOn(level);
            fine = PriceOn(++level, leverage);
        }

        return (leverage, coarse, fine, level);
    }

    /// <summary>The fit of each expiry around a leverage that was fitted to these quotes on a level.</summary>
    public SliceFit.Tangent[] TangentsAt(Leverage fitted, int level)
    {
        var tangents = new SliceFit.Tangent[_expiries.Length];
        FitEach(
            level,
            (k, fit, _) => (tangents[k] = fit.TangentAt(Slice(fitted, _expiries[k].Smile))).At,
            TimeToleranceOfResponse
        );
        return tangents;
    }

    /// <summary>The fit to first order, if the tangents are those of a like model and one expiry's quotes have since risen a little.</summary>
    public Leverage Follow(SliceFit.Tangent[] tangents, int level, int risen) =>
        FitEach(
            level,
            (k, fit, _) => k == risen || k == risen + 1 ? fit.FollowClosely(tangents[k]) : fit.Follow(tangents[k]),
            TimeToleranceOfResponse
        ).Leverage;

    private Func<double, double> Slice(Leverage leverage, Smile smile) =>
        x => leverage.At(smile.Maturity, _market.Spot * Math.Exp(x));

    /// <summary>The root mean square of the differences in volatility.</summary>
    private double Distance(double[] first, double[] second) =>
        Math.Sqrt(
            quotes
                .Select((quote, i) => VolObjective.Volatility(quote, first[i]) - VolObjective.Volatility(quote, second[i]))
                .Average(gap => gap * gap)
        );

    private (Leverage Leverage, double[] TimeValues) FitOn(int level) => FitEach(level, (_, fit, guesses) => fit.Run(guesses));

    /// <summary>Takes each slice from a rule, which gets its expiry's index, its fit and the guesses for that.</summary>
    private (Leverage Leverage, double[] TimeValues) FitEach(
        int level,
        Func<int, SliceFit, Func<double, double>[], SliceFit.Trial> rule,
        double? timeTolerance = null
    )
    {
        List<Leverage> slices = [];
        double[] timeValues = March(level, timeTolerance, (smile, pricer) =>
        {
            Func<double, double>[] guesses = Guesses(smile, slices.LastOrDefault());
            SliceFit.Trial best = rule(slices.Count, new SliceFit(smile, pricer, guesses[^1], cancellation), guesses);
            slices.Add(best.Slice);
            return (best.TimeValues, best.State);
        });
        return (new(slices.SelectMany(slice => slice.Points)), timeValues);
    }

    /// <summary>
    /// The part of the skew that the variance no longer gives, and the period before, and any prior. An arbitrage between two expiries
    /// drives L to its bound, so the period before is not always the best start. The anchor is always the last, since a choice would
    /// make the fit jump as the quotes move.
    /// </summary>
    private Func<double, double>[] Guesses(Smile smile, Leverage? before) =>
        [
            x => Math.Pow(smile.LocalSkew(x), 1 - options.Mixing * options.Mixing),
            .. from known in (Leverage?[])[before, options.Prior?.Leverage] where known is not null select Slice(known, smile),
        ];

    private double[] PriceOn(int level, Leverage leverage) =>
        March(level, null, (smile, pricer) => pricer.Price(leverage, smile.Maturity, cancellation));

    private double[] March(
        int level,
        double? timeTolerance,
        Func<Smile, SmilePricer, (double[] TimeValues, double[] State)> cross
    )
    {
        using var pricer = new SmilePricer(
            model,
            _market,
            Array.ConvertAll(_expiries, expiry => expiry.Smile.Maturity),
            level,
            Backends.Sparse(options.Pricing.Backend),
            timeTolerance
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
