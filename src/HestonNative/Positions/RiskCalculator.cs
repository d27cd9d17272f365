using System.Numerics.Tensors;
using HestonNative.Calibration;
using HestonNative.Models;
using HestonNative.Numerics;
using HestonNative.Positions;

namespace HestonNative;

/// <summary>Finds a book's value, its Greeks, its vega by quote, a hedge, and its change in scenarios and since an earlier day.</summary>
public sealed class RiskCalculator
{
    internal const int MostPositions = 100_000;

    // A book is cut into about this many parts, within these sizes. Each is priced together, and their sums are added in order, so
    // neither threads nor shards change a digit.
    private const int UsualParts = 8,
        SmallestPart = 48,
        LargestPart = 256;

    // A hedge chooses among up to this many of the quotes that lie within so many deviations of their forwards.
    private const int MostForHedge = 2000;
    private const double FarthestForHedge = 2.5;

    private readonly RiskOptions _options;

    /// <summary>Creates a calculator, which can be shared between threads.</summary>
    /// <exception cref="InvalidInputException">Something is asked for that needs the fit's quotes, or an earlier fit has no market.</exception>
    public RiskCalculator(RiskOptions? options = null)
    {
        _options = options ?? new();
        IEnumerable<double> vols = _options.LadderVols ?? (HasQuotes ? [-0.02, 0, 0.02] : [0]);
        Ladder =
        [
            .. from vol in vols from spot in _options.LadderSpots select new Scenario("") { SpotChange = spot, VolChange = vol },
        ];
        RequireQuotes("vol_change", "a change of volatility", Ladder.Concat(_options.Scenarios).Any(one => one.MovesVolatility));
        RequireQuotes("smile", "a sticky strike", _options.Smile == SmileDynamics.StickyStrike);
        RequireQuotes("hedge", "a hedge", _options.HedgeOptions is not null);
        if (_options is { HedgeOptions: not null, VegaByExpiry: false })
        {
            throw new InvalidInputException(ErrorCode.Conflict, "hedge", "a hedge needs the vega, which is left out");
        }

        if (_options.Since is { } since && (since.Market is null || _options.Fit is null))
        {
            throw new InvalidInputException(
                "since",
                "since needs today's model, and an earlier one that holds its market, as this release's calibrate writes it"
            );
        }
    }

    private Scenario[] Ladder { get; }

    private bool HasQuotes => _options.Fit?.Inputs is not null;

    /// <summary>Takes up to 100,000 positions. One that cannot be priced gets an error, and the others are still priced.</summary>
    /// <param name="positions">The book.</param>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">There are too many positions, or the fit's quotes do not belong to its model.</exception>
    public RiskReport Run(
        IReadOnlyList<Position> positions,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => Run(positions, (0, 1), progress, cancellation);

    /// <summary>The same for one of some shards.</summary>
    internal RiskReport Run(
        IReadOnlyList<Position> positions,
        (int Index, int Count) shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(positions);
        Require.Between("the number of positions", positions.Count, 0, MostPositions);
        FitResponse? response = HasQuotes ? new(_options.Fit!, _options.Pricing, cancellation) : null;
        VegaBuckets buckets = HasQuotes && _options.VegaByExpiry ? VegaBuckets.Of(_options.Fit!) : VegaBuckets.None;
        var models = new MovedModels(response, _options.Smile);
        var pricer = new PositionPricer(_options, response, buckets, models.Steps, cancellation);
        (Move[] ladder, Move[] scenarios) = ([.. Ladder.Select(models.Of)], [.. _options.Scenarios.Select(models.Of)]);
        int[][] parts = Parts(positions);
        var risks = new PositionRisk[positions.Count];
        var sums = new PartSums?[parts.Length];
        int[] own = [.. Enumerable.Range(0, parts.Length).Where(part => part % shard.Count == shard.Index)];
        int done = 0;
        Workers.For(own.Length, _options.Pricing.Threads, k =>
        {
            int[] places = parts[own[k]];
            (MeasuredPosition[] found, ScenarioResult[] moves) = pricer.Measure(
                [.. places.Select(place => positions[place])],
                ladder,
                scenarios
            );
            double[] vegas = new double[buckets.Quotes.Length];
            foreach ((int place, MeasuredPosition one) in places.Zip(found))
            {
                risks[place] = one.Risk;
                TensorPrimitives.Add(vegas.AsSpan(0, one.Vegas.Length), one.Vegas, vegas);
            }

            sums[own[k]] = new(moves, vegas);
            progress?.Report((double)Interlocked.Increment(ref done) / own.Length);
        });
        return new(buckets, risks, sums, Ladder.Length)
        {
            Hedging = _options.HedgeOptions is { } count && shard.Index == 0 ? (count, ForHedge(pricer, buckets)) : null,
        };
    }

    /// <summary>The places of each part's positions. Like contracts share the most work, and the longest lives, the dearest, come first.</summary>
    private static int[][] Parts(IReadOnlyList<Position> positions)
    {
        (bool, bool, bool, bool, bool, double) KindOf(int place) =>
            positions[place]?.Request.Contract is { } contract
                ? (
                    contract.Autocall is not null,
                    contract.Exercise.Style == ExerciseStyle.American,
                    contract.Barrier?.Lower is not null,
                    contract.Barrier?.Upper is not null,
                    contract.Type == OptionType.Call,
                    contract.Maturity
                )
                : default;
        int size = Math.Clamp((positions.Count + UsualParts - 1) / UsualParts, SmallestPart, LargestPart);
        return [.. Enumerable.Range(0, positions.Count).OrderByDescending(KindOf).Chunk(size).DefaultIfEmpty([])];
    }

    private void RequireQuotes(string option, string what, bool isAsked)
    {
        if (isAsked && !HasQuotes)
        {
            throw new InvalidInputException(
                option,
                $"{what} needs the fit's quotes; give a model that this release's calibrate wrote"
            );
        }
    }

    /// <summary>The quoted options are measured as the book's own positions are, so a book that holds its hedge has what is left.</summary>
    private HedgeOption[] ForHedge(PositionPricer pricer, VegaBuckets buckets)
    {
        FittedModel fit = _options.Fit!;
        (int Place, OptionQuote Quote)[] near =
        [
            .. fit.Inputs!.ForHeston(fit.Market!, QuoteMove.None)
                .Index()
                .Where(one => Math.Abs(one.Item.LogMoneyness) < FarthestForHedge * one.Item.Deviation),
        ];
        OptionType TypeOf(OptionQuote quote) => quote.LogMoneyness > 0 ? OptionType.Put : OptionType.Call;
        Position One(OptionQuote quote) => new(new(quote.Contract with { Type = TypeOf(quote) }, fit.Market!, fit.Model), 1);
        HedgeOption[] Measure((int Place, OptionQuote Quote)[] part) =>
            [
                .. from one in part.Zip(pricer.Measure(Array.ConvertAll(part, one => One(one.Quote)), [], []).Measured)
                where one.Second.Vegas is not []
                let greeks = one.Second.Risk.Exposure!
                select new HedgeOption(
                    TypeOf(one.First.Quote),
                    one.First.Place,
                    greeks.Delta,
                    greeks.Gamma,
                    buckets.ByBucket(one.Second.Vegas)
                ),
            ];
        int stride = near.Length / MostForHedge + 1;
        return
        [
            .. Workers
                .Map([.. near.Where((_, k) => k % stride == 0).Chunk(LargestPart)], _options.Pricing.Threads, Measure)
                .SelectMany(part => part),
        ];
    }
}
