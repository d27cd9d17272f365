using HestonNative.Numerics.Quadrature;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A leverage, and the time value of each quote under it.</summary>
/// <param name="Leverage">The leverage.</param>
/// <param name="TimeValues">In the order of the quotes.</param>
internal sealed record LeverageRun(Leverage Leverage, double[] TimeValues);

/// <summary>Fits a leverage to European quotes, one expiry after another, and prices them under it.</summary>
internal sealed class LeverageFitter
{
    public const int FirstLevel = 2;

    private readonly HestonModel _model;
    private readonly CalibrationOptions _options;
    private readonly Market _market;
    private readonly CancellationToken _cancellation;

    // Each expiry with the places of its quotes. A front slice has none, and an expiry without a slice is only priced.
    private readonly (Smile Smile, int[] Places)[] _expiries;
    private readonly int _quotes;

    /// <param name="model">The variance's parameters, which stay as they are.</param>
    /// <param name="options">The mixing that they have had, any prior, and the back end.</param>
    /// <param name="quotes">European quotes in one market.</param>
    /// <param name="slices">
    /// The maturities at which L changes. Each is an expiry, but that the first may end a front slice, where L stays as it is guessed.
    /// </param>
    /// <param name="cancellation">Stops the fit.</param>
    public LeverageFitter(
        HestonModel model,
        CalibrationOptions options,
        OptionQuote[] quotes,
        double[] slices,
        CancellationToken cancellation
    )
    {
        _model = model with { Leverage = null };
        _options = options;
        _market = quotes[0].Market;
        _cancellation = cancellation;
        _expiries = [.. Smiles(quotes).Zip(Places(quotes))];
        _quotes = quotes.Length;
        Plans = SlicePlan.For(
            SparseExpiries.WithWings([
                .. _expiries.Select(expiry => expiry.Smile).Where(smile => slices.Contains(smile.Maturity)),
            ])
        );
        if (Plans is [var first, ..] && slices[0] < _expiries[0].Smile.Maturity)
        {
            Plans = [.. SlicePlan.For([first.Smile.Earlier(slices[0])]), .. Plans];
            _expiries = [(Plans[0].Smile, []), .. _expiries];
        }
    }

    private LeverageFitter(LeverageFitter like, HestonModel model, QuoteMove move)
    {
        _model = model with { Leverage = null };
        _options = like._options;
        _market = move.Apply(like._market);
        _cancellation = like._cancellation;
        _quotes = like._quotes;
        Plans = move.IsNone ? like.Plans : Array.ConvertAll(like.Plans, plan => plan.After(move));
        _expiries = move.IsNone
            ? like._expiries
            : Array.ConvertAll(like._expiries, expiry => (expiry.Smile.After(move), expiry.Places));
    }

    /// <summary>Decides a slice's z, given its index, its fit, and the guesses that the fit may start from.</summary>
    public delegate SliceFit.Trial SliceRule(int index, SliceFit fit, double[][] guesses);

    /// <summary>One for each slice, earliest first.</summary>
    public SlicePlan[] Plans { get; }

    /// <summary>The time values that the quotes have.</summary>
    public double[] Worths => Gather(smile => smile.Worths);

    /// <summary>The places of each expiry's quotes, earliest first.</summary>
    public static int[][] Places(IReadOnlyList<OptionQuote> quotes) =>
        [
            .. Enumerable
                .Range(0, quotes.Count)
                .GroupBy(place => quotes[place].Contract.Maturity)
                .OrderBy(expiry => expiry.Key)
                .Select(expiry => expiry.ToArray()),
        ];

    /// <summary>Their smiles.</summary>
    public static Smile[] Smiles(OptionQuote[] quotes) =>
        Array.ConvertAll(Places(quotes), places => new Smile([.. places.Select(place => quotes[place])]));

    /// <summary>The fitter of other parameters and moved quotes, with this one's knots and noise.</summary>
    public LeverageFitter After(HestonModel parameters, QuoteMove move) => new(this, parameters, move);

    /// <summary>Fits on a level of resolution, from the guesses or from a like fit.</summary>
    public LeverageRun Fit(int level, Leverage? start = null)
    {
        LeverageRun run = Choose(level, (k, fit, guesses) => fit.Run(start is null ? guesses : [PointOf(start, Plans[k])]));
        return Plans.Length == _expiries.Length ? run : run with { TimeValues = Price(level, run.Leverage) };
    }

    /// <summary>The time values of a leverage on a level.</summary>
    public double[] Price(int level, Leverage leverage)
    {
        Smile[] smiles = Array.ConvertAll(
            _expiries,
            expiry => Array.Find(Plans, plan => plan.Smile.Maturity == expiry.Smile.Maturity)?.Smile ?? expiry.Smile
        );
        return March(smiles, level, null, (_, pricer) => pricer.Price(leverage, _cancellation));
    }

