using HestonNative.Positions;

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
    /// <summary>The root mean square of the part of the quotes' move that the refit did not follow; null if there was no refit.</summary>
    public double? QuoteMiss { get; internal init; }

    /// <summary>False if that is over a tenth of their move, and over 0.05 points. The change in value is then that of another move.</summary>
    public bool RepricesQuotes { get; internal init; } = true;

    internal ScenarioResult Plus(ScenarioResult other) =>
        new(
            Scenario,
            Pnl + other.Pnl ?? Pnl ?? other.Pnl,
            Unpriced + other.Unpriced,
            Inexact + other.Inexact,
            Message ?? other.Message
        )
        {
            QuoteMiss = QuoteMiss ?? other.QuoteMiss,
            RepricesQuotes = RepricesQuotes && other.RepricesQuotes,
        };
}

/// <summary>The change in a book's value if one quote alone rises by a point, and the model is fitted again.</summary>
/// <param name="Maturity">One of <see cref="RiskReport.Expiries"/>.</param>
/// <param name="Strike">The quote's.</param>
/// <param name="VegaPerPoint">In money.</param>
public readonly record struct QuoteVega(double Maturity, double Strike, double VegaPerPoint);

/// <summary>The sums over one part of a book.</summary>
/// <param name="Moves">Over the ladder and then the scenarios.</param>
/// <param name="Vegas">For each quote.</param>
internal sealed record PartSums(ScenarioResult[] Moves, double[] Vegas)
{
    public PartSums Plus(PartSums other) =>
        new(
            [.. Moves.Zip(other.Moves, (own, added) => own.Plus(added))],
            [.. Vegas.Zip(other.Vegas, (own, added) => own + added)]
        );
}

/// <summary>The risk of a book.</summary>
public sealed class RiskReport
{
    private readonly double[] _vegas;

    /// <param name="buckets">The fit's quotes, if vega was found.</param>
    /// <param name="positions">One for each of the book's; null for one that another shard has.</param>
    /// <param name="parts">One for each part of the book; null if another shard has it.</param>
    /// <param name="ladderLength">How many of their moves are the ladder's.</param>
    internal RiskReport(VegaBuckets buckets, PositionRisk[] positions, PartSums?[] parts, int ladderLength)
    {
        (Buckets, Positions, Parts) = (buckets, positions, parts);
        PartSums all = parts.OfType<PartSums>().DefaultIfEmpty(new([], [])).Aggregate((sum, part) => sum.Plus(part));
        (Ladder, Scenarios) = ([.. all.Moves.Take(ladderLength)], [.. all.Moves.Skip(ladderLength)]);
        _vegas = all.Vegas;
    }

    /// <summary>The maturities of the fit's quotes in years; empty if no vega was found.</summary>
    public IReadOnlyList<double> Expiries => Buckets.Maturities;

    /// <summary>The total's vega for each of the fit's quotes, which adds up to its vega by expiry.</summary>
    public IReadOnlyList<QuoteVega> VegaByQuote =>
        field ??= [.. Buckets.Quotes.Zip(_vegas, (quote, vega) => new QuoteVega(Expiries[quote.Expiry], quote.Strike, vega))];

    /// <summary>Null unless <see cref="RiskOptions.HedgeOptions"/> asked for it.</summary>
    public Hedge? Hedge => field ??= Hedging is var (count, options) ? new(Total, VegaByBucket, Buckets, options, count) : null;

    /// <summary>One for each position, in order.</summary>
    public IReadOnlyList<PositionRisk> Positions { get; }

    /// <summary>The sum over the positions that could be priced.</summary>
    public Exposure Total => field ??= TotalOf(Enumerable.Range(0, Positions.Count));

    /// <summary>One for each change of the volatility and, within that, of the spot.</summary>
    public IReadOnlyList<ScenarioResult> Ladder { get; }

    /// <summary>One for each of <see cref="RiskOptions.Scenarios"/>.</summary>
    public IReadOnlyList<ScenarioResult> Scenarios { get; }

    internal PartSums?[] Parts { get; }

    internal VegaBuckets Buckets { get; }

    internal double[] VegaByBucket => Buckets.ByBucket(_vegas);

    /// <summary>How many options a hedge may use, and those to choose from. Only the first shard has them.</summary>
    internal (int Count, HedgeOption[] Options)? Hedging { get; init; }

    /// <summary>The sum over those of some positions, by their places from 0, that could be priced.</summary>
    public Exposure TotalOf(IEnumerable<int> places) =>
        places
            .Select(place => Positions[place]?.Exposure)
            .OfType<Exposure>()
            .Aggregate(new Exposure(0, 0, 0, 0), (sum, one) => sum.Plus(one));
}
