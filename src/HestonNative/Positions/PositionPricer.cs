using HestonNative.Calibration;
using HestonNative.Models;
using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>What was found for a position, with its vega for a point on each quote, or with none.</summary>
internal sealed record MeasuredPosition(PositionRisk Risk, double[] Vegas);

/// <summary>
/// Finds all the risk of some positions together. Each is refined once, for its value, its Greeks and its other spots, and its moved
/// markets use that discretisation again. It can be shared between threads.
/// </summary>
/// <param name="options">What is wanted.</param>
/// <param name="response">That of the fit, if it has quotes.</param>
/// <param name="buckets">Its quotes, if vega is wanted.</param>
/// <param name="steps">Those of <see cref="MovedModels.Steps"/>.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class PositionPricer(
    RiskOptions options,
    FitResponse? response,
    VegaBuckets buckets,
    Move[] steps,
    CancellationToken cancellation
)
{
    private const double Point = 0.01;

    // Two levels agree on a vega if they differ by this share of its largest bucket, or by the price's tolerance for a point.
    private const double MostVegaChange = 0.03;

    // The rows that are priced at one time, which bounds the memory.
    private const int MostRows = 32_768;

    private readonly HestonPricer _pricer = new(
        options.Pricing with
        {
            Greeks = false,
            Risk = false,
            Sensitivities = Sensitivity.Delta | Sensitivity.Gamma | Sensitivity.TimeDecay,
            Threads = 1,
        }
    );

    // A model without quotes has no gradient to give its sticky-moneyness delta, so these do.
    private readonly Move[] _stepsWithoutQuotes = new MovedModels(null, SmileDynamics.StickyMoneyness).Steps;

    /// <summary>Each position's risk, and the sums of their changes in value under each move.</summary>
    /// <param name="positions">The positions.</param>
    /// <param name="ladder">Moves that stay near today's market, and so share its mesh.</param>
    /// <param name="scenarios">Any others.</param>
    public (MeasuredPosition[] Measured, ScenarioResult[] Sums) Measure(Position[] positions, Move[] ladder, Move[] scenarios)
    {
        var rows = new RepricedRows(_pricer, cancellation);
        PlannedPosition[] plans = Array.ConvertAll(positions, position => Plan(position, ladder, rows));
        rows.Price(withDerivatives: true);
        MeasuredPosition[] measured = [.. plans.Zip(Gradients(plans, rows), (plan, gradient) => RiskOf(plan, gradient, rows))];

        PlannedPosition[] priced = [.. plans.Where((_, i) => measured[i].Risk.Exposure is not null)];
        List<ScenarioResult> sums = [.. PlannedMoves.Sum(ladder, priced.Select(plan => plan.Ladder), rows)];
        foreach (Move[] moves in scenarios.Chunk(MostRows / Math.Max(positions.Length, 1)))
        {
            rows = new RepricedRows(_pricer, cancellation);
            PlannedMoves[] moved = Array.ConvertAll(
                priced,
                plan => new PlannedMoves(plan.Position, HasFit(plan.Position.Request), moves, rows, today: null)
            );
            rows.Price(withDerivatives: false);
            sums.AddRange(PlannedMoves.Sum(moves, moved, rows));
        }

        return (measured, [.. sums]);
    }

    private bool HasFit(in PricingRequest request) => request.Model == options.Fit?.Model;

    private bool HasQuotes(in PricingRequest request) => response is not null && HasFit(request);

    private PlannedPosition Plan(Position position, Move[] ladder, RepricedRows rows)
    {
        PricingRequest request = position.Request;

        // A row that could not be read has no terms to move. Its price will say so.
        bool isWhole = request is { Contract: not null, Market: not null, Model: not null },
            hasFit = isWhole && HasFit(request);
        int today = rows.Add(request, Repricing.None);
        var moves = new PlannedMoves(position, hasFit, isWhole ? ladder : [], rows, today);
        var smile = new SmileGreeks(request, hasFit, !isWhole ? [] : HasQuotes(request) ? steps : _stepsWithoutQuotes, rows);

        Attribution? causes = options.Since is not null && hasFit ? Attribution.Of(position, options) : null;
        Range change = default;
        if (causes is not null)
        {
            rows.Add(causes.Requests[0], Repricing.None);
            change = rows.Add(causes.Requests, Repricing.Checked);
        }

        return new(position, today, smile, moves, causes, change);
    }

    /// <summary>Null for a position that has no price, or whose model has no quotes.</summary>
    private ModelGradient?[] Gradients(PlannedPosition[] plans, RepricedRows rows)
    {
        bool IsWanted(PlannedPosition plan) => rows[plan.Today].Status != PriceStatus.Error && HasQuotes(plan.Position.Request);
        var found = new Queue<ModelGradient?>(
            _pricer.Gradients(
                [.. plans.Where(IsWanted).Select(plan => plan.Position.Request)],
                cancellation,
                buckets.Quotes is [] ? null : Agree
            )
        );
        return Array.ConvertAll(plans, plan => IsWanted(plan) ? found.Dequeue() : null);
    }

    /// <summary>A trade's vega is judged by expiry and by strike. It may be a small difference of its vegas in the parameters and in L.</summary>
    private bool Agree(PricingRequest trade, ModelGradient coarse, ModelGradient fine)
    {
        double[] before = response!.PassBack(coarse).ByVolatility,
            after = response.PassBack(fine).ByVolatility;
        bool AgreeIn(Func<double[], double[]> sums) =>
            sums(after).Zip(sums(before), (one, other) => Math.Abs(one - other)).Max()
            <= Math.Max(MostVegaChange * sums(after).Max(Math.Abs), _pricer.Tolerance * trade.Unit / Point);
        return AgreeIn(buckets.ByExpiry) && AgreeIn(buckets.ByStrike);
    }

    private MeasuredPosition RiskOf(PlannedPosition plan, ModelGradient? gradient, RepricedRows rows)
    {
        (PricingRequest request, double quantity) = plan.Position;
        PriceResult price = double.IsFinite(quantity)
            ? rows[plan.Today]
            : PriceResult.Failure("the quantity is no finite number");
        if (price.Status == PriceStatus.Error)
        {
            return new(new(price, null), []);
        }

        Greeks greeks = price.GreeksFound;
        QuoteGradient? byQuote = gradient is null ? null : response!.PassBack(gradient);
        (double Delta, double Gamma)? added = plan.Smile.Added(rows);
        double? DeltaWith(double? byLogSpot) => quantity * (greeks.Delta + byLogSpot / request.Market.Spot);
        var deltas = new SmileDeltas(
            quantity * greeks.Delta,
            DeltaWith(byQuote?.ByLogSpot),
            HasQuotes(request) ? DeltaWith(gradient?.ByLeverageScale) : quantity * (greeks.Delta + added?.Delta)
        );
        double? delta = deltas.Under(options.Smile),
            addedGamma = options.Smile == SmileDynamics.Model ? 0 : delta is null ? null : added?.Gamma;
        double[] vegas =
            byQuote is null || buckets.Quotes is []
                ? []
                : Array.ConvertAll(byQuote.ByVolatility, vega => quantity * Point * vega);
        var exposure = new Exposure(
            quantity * price.Price,
            delta ?? deltas.Model,
            quantity * (greeks.Gamma + (addedGamma ?? 0)),
            quantity * greeks.TimeDecay
        )
        {
            Deltas = deltas,
            VegaByExpiry = vegas is [] ? [] : buckets.ByExpiry(vegas),
            Change = rows.AllPriced(plan.Change) is [_, ..] prices ? plan.Causes!.Explain(prices, price.Price, quantity) : null,
        };
        return new(
            new(Doubts(plan, exposure, hasSmile: addedGamma is not null).Aggregate(price, Doubted), exposure),
            vegas
        );
    }

    private static PriceResult Doubted(PriceResult price, string reason) =>
        price with
        {
            Status = PriceStatus.Inexact,
            Message = price.Message is null ? reason : $"{price.Message}; {reason}",
        };

    private IEnumerable<string> Doubts(PlannedPosition plan, Exposure exposure, bool hasSmile)
    {
        bool hasFit = HasFit(plan.Position.Request);
        string cause = hasFit ? "it could not be priced in the other models" : "its model is not the fit's";
        if (exposure.VegaByExpiry.Count < buckets.Maturities.Length)
        {
            yield return $"the totals lack its vega, since {cause}";
        }

        if (!hasSmile)
        {
            yield return $"its delta and gamma hold its model fixed, since {cause}";
        }

        if (options.Since is not null && exposure.Change is null)
        {
            cause = plan.Causes is null && hasFit ? "its terms on the earlier day are not known" : cause;
            yield return $"the totals lack its change, since {cause}";
        }
        else if (plan.Causes?.Doubt is { } doubt)
        {
            yield return doubt;
        }
    }

    /// <summary>A position, and the rows that hold its prices.</summary>
    private sealed record PlannedPosition(
        Position Position,
        int Today,
        SmileGreeks Smile,
        PlannedMoves Ladder,
        Attribution? Causes,
        Range Change
    );
}