    /// <summary>Takes each slice from a rule. The expiries without a slice get no time values.</summary>
    public LeverageRun Choose(int level, SliceRule rule, double? timeTolerance = null)
    {
        List<LeveragePoint> points = [];
        LevelSpline? before = null;
        double[] timeValues = March(
            Array.ConvertAll(Plans, plan => plan.Smile),
            level,
            timeTolerance,
            (k, pricer) =>
            {
                SlicePlan plan = Plans[k];
                double[][] guesses = Guesses(plan, before);
                var penalty = new SlicePenalty(plan, guess: guesses[0], anchor: guesses[^1]);
                SliceFit.Trial best = rule(k, new(plan, penalty, pricer, _cancellation), guesses);
                before = new(plan.Knots, best.Point);
                points.AddRange(
                    plan.Knots.Zip(
                        best.Point,
                        (x, z) => new LeveragePoint(plan.Smile.Maturity, _market.Spot * Math.Exp(x), Math.Exp(z))
                    )
                );
                return (best.TimeValues, best.State);
            }
        );
        return new(new(points), timeValues);
    }

    /// <summary>The z that a leverage has at a slice's knots.</summary>
    public double[] PointOf(Leverage leverage, SlicePlan plan) =>
        PointOf(x => Math.Log(leverage.At(plan.Smile.Maturity, _market.Spot * Math.Exp(x))), plan);

    /// <summary>The root mean square of the differences between two sets of time values, in volatility and as the fit weighs them.</summary>
    public double Distance(double[] first, double[] second) => Differences(first, second).RootMeanSquare();

    /// <summary>Those differences.</summary>
    public double[] Differences(double[] first, double[] second) =>
        [.. Gather(smile => smile.Scales).Select((scale, i) => scale * (first[i] - second[i]))];

    /// <summary>The places of a slice's own quotes.</summary>
    public int[] PlacesOf(Smile smile) => Array.Find(_expiries, expiry => expiry.Smile.Maturity == smile.Maturity).Places;

    private static double[] PointOf(Func<double, double> logarithm, SlicePlan plan) =>
        Array.ConvertAll(plan.Knots, x => Math.Clamp(logarithm(x), -SliceFit.Bound, SliceFit.Bound));

    private static void Scatter(double[] values, int[] places, double[] all)
    {
        for (int k = 0; k < places.Length; k++)
        {
            all[places[k]] = values[k];
        }
    }

    private double[] Gather(Func<Smile, double[]> values)
    {
        double[] all = new double[_quotes];
        Array.ForEach(_expiries, expiry => Scatter(values(expiry.Smile), expiry.Places, all));
        return all;
    }

    /// <summary>
    /// The part of the skew that the variance no longer gives, and the period before, and any prior. The period before is not always
    /// the best start. The anchor is always the last, since a choice would make the fit jump as the quotes move.
    /// </summary>
    private double[][] Guesses(SlicePlan plan, LevelSpline? before)
    {
        double localShare = 1 - _options.Mixing * _options.Mixing;
        List<double[]> guesses = [PointOf(x => localShare == 0 ? 0 : localShare * Math.Log(plan.Smile.LocalSkew(x)), plan)];
        if (before is not null)
        {
            guesses.Add(PointOf(before.At, plan));
        }

        if (_options.Prior?.Leverage is { } prior && plan.Smile.Scales.Any(scale => scale > 0))
        {
            guesses.Add(PointOf(prior, plan));
        }

        return [.. guesses];
    }

    private double[] March(
        Smile[] smiles,
        int level,
        double? timeTolerance,
        Func<int, SmilePricer, (double[] TimeValues, double[] State)> cross
    )
    {
        double[] maturities = Array.ConvertAll(smiles, smile => smile.Maturity),
            all = new double[_quotes],
            state = [];
        using var pricer = new SmilePricer(
            _model,
            _market,
            maturities,
            level,
            Backends.Sparse(_options.Pricing.Backend),
            timeTolerance
        );
        for (int k = 0; k < smiles.Length; k++)
        {
            pricer.Begin(smiles[k], state);
            (double[] timeValues, state) = cross(k, pricer);
            Scatter(timeValues, PlacesOf(smiles[k]), all);
        }

        return Array.TrueForAll(all, double.IsFinite)
            ? all
            : throw new InvalidInputException(
                "leverage",
                "no leverage could be fitted to these parameters; try a smaller mixing"
            );
    }
}
