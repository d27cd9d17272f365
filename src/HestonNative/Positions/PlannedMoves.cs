using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>
/// A position under some moves, as rows of a book. Each change is taken between two prices on one discretisation, so their errors
/// cancel: a move of the spot alone is read from today's solve, and any other is set against today's market on the frozen one.
/// </summary>
internal sealed class PlannedMoves
{
    private readonly double _quantity;
    private readonly (MovedTrade Trade, int From, int To, string? Refusal)[] _moves;

    /// <param name="position">The position.</param>
    /// <param name="hasFit">Whether its model is the one whose quotes move.</param>
    /// <param name="moves">The moves.</param>
    /// <param name="rows">The book that gains their rows.</param>
    /// <param name="today">The position's row, if that is the book's last trade.</param>
    public PlannedMoves(Position position, bool hasFit, Move[] moves, RepricedRows rows, int? today)
    {
        _quantity = position.Quantity;
        _moves = new (MovedTrade, int, int, string?)[moves.Length];
        PricingRequest start = Move.Start(position.Request);
        int own = today is { } known && start == position.Request ? known : rows.Add(start, Repricing.None);
        int? frozen = null;
        for (int i = 0; i < moves.Length; i++)
        {
            try
            {
                MovedTrade trade = moves[i].Apply(start, hasFit);
                _moves[i] = moves[i].MovesSpotAlone && trade.Request.Model == start.Model
                    ? (trade, own, rows.Add(trade.Request, Repricing.OtherSpot), null)
                    : (trade, frozen ??= rows.Add(start, Repricing.Checked), rows.Add(trade.Request, Repricing.Checked), null);
            }
            catch (InvalidInputException refusal)
            {
                _moves[i].Refusal = refusal.Message;
            }
        }
    }

    /// <summary>The sums over some positions for each of their moves, once the rows are priced.</summary>
    public static ScenarioResult[] Sum(Move[] moves, IEnumerable<PlannedMoves> positions, RepricedRows rows)
    {
        ScenarioResult[] sums = Array.ConvertAll(moves, move => move.Empty());
        foreach (PlannedMoves position in positions)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = sums[i].Plus(position.Result(i, moves[i].Scenario, rows));
            }
        }

        return sums;
    }

    private ScenarioResult Result(int move, Scenario scenario, RepricedRows rows)
    {
        (MovedTrade trade, int from, int to, string? refusal) = _moves[move];
        if (refusal is not null)
        {
            return new(scenario, null, 1, 0, refusal);
        }

        PriceResult before = rows[from],
            after = rows[to];
        if (before.Status == PriceStatus.Error || after.Status == PriceStatus.Error)
        {
            return new(scenario, null, 1, 0, before.Status == PriceStatus.Error ? before.Message : after.Message);
        }

        bool isExact = rows.HasTolerance(from) && rows.HasTolerance(to);
        return new(scenario, _quantity * trade.Gain(before.Price, after.Price), 0, isExact ? 0 : 1, null);
    }
}
