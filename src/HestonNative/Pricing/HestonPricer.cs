using HestonNative.Numerics;
using HestonNative.Pde;
using HestonNative.Pricing;

namespace HestonNative;

/// <summary>Prices options under Heston's model to a stated tolerance. One pricer can be shared between threads.</summary>
public sealed class HestonPricer
{
    private const string NoRisk = "the trained model gives no risk";

    private readonly PricerOptions _options;
    private readonly LadderPool _ladders;
    private readonly TrainedModel? _trained;
    private readonly double _tolerance;

    /// <summary>Creates a pricer.</summary>
    /// <exception cref="InvalidInputException">The options name a back end that is not installed.</exception>
    public HestonPricer(PricerOptions? options = null)
    {
        _options = options ?? new PricerOptions();
        _ladders = new LadderPool(Backends.Sparse(_options.Backend));
        _tolerance = _options.Accuracy?.Tolerance ?? _options.TrainedModel?.Tolerance ?? Accuracy.Default.Tolerance;
        _trained = _options.Method == PricingMethod.Auto ? _options.TrainedModel : null;
    }

    /// <summary>Prices one option.</summary>
    /// <exception cref="InvalidInputException">The terms do not go together, or the method does not support them.</exception>
    public PriceResult Price(OptionContract contract, Market market, HestonModel model, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(contract);
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(model);
        var request = new PricingRequest(contract, market, model);
        PriceResult reduced = default;
        string? obstacle =
            _options.Risk && _trained is not null
                ? NoRisk
                : _trained?.TryPrice(request, _tolerance, _options.Greeks, out reduced);
        return _trained is not null && obstacle is null
            ? reduced
            : Explained(WithAmericanVolatility(request, PriceInFull(request, _options, cancellation), cancellation), obstacle);
    }

    /// <summary>Prices a book in order. A row that cannot be priced gets an error status, and the others are still priced.</summary>
    /// <param name="requests">The rows. Those that can share a solve do, and the solves run in parallel.</param>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public PriceResult[] PriceAll(
        IReadOnlyList<PricingRequest> requests,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(requests);
        var results = new PriceResult[requests.Count];
        Batch batch = Plan(requests, cancellation);
        batch.Solve(_ladders, progress, cancellation);

        // Finishing a row is quick, unless an American volatility is sought.
        int rowsPerTask = _options.Risk ? 4 : 512;
        Workers.For((results.Length + rowsPerTask - 1) / rowsPerTask, _options.Threads, task =>
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = task * rowsPerTask; row < Math.Min(results.Length, (task + 1) * rowsPerTask); row++)
            {
                (OptionContract contract, Market market, HestonModel model) = requests[row];
                results[row] = IsCovered(requests[row], out string? obstacle)
                    ? Price(contract, market, model, cancellation)
                    : Explained(WithAmericanVolatility(requests[row], batch.Result(row), cancellation), obstacle);
            }
        });
        progress?.Report(1);
        return results;
    }

    /// <summary>For each row, the number of its group: rows tied together by shared solves, counted in order of first row.</summary>
    internal int[] Groups(IReadOnlyList<PricingRequest> requests, CancellationToken cancellation = default) =>
        Plan(requests, cancellation).Groups();

    private static PriceResult Explained(PriceResult result, string? obstacle) =>
        obstacle is null || result.Status == PriceStatus.Error
            ? result
            : result with
            {
                Message = $"{obstacle}, so the full solver was used{(result.Message is null ? "" : "; ")}{result.Message}",
            };

    private Batch Plan(IReadOnlyList<PricingRequest> requests, CancellationToken cancellation) =>
        new(requests, request => !IsCovered(request, out _), _options, _tolerance, cancellation);

    private bool IsCovered(PricingRequest request, out string? obstacle)
    {
        bool complete = request is { Contract: not null, Market: not null, Model: not null };
        obstacle =
            !complete || _trained is null ? null
            : _options.Risk ? NoRisk
            : _trained.Obstacle(request, _tolerance, out _);
        return complete && _trained is not null && obstacle is null;
    }

    private PriceResult WithAmericanVolatility(PricingRequest request, PriceResult result, CancellationToken cancellation) =>
        result.Risk is { ByV0: > 0 } risk
        && !_options.RoughDerivatives
        && request.Contract is { Exercise.Style: ExerciseStyle.American, Barrier: null }
            ? result with
            {
                Risk = risk with { AmericanVolatility = FindAmericanVolatility(request, result, cancellation) },
            }
            : result;

    private double? FindAmericanVolatility(PricingRequest request, PriceResult result, CancellationToken cancellation)
    {
        var plain = new PricerOptions { Threads = 1 };
        double PriceAt(double volatility)
        {
            PriceResult flat = PriceInFull(
                request with
                {
                    Model = new(volatility * volatility, 0, 0, 0, 0),
                },
                plain,
                cancellation
            );
            return flat.Status == PriceStatus.Error ? double.NaN : flat.Price;
        }

        double maturity = request.Contract.Maturity,
            guess = Math.Min(
                result.Greeks?.ImpliedVolatility ?? double.MaxValue,
                1.2 * Math.Sqrt(request.Model.TotalVariance(maturity) / maturity)
            );
        return AmericanVolatility.Find(
            PriceAt,
            result.Price,
            Math.Max(_tolerance, result.ErrorEstimate) * request.Contract.Strike,
            guess
        );
    }

    private PriceResult PriceInFull(PricingRequest request, PricerOptions options, CancellationToken cancellation)
    {
        var batch = new Batch([request], _ => true, options, _tolerance, cancellation);
        batch.Solve(_ladders, null, cancellation);
        return batch.Refusal(0) is { } refusal ? throw refusal : batch.Result(0);
    }
}
