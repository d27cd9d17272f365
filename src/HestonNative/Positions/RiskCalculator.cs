using HestonNative.Calibration;
using HestonNative.Models;
using HestonNative.Numerics;
using HestonNative.Positions;

namespace HestonNative;

/// <summary>Finds a book's value, its Greeks, its vega by expiry, its change in scenarios and its change since an earlier day.</summary>
public sealed class RiskCalculator
{
    internal const int MostPositions = 100_000;

    // A book is cut into about this many parts, within these sizes. Each is priced together, and their sums are added in order, so
    // neither threads nor shards change a digit.
    private const int UsualParts = 8,
        SmallestPart = 48,
        LargestPart = 256;

    private readonly RiskOptions _options;

    /// <summary>Creates a calculator, which can be shared between threads.</summary>
    /// <exception cref="InvalidInputException">A change of volatility is asked for without quotes, or an earlier fit has no market.</exception>
    public RiskCalculator(RiskOptions? options = null)
    {
        _options = options ?? new();
        IEnumerable<double> vols = _options.LadderVols ?? (HasQuotes ? [-0.02, 0, 0.02] : [0]);
        Ladder =
        [
            .. from vol in vols from spot in _options.LadderSpots select new Scenario("") { SpotChange = spot, VolChange = vol },
        ];
        if (!HasQuotes && Ladder.Concat(_options.Scenarios).Any(scenario => scenario.VolChange != 0))
        {
            throw new InvalidInputException(
                "vol_change",
                "a change of volatility needs the fit's quotes; give a model that this release's calibrate wrote"
            );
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
        var response = new Lazy<FitResponse>(() => new(_options.Fit!, _options.Pricing, cancellation));
        bool hasVega = HasQuotes && _options.VegaByExpiry;
        var pricer = new PositionPricer(_options, hasVega ? response.Value.ByExpiry() : [], cancellation);
        Move[] moves = Moves(response);
        int[][] parts = Parts(positions);
        var risks = new PositionRisk[positions.Count];
        var sums = new ScenarioResult[]?[parts.Length];
        int[] own = [.. Enumerable.Range(0, parts.Length).Where(part => part % shard.Count == shard.Index)];
        int done = 0;
        Workers.For(own.Length, _options.Pricing.Threads, k =>
        {
            int[] places = parts[own[k]];
            (PositionRisk[] found, sums[own[k]]) = pricer.Measure(
                Array.ConvertAll(places, place => positions[place]),
                moves[..Ladder.Length],
                moves[Ladder.Length..]
            );
            foreach ((int place, PositionRisk risk) in places.Zip(found))
            {
                risks[place] = risk;
            }

            progress?.Report((double)Interlocked.Increment(ref done) / own.Length);
        });
        return new(
            hasVega ? Array.ConvertAll(_options.Fit!.Inputs!.Expiries, expiry => expiry.Maturity) : [],
            risks,
            sums,
            Ladder.Length
        );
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

    /// <summary>The model is fitted again once for each change of volatility.</summary>
    private Move[] Moves(Lazy<FitResponse> response)
    {
        Scenario[] all = [.. Ladder, .. _options.Scenarios];
        Dictionary<double, Lazy<HestonModel>> refits = all.Select(scenario => scenario.VolChange)
            .Where(rise => rise != 0)
            .Distinct()
            .ToDictionary(rise => rise, rise => new Lazy<HestonModel>(() => response.Value.AfterRise(rise)));
        return Array.ConvertAll(all, scenario => new Move(scenario, refits.GetValueOrDefault(scenario.VolChange)));
    }
}
