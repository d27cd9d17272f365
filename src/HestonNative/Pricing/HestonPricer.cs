using HestonNative.Models;
using HestonNative.Numerics;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;
using HestonNative.Pricing;

namespace HestonNative;

/// <summary>Prices options under Heston's model to a stated tolerance. One pricer can be shared between threads.</summary>
public sealed class HestonPricer
{
    private const int RowsPerTask = 512;

    private static readonly PricerOptions Plain = new() { Threads = 1 };

    private readonly PricerOptions _options;
    private readonly RefinementPool _pool;
    private readonly TrainedModel? _trained;
    private readonly SimulationPricer? _simulation;
    private readonly double _tolerance;

    /// <summary>Creates a pricer.</summary>
    /// <exception cref="InvalidInputException">The options name a back end that is not installed, or ask for a trained model and give none.</exception>
    public HestonPricer(PricerOptions? options = null)
    {
        _options = options ?? new PricerOptions();
        SparseSolver solver = Backends.Sparse(_options.Backend);
        (_pool, Backend) = (new RefinementPool(solver), Backends.NameOf(solver));
        _tolerance = _options.Accuracy?.Tolerance ?? _options.TrainedModel?.Tolerance ?? Accuracy.Default.Tolerance;
        _simulation = _options.Method == PricingMethod.Simulation ? new(_options, _tolerance) : null;
        _trained = _options.Method switch
        {
            PricingMethod.Auto => _options.TrainedModel,
            PricingMethod.Rom => _options.TrainedModel
                ?? throw new InvalidInputException("method", "method rom needs a trained model; set TrainedModel, or use auto"),
            _ => null,
        };
    }

    /// <summary>The back end in use, which is never <see cref="SparseBackend.Auto"/>.</summary>
    public SparseBackend Backend { get; }

    internal double Tolerance => _tolerance;

    /// <summary>Prices one option.</summary>
    /// <exception cref="InvalidInputException">The terms do not go together, or the method does not support them.</exception>
    public PriceResult Price(OptionContract contract, Market market, HestonModel model, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(contract);
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(model);
        var request = new PricingRequest(contract, market, model);
        if (_simulation is not null)
        {
            return _simulation.Price(request, _options.Threads, cancellation);
        }

        PriceResult reduced = default;
        string? reason = _trained?.TryPrice(request, _tolerance, _options.Asked, out reduced);
        return _trained is not null && reason is null
            ? reduced
            : Explained(
                WithRepricings(request, PriceInFull(request, _options, _tolerance, cancellation), cancellation),
                reason
            );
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
        if (_simulation is not null)
        {
            return _simulation.PriceAll(requests, progress, cancellation);
        }

        var results = new PriceResult[requests.Count];
        string?[]? reasons = TryTrained(requests, results, cancellation);
        Batch batch = Plan(requests, results, cancellation);
        batch.Solve(_pool, progress, cancellation);

        void Finish(IEnumerable<int> rows)
        {
            foreach (int row in rows.Where(row => results[row].Method != PricingMethod.Rom))
            {
                results[row] = Explained(WithRepricings(requests[row], batch.Result(row), cancellation), reasons?[row]);
            }
        }

        // Finishing a row is quick, unless it takes further prices.
        bool isSlow = (_options.Asked & (Sensitivity.AmericanVolatility | SensitivitySets.OfJumps)) != 0;
        InTasks(results.Length, isSlow ? 4 : RowsPerTask, Finish, cancellation);
        progress?.Report(1);
        return results;
    }

    /// <summary>
    /// Where an American or Bermudan is exercised, over time and at a low, a typical and a high variance. It is for plotting: it is
    /// good to a few hundredths of a deviation, and has no error estimate. Negative rates can give two boundaries, or none.
    /// </summary>
    /// <exception cref="InvalidInputException">The terms do not go together.</exception>
    public IReadOnlyList<BoundaryPoint> ExerciseBoundary(PricingRequest request, CancellationToken cancellation = default) =>
        request.Checked().Contract.Exercise.Style == ExerciseStyle.European
            ? []
            : BoundaryTracer.Trace(request, Backend, cancellation);

