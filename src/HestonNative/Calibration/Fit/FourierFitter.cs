using HestonNative.Models;
using static System.FormattableString;

namespace HestonNative.Calibration;

/// <summary>Finds the best fit of one objective: from several starts, under Feller's condition if asked, and piece by piece.</summary>
internal sealed class FourierFitter
{
    // A parameter may change by a factor of e between pieces if that cuts the squared error by this share.
    private const double ChangeShare = 0.02;

    // The penalty is never less than that for this error in every quote.
    private const double LeastNoise = 1e-4;

    private const int MostPenaltyRounds = 6;

    // In years. A first expiry as near as this determines v0 well enough.
    private const double NearExpiry = 0.07;

    // Limits on √v0 over the first expiry's volatility, tightest first, each with the factor on the squared error that it may cost.
    private static readonly (double Least, double Most, double Allowance)[] ShortEnds = [(0.95, 1.6, 1.25), (0.75, 2, 3)];

    private readonly CalibrationOptions _options;
    private readonly IReadOnlyList<OptionQuote> _quotes;
    private readonly double[] _times;
    private readonly CancellationToken _cancellation;

    public FourierFitter(
        CalibrationOptions options,
        IReadOnlyList<OptionQuote> quotes,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        double longest = quotes.Max(quote => quote.Contract.Maturity);
        (_options, _quotes, _cancellation) = (options, quotes, cancellation);
        _times = [.. options.PieceTimes.Where(time => time < longest - Require.SameTime)];
        warnings.AddRange(
            options
                .PieceTimes.Skip(_times.Length)
                .Select(time => Invariant($"no quote expires after {time:G4} years, so no piece starts there"))
        );
    }

    /// <summary>Whether one start will do, with every quote taken for a European.</summary>
    public bool IsRough { get; init; }

    public bool IsPenalised => _times.Length > 0 || _options.Prior is not null;

    /// <summary>Fits a constant model from the starts, and then lets it change over time, and draws it to any prior.</summary>
    public LeastSquaresFit FitAfresh()
    {
        var objective = new VolObjective(_quotes, new([], _options.Jumps));
        objective = IsRough ? objective : objective with { Premiums = [.. _quotes.Select(PremiumModel.Of)] };
        LeastSquaresFit constant = WithTameShortEnd(Fit(objective, [.. Starts().SelectMany(WithJumpsOfFit)]));
        if (!IsPenalised)
        {
            return constant;
        }

        VolObjective inPieces = Penalised(new(_times, _options.Jumps));
        return Refit(constant, inPieces with { Premiums = objective.Premiums, ShortEnd = constant.Objective.ShortEnd });
    }

    /// <summary>Takes up a fit that was stored, with no search. An old file has no penalties, which then follow from its error.</summary>
    public LeastSquaresFit Resume(HestonModel model, FitPenalties? penalties)
    {
        VolObjective objective = Penalised(ParameterLayout.Of(model)) with { ShortEnd = penalties?.ShortEnd };
        int[] tied =
        [
            .. model
                .Pieces.Index()
                .Where(one => _options.Feller && one.Item.Dynamics.FellerRatio < 1 + 1e-9)
                .Select(one => one.Index),
        ];
        var fit = LeastSquaresFit.Of(objective, new(objective.Layout, _options.Fixed, tied), model);
        return fit.Under(objective with { ChangeWeight = penalties?.ChangeWeight ?? ChangeWeightAfter(fit) });
    }

    /// <summary>Goes on from a fit. The penalty on changes follows the error that is left, until that stops falling.</summary>
    public LeastSquaresFit Refit(LeastSquaresFit fit, VolObjective objective)
    {
        int rounds = 0;
        do
        {
            LeastSquaresFit before = fit;
            fit = Fit(objective with { ChangeWeight = ChangeWeightAfter(fit) }, [fit.Model]);
            fit.Before = before;
        } while (IsPenalised && ++rounds < MostPenaltyRounds && ChangeWeightAfter(fit) < 0.8 * fit.Objective.ChangeWeight);
        return fit;
    }

