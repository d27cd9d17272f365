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

        (double[] vegas, Explanation? change) = (
            Vegas(position),
            options.Since is { } since ? Explain(position, since, price.Price) : null
        );
        string[] missing =
        [
            .. vegas.Length < byExpiry.Length - 1 ? ["its vega"] : (string[])[],
            .. options.Since is not null && change is null ? ["its change"] : (string[])[],
        ];
        string cause = HasFit(request) ? "it could not be priced in the other models" : "its model is not the fit's";
        Greeks greeks = price.GreeksFound;
        return new(
            missing is []
                ? price
                : price with
                {
                    Status = PriceStatus.Inexact,
                    Message =
                        $"{price.Message}{(price.Message is null ? "" : "; ")}the totals lack {string.Join(" and ", missing)}, since {cause}",
                },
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
        (PricingRequest start, bool hasFit) = (Move.Start(position.Request), HasFit(position.Request));
        (var requests, string?[] refusals) = (new PricingRequest[1 + moves.Length], new string?[moves.Length]);
        requests[0] = start;
        for (int i = 0; i < moves.Length; i++)
        {
            try
            {
                requests[i + 1] = moves[i].Apply(start, hasFit);
            }
            catch (InvalidInputException refusal)
            {
                (requests[i + 1], refusals[i]) = (start, refusal.Message);
            }
        }

        PriceResult[] prices = moves.IsEmpty ? [] : PriceTogether(requests);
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
                            position.Quantity * (price.Price - prices[0].Price),
                            0,
                            price.Status == PriceStatus.Ok && prices[0].Status == PriceStatus.Ok ? 0 : 1,
                            null
                        )
                );
        }
    }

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

    /// <summary>The rest is taken from the reported price, so that the change is that from the earlier value to the reported one.</summary>
    private Explanation? Explain(Position position, FittedModel since, double reported)
    {
        PricingRequest now = position.Request;
        if (!HasFit(now))
        {
            return null;
        }

        // What a row has of its own, and did not take from the fit, was the same then.
        (Market market, Market? fitted, Market before, double years) = (
            now.Market,
            options.Fit!.Market,
            since.Market!,
            options.YearsSince
        );
        Market earlier = (
            market.Dividend == fitted?.Dividend && market.CashDividends.SequenceEqual(fitted.CashDividends)
                ? before
                : market.After(-years)
        ) with
        {
            Spot = before.Spot,
            Rate = market.Rate == fitted?.Rate ? before.Rate : market.Rate,
        };
        PricingRequest aged = new(now.Contract, earlier.After(years), since.Model),
            moved = aged with { Market = aged.Market with { Spot = market.Spot } };
        PriceResult[] prices = PriceTogether([
            moved,
            aged,
            new(position.EarlierContract ?? now.Contract.After(-years), earlier, since.Model),
            moved with
            {
                Market = market,
            },
            moved with
            {
                Model = now.Model,
            },
        ]);
        double[] values = Array.ConvertAll(prices, price => position.Quantity * price.Price);
        (double rates, double volatility) = (values[3] - values[0], values[4] - values[0]);
        return Array.Exists(prices, price => price.Status == PriceStatus.Error)
            ? null
            : new(
                values[1] - values[2],
                values[0] - values[1],
                rates,
                volatility,
                position.Quantity * reported - values[0] - rates - volatility
            );
    }
}
