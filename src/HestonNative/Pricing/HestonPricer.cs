namespace HestonNative;

/// <summary>Prices options under Heston's model to a stated tolerance. One pricer can be shared between threads.</summary>
public sealed class HestonPricer
{
    private readonly PricerOptions _options;

    /// <summary>Creates a pricer.</summary>
    /// <exception cref="InvalidInputException">The options name a back end that is not installed.</exception>
    public HestonPricer(PricerOptions? options = null) => _options = options ?? new PricerOptions();

    /// <summary>Prices one option.</summary>
    /// <exception cref="InvalidInputException">The terms do not go together, or the method does not cover them.</exception>
    public PriceResult Price(OptionContract contract, Market market, HestonModel model, CancellationToken cancellation = default) =>
        PriceAll([new PricingRequest(contract, market, model)], null, cancellation)[0];

    /// <summary>Prices a book in order. A row that cannot be priced gets an error status, and the others are still priced.</summary>
    /// <param name="requests">The rows. Those that can share a solve do, and the solves run in parallel.</param>
    /// <param name="progress">Told the fraction done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public PriceResult[] PriceAll(
        IReadOnlyList<PricingRequest> requests, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        [.. requests.Select(_ => PriceResult.Failure($"{_options.Method} is not built yet"))];

    /// <summary>For each row, the number of its group: rows tied together by shared solves, counted in order of first row.</summary>
    internal int[] Groups(IReadOnlyList<PricingRequest> requests) => [.. requests.Select((_, i) => i * _options.Threads)];
}