    /// <summary>
    /// The derivative of the logarithm of a fit's squared weight of changes in each quote's volatility. That weight follows the cost
    /// of the fit before, which is at a minimum, and so moves only as the quotes and its own weight do.
    /// </summary>
    public double[] WeightByQuote(LeastSquaresFit fit)
    {
        if (!IsPenalised || fit.Before is not { } before || before.Cost < _quotes.Count * LeastNoise * LeastNoise)
        {
            return new double[_quotes.Count];
        }

        double ofChanges = before.Errors[_quotes.Count..^1].Sum(error => error * error);
        return
        [
            .. WeightByQuote(before)
                .Select((slope, i) => (ofChanges * slope - 2 * Math.Sqrt(_quotes[i].Weight) * before.Errors[i]) / before.Cost),
        ];
    }

    private double ChangeWeightAfter(LeastSquaresFit fit) =>
        Math.Sqrt(ChangeShare * Math.Max(fit.Cost, _quotes.Count * LeastNoise * LeastNoise));

    private VolObjective Penalised(ParameterLayout layout) =>
        new(_quotes, layout) { Prior = _options.UnmixedPrior is { } prior ? layout.ValuesOf(prior) : [] };

    /// <summary>
    /// No quote sees the time before the first expiry alone, so a fit may let v0 collapse or soar to gain a little elsewhere. It is
    /// held near the first expiry's variance unless the quotes speak clearly against that.
    /// </summary>
    private LeastSquaresFit WithTameShortEnd(LeastSquaresFit free)
    {
        if (
            IsRough
            || _options.Fixed.ContainsKey(HestonParameter.V0)
            || _quotes.Any(quote => quote.Contract.Maturity < NearExpiry)
        )
        {
            return free;
        }

        double share = Math.Sqrt(free.Model.V0) / free.Objective.FirstVolatility;
        foreach (
            (double least, double most, double allowance) in ShortEnds.Where(limits =>
                share < limits.Least || share > limits.Most
            )
        )
        {
            LeastSquaresFit held = Fit(free.Objective with { ShortEnd = (least, most) }, [free.Model]);
            if (held.Cost < allowance * free.Cost)
            {
                return held;
            }
        }

        return free;
    }

    /// <summary>If the best fit breaks an imposed Feller condition in a piece, the answer lies on that condition's boundary there.</summary>
    private LeastSquaresFit Fit(VolObjective objective, List<HestonModel> starts)
    {
        HashSet<int> tied = [];
        while (true)
        {
            var space = new SearchSpace(objective.Layout, _options.Fixed, tied);
            LeastSquaresFit fit = starts.Aggregate(
                (LeastSquaresFit?)null,
                (best, start) =>
                    LeastSquaresFit.From(objective, space, start, best, _cancellation) is var next && best?.Cost <= next.Cost
                        ? best
                        : next
            )!;
            int known = tied.Count;
            tied.UnionWith(
                fit.Model.Pieces.Index()
                    .Where(piece => _options.Feller && piece.Item.Dynamics.FellerRatio < 1)
                    .Select(piece => piece.Index)
            );
            if (tied.Count == known)
            {
                return fit;
            }

            starts = [fit.Model, .. starts];
        }
    }

    /// <summary>A start that lacks jumps is tried with rare large ones, and with frequent small ones.</summary>
    private HestonModel[] WithJumpsOfFit(HestonModel start) =>
        !_options.Jumps ? [start with { Jumps = null }]
        : start.Jumps is not null ? [start]
        : [start with { Jumps = new(0.2, -0.2, 0.2) }, start with { Jumps = new(2, -0.04, 0.06) }];

    /// <summary>The variances come from the quotes nearest the money; the rest span slow and fast mean reversion.</summary>
    private List<HestonModel> Starts()
    {
        double AtTheMoney(double maturity) =>
            Math.Min(
                4,
                Math.Pow(
                    _quotes
                        .Where(quote => quote.Contract.Maturity == maturity)
                        .MinBy(quote => Math.Abs(quote.LogMoneyness))!
                        .ImpliedVolatility,
                    2
                )
            );
        double first = AtTheMoney(_quotes.Min(quote => quote.Contract.Maturity)),
            last = AtTheMoney(_quotes.Max(quote => quote.Contract.Maturity));
        List<HestonModel> starts = _options.UnmixedPrior is { } prior
            ? [prior]
            : [new(first, 8, last, 6 * Math.Sqrt(last), -0.4), new(first, 1, last, 2 * Math.Sqrt(last), -0.6)];
        starts = IsRough ? starts[..1] : starts;
        return _options.Start is { } given ? [.. _options.StartsOnlyThere ? [] : starts, given] : starts;
    }
}