    /// <summary>
    /// For each row, the number of its group: rows tied together by shared solves, counted in order of first row. A book that is
    /// split between groups gives the same prices as it does whole.
    /// </summary>
    public int[] Groups(IReadOnlyList<PricingRequest> requests, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(requests);
        var results = new PriceResult[requests.Count];
        TryTrained(requests, results, cancellation);
        return Plan(requests, results, cancellation).Groups();
    }

    /// <summary>Prices trades that are each followed by their moved markets, on the calling thread.</summary>
    internal PriceResult[] Reprice(IReadOnlyList<RepricedRow> rows, bool withDerivatives, CancellationToken cancellation)
    {
        PricerOptions options = withDerivatives ? _options with { Threads = 1 } : Plain with { Method = _options.Method };
        var batch = new Batch(rows, options, _tolerance, cancellation);
        batch.Solve(_pool, null, cancellation);
        return [.. Enumerable.Range(0, rows.Count).Select(batch.Result)];
    }

    /// <summary>Each trade's gradient in its model, on the calling thread; null for one that cannot be priced.</summary>
    internal ModelGradient?[] Gradients(
        IReadOnlyList<PricingRequest> trades,
        CancellationToken cancellation,
        GradientPricer.Agreement? agree = null
    ) => GradientPricer.Of(this, trades, agree, cancellation);

    private static PriceResult Explained(PriceResult result, string? reason) =>
        reason is null || result.Status == PriceStatus.Error
            ? result
            : result with
            {
                Message = $"{reason}, so the full solver was used{(result.Message is null ? "" : "; ")}{result.Message}",
            };

    private void InTasks(int rows, int rowsPerTask, Action<IEnumerable<int>> work, CancellationToken cancellation) =>
        Workers.For((rows + rowsPerTask - 1) / rowsPerTask, _options.Threads, task =>
        {
            cancellation.ThrowIfCancellationRequested();
            work(Enumerable.Range(task * rowsPerTask, Math.Min(rowsPerTask, rows - task * rowsPerTask)));
        });

    /// <summary>Writes the trained model's prices, and returns for each other row why it gives none. Null if there is no model.</summary>
    private string?[]? TryTrained(IReadOnlyList<PricingRequest> requests, PriceResult[] results, CancellationToken cancellation)
    {
        if (_trained is null)
        {
            return null;
        }

        string?[] reasons = new string?[requests.Count];
        void Try(IEnumerable<int> rows)
        {
            // Taking a region's rows together keeps its matrices in the cache.
            IEnumerable<int> whole = rows.Where(row =>
                requests[row] is { Contract: not null, Market: not null, Model: not null }
            );
            foreach (int row in whole.GroupBy(row => _trained.RegionOf(requests[row])).SelectMany(region => region))
            {
                reasons[row] = _trained.TryPrice(requests[row], _tolerance, _options.Asked, out results[row]);
            }
        }

        InTasks(requests.Count, RowsPerTask, Try, cancellation);
        return reasons;
    }

    private Batch Plan(IReadOnlyList<PricingRequest> requests, PriceResult[] trained, CancellationToken cancellation) =>
        new(requests, row => trained[row].Method != PricingMethod.Rom, _options, _tolerance, cancellation);

    /// <summary>Adds the sensitivities that take further prices.</summary>
    private PriceResult WithRepricings(PricingRequest request, PriceResult result, CancellationToken cancellation) =>
        AmericanVolatility.Add(
            request,
            JumpSensitivities.Add(this, request, result, cancellation),
            _tolerance,
            (flat, within) => PriceInFull(flat, Plain, within, cancellation)
        );

    private PriceResult PriceInFull(
        PricingRequest request,
        PricerOptions options,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var batch = new Batch([request], _ => true, options, tolerance, cancellation);
        batch.Solve(_pool, null, cancellation);
        return batch.Refusal(0) is { } refusal ? throw refusal : batch.Result(0);
    }
}
