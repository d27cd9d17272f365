namespace HestonNative;

/// <summary>What was found for one position.</summary>
/// <param name="Price">The price of one option. Its status is inexact too if some of the position's risk is missing.</param>
/// <param name="Exposure">Null if it could not be priced. It is then in no total.</param>
public sealed record PositionRisk(PriceResult Price, Exposure? Exposure);

/// <summary>What a scenario does to the positions that could be priced today.</summary>
/// <param name="Scenario">The move.</param>
/// <param name="Pnl">The change in value; null if no position could be priced in it.</param>
/// <param name="Unpriced">How many positions could not be, and are left out.</param>
/// <param name="Inexact">How many missed the tolerance in it, but are counted.</param>
/// <param name="Message">The reason for the first that is left out.</param>
public sealed record ScenarioResult(Scenario Scenario, double? Pnl, int Unpriced, int Inexact, string? Message)
{
    internal ScenarioResult Plus(ScenarioResult other) =>
        new(
            Scenario,
            Pnl + other.Pnl ?? Pnl ?? other.Pnl,
            Unpriced + other.Unpriced,
            Inexact + other.Inexact,
            Message ?? other.Message
        );
}

/// <summary>The risk of a book.</summary>
public sealed class RiskReport
{
    /// <param name="expiries">Those of the fit.</param>
    /// <param name="positions">One for each of the book's; null for one that another shard has.</param>
    /// <param name="parts">For each part of the book, its sums over the ladder and then the scenarios; null if another shard has it.</param>
    /// <param name="ladderLength">How many of those are the ladder's.</param>
    internal RiskReport(double[] expiries, PositionRisk[] positions, ScenarioResult[]?[] parts, int ladderLength)
    {
        (Expiries, Positions, Parts) = (expiries, positions, parts);
        ScenarioResult[] all = parts
            .OfType<ScenarioResult[]>()
            .DefaultIfEmpty([])
            .Aggregate((sum, part) => [.. sum.Zip(part, (first, second) => first.Plus(second))]);
        (Ladder, Scenarios) = ([.. all.Take(ladderLength)], [.. all.Skip(ladderLength)]);
    }

    /// <summary>The maturities of the fit's quotes in years; empty if no vega was found.</summary>
    public IReadOnlyList<double> Expiries { get; }

    /// <summary>One for each position, in order.</summary>
    public IReadOnlyList<PositionRisk> Positions { get; }

    /// <summary>The sum over the positions that could be priced.</summary>
    public Exposure Total => field ??= TotalOf(Enumerable.Range(0, Positions.Count));

    /// <summary>One for each change of the volatility and, within that, of the spot.</summary>
    public IReadOnlyList<ScenarioResult> Ladder { get; }

    /// <summary>One for each of <see cref="RiskOptions.Scenarios"/>.</summary>
    public IReadOnlyList<ScenarioResult> Scenarios { get; }

    internal ScenarioResult[]?[] Parts { get; }

    /// <summary>The sum over those of some positions, by their places from 0, that could be priced.</summary>
    public Exposure TotalOf(IEnumerable<int> places) =>
        places
            .Select(place => Positions[place]?.Exposure)
            .OfType<Exposure>()
            .Aggregate(new Exposure(0, 0, 0, 0), (sum, one) => sum.Plus(one));
}
