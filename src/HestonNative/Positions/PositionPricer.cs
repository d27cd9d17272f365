using HestonNative.Calibration;
using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>
/// Finds all the risk of some positions together. Each is refined once, for its value, its Greeks and its other spots, and its moved
/// markets use that discretisation again. It can be shared between threads.
/// </summary>
/// <param name="options">What is wanted.</param>
/// <param name="byExpiry">The models of <see cref="FitResponse.ByExpiry"/>, or none.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class PositionPricer(RiskOptions options, HestonModel[] byExpiry, CancellationToken cancellation)
{
    private const double Point = 0.01;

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

    /// <summary>Each position's risk, and the sums of their changes in value under each move.</summary>
    /// <param name="positions">The positions.</param>
    /// <param name="ladder">Moves that stay near today's market, and so share its mesh.</param>
    /// <param name="scenarios">Any others.</param>
    public (PositionRisk[] Risks, ScenarioResult[] Sums) Measure(Position[] positions, Move[] ladder, Move[] scenarios)
    {
        var rows = new RepricedRows(_pricer, cancellation);
        PlannedPosition[] plans = Array.ConvertAll(positions, position => Plan(position, ladder, rows));
        rows.Price(withDerivatives: true);
        PositionRisk[] risks = Array.ConvertAll(plans, plan => RiskOf(plan, rows));

        PlannedPosition[] priced = [.. plans.Where((_, i) => risks[i].Exposure is not null)];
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

        return (risks, [.. sums]);
    }

    private static PriceResult Doubted(PriceResult price, string reason) =>
        price with
        {
            Status = PriceStatus.Inexact,
            Message = price.Message is null ? reason : $"{price.Message}; {reason}",
        };

    private bool HasFit(in PricingRequest request) => request.Model == options.Fit?.Model;

    private PlannedPosition Plan(Position position, Move[] ladder, RepricedRows rows)
    {
        PricingRequest request = position.Request;

        // A row that could not be read has no terms to move. Its price will say so.
        bool isWhole = request is { Contract: not null, Market: not null, Model: not null },
            hasFit = isWhole && HasFit(request);
        int today = rows.Add(request, Repricing.None);
        Range vegas = rows.Add(hasFit ? byExpiry.Select(model => request with { Model = model }) : [], Repricing.Rough);
        var moves = new PlannedMoves(position, hasFit, isWhole ? ladder : [], rows, today);

        Attribution? steps = options.Since is not null && hasFit ? Attribution.Of(position, options) : null;
        Range change = default;
        if (steps is not null)
        {
            rows.Add(steps.Requests[0], Repricing.None);
            change = rows.Add(steps.Requests, Repricing.Checked);
        }

        return new(position, today, vegas, moves, steps, change);
    }

    private PositionRisk RiskOf(PlannedPosition plan, RepricedRows rows)
    {
        (PricingRequest request, double quantity) = plan.Position;
        PriceResult price = double.IsFinite(quantity)
            ? rows[plan.Today]
            : PriceResult.Failure("the quantity is no finite number");
        if (price.Status == PriceStatus.Error)
        {
            return new(price, null);
        }

        double[] vegas = rows.AllPriced(plan.Vegas) is [var unmoved, .. var raised]
            ? Array.ConvertAll(raised, one => quantity * (one.Price - unmoved.Price) * Point / FitResponse.Rise)
            : [];
        Explanation? change = rows.AllPriced(plan.Change) is [_, ..] steps
            ? plan.Steps!.Explain(steps, price.Price, quantity)
            : null;
        string cause = HasFit(request) ? "it could not be priced in the other models" : "its model is not the fit's";
        if (vegas.Length < byExpiry.Length - 1)
        {
            price = Doubted(price, $"the totals lack its vega, since {cause}");
        }

        if (options.Since is not null && change is null)
        {
            cause = plan.Steps is null && HasFit(request) ? "its terms on the earlier day are not known" : cause;
            price = Doubted(price, $"the totals lack its change, since {cause}");
        }
        else if (plan.Steps?.Doubt is { } doubt)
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

    /// <summary>A position, and the rows that hold its prices.</summary>
    private sealed record PlannedPosition(
        Position Position,
        int Today,
        Range Vegas,
        PlannedMoves Ladder,
        Attribution? Steps,
        Range Change
    );
}
