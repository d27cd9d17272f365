using HestonNative.Calibration;
using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>Finds all the risk of one position after another. It can be shared between threads.</summary>
/// <param name="options">What is wanted.</param>
/// <param name="byExpiry">The models of <see cref="FitResponse.ByExpiry"/>, or none.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class PositionPricer(RiskOptions options, HestonModel[] byExpiry, CancellationToken cancellation)
{
    private const double Point = 0.01;

    private readonly HestonPricer _pricer = new(
        options.Pricing with
        {
            Greeks = false,
            Risk = false,
            Sensitivities = Sensitivity.Delta | Sensitivity.Gamma | Sensitivity.TimeDecay,
            Threads = 1,
        }
    );

    public PositionRisk Measure(Position position)
    {
        (PricingRequest request, double quantity) = position;
        PriceResult price = double.IsFinite(quantity)
            ? _pricer.PriceAll([request], null, cancellation)[0]
            : PriceResult.Failure("the quantity is no finite number");
        if (price.Status == PriceStatus.Error)
        {
            return new(price, null);
        }

        double[] vegas = Vegas(position);
        Attribution? steps = options.Since is not null && HasFit(request) ? Attribution.Of(position, options) : null;
        Explanation? change = steps is null ? null : Explain(steps, price.Price, quantity);
        bool lacksVega = vegas.Length < byExpiry.Length - 1;
        string cause = HasFit(request) ? "it could not be priced in the other models" : "its model is not the fit's";
        if (lacksVega)
        {
            price = Doubted(price, $"the totals lack its vega, since {cause}");
        }

        if (options.Since is not null && change is null)
        {
            cause = steps is null && HasFit(request) ? "its terms on the earlier day are not known" : cause;
            price = Doubted(price, $"the totals lack its change, since {cause}");
        }
        else if (steps?.Doubt is { } doubt)
        {
            price = Doubted(price, doubt);
        }

        Greeks greeks = price.GreeksFound;
        return new(
            price,
            new(quantity * price.Price, quantity * greeks.Delta, quantity * greeks.Gamma, quantity * greeks.TimeDecay)
            {
                VegaByExpiry = vegas,
                Change = change,
            }
        );
    }

    /// <summary>Adds a position's change in value under each move to some sums. All the moves start from one price on their own meshes.</summary>
    public void AddChanges(Position position, ReadOnlySpan<Move> moves, Span<ScenarioResult> sums)
    {
        PricingRequest start = Move.Start(position.Request);
        var trades = new MovedTrade[moves.Length];
        string?[] refusals = new string?[moves.Length];
        for (int i = 0; i < moves.Length; i++)
        {
            try
            {
                trades[i] = moves[i].Apply(start, HasFit(start));
            }
            catch (InvalidInputException refusal)
            {
                trades[i] = new(start);
                refusals[i] = refusal.Message;
            }
        }

        PriceResult[] prices = moves.IsEmpty ? [] : PriceTogether([start, .. trades.Select(trade => trade.Request)]);
        for (int i = 0; i < moves.Length; i++)
        {
            PriceResult price =
                refusals[i] is { } refusal ? PriceResult.Failure(refusal)
                : prices[0].Status == PriceStatus.Error ? prices[0]
                : prices[i + 1];
            sums[i] = sums[i]
                .Plus(
                    price.Status == PriceStatus.Error
                        ? new(moves[i].Scenario, null, 1, 0, price.Message)
                        : new(
                            moves[i].Scenario,
                            position.Quantity * trades[i].Gain(prices[0].Price, price.Price),
                            0,
                            price.Status == PriceStatus.Ok && prices[0].Status == PriceStatus.Ok ? 0 : 1,
                            null
                        )
                );
        }
    }

    private static PriceResult Doubted(PriceResult price, string reason) =>
        price with
        {
            Status = PriceStatus.Inexact,
            Message = price.Message is null ? reason : $"{price.Message}; {reason}",
        };

    private bool HasFit(in PricingRequest request) => request.Model == options.Fit?.Model;

    /// <summary>Markets that lie far apart can be too much for one mesh. Those that then miss the tolerance get meshes of their own.</summary>
    private PriceResult[] PriceTogether(PricingRequest[] requests)
    {
        PriceResult[] prices = _pricer.Reprice(requests, Repricing.Checked, cancellation);
        int[] missed = [.. Enumerable.Range(0, prices.Length).Where(i => prices[i].Status != PriceStatus.Ok)];
        foreach (
            (int i, PriceResult apart) in missed.Zip(
                _pricer.Reprice(Array.ConvertAll(missed, i => requests[i]), Repricing.None, cancellation)
            )
        )
        {
            prices[i] = apart.Status > prices[i].Status || apart.ErrorEstimate < prices[i].ErrorEstimate ? apart : prices[i];
        }

        return prices;
    }

    private double[] Vegas(Position position)
    {
        if (byExpiry is [] || !HasFit(position.Request))
        {
            return [];
        }

        PriceResult[] prices = _pricer.Reprice(
            Array.ConvertAll(byExpiry, model => position.Request with { Model = model }),
            Repricing.Rough,
            cancellation
        );
        return Array.Exists(prices, price => price.Status == PriceStatus.Error)
            ? []
            : [.. prices.Skip(1).Select(price => position.Quantity * (price.Price - prices[0].Price) * Point / FitResponse.Rise)];
    }

    private Explanation? Explain(Attribution steps, double reported, double quantity)
    {
        PriceResult[] prices = PriceTogether(steps.Requests);
        return Array.Exists(prices, price => price.Status == PriceStatus.Error)
            ? null
            : steps.Explain(prices, reported, quantity);
    }
}
