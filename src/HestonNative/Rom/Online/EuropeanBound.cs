using HestonNative.Fourier;

namespace HestonNative.Rom;

/// <summary>Keeps a reduced model's American above the European, by a quick Fourier integral. An instance is one thread's workspace.</summary>
internal sealed class EuropeanBound
{
    // The premium is at least about this share of the carry times the time value, in deviations.
    private const double LeastPremiumShare = 0.1;

    // The integral's tolerance, as a share of the model's.
    private const double ToleranceShare = 0.01;

    [ThreadStatic]
    private static EuropeanBound? _ofThread;

    private readonly FourierIntegral _integral = new();
    private (HestonModel Model, double Maturity, double Tolerance)? _fitted;

    public static EuropeanBound OfThisThread => _ofThread ??= new EuropeanBound();

    /// <summary>Whether the premium is surely larger than an error, so that no bound is needed.</summary>
    public static bool IsClear(in ScaledQuery query, double excess, double error) =>
        LeastPremiumShare * (query.Problem.Rate - query.Problem.Dividend) * (excess + Math.Max(-query.Xi, 0)) > error;

    /// <summary>The European's price, plus that price's own error.</summary>
    public double Of(in PricingRequest request, double tolerance)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        if (_fitted != (model, contract.Maturity, tolerance))
        {
            _fitted = (model, contract.Maturity, tolerance);
            _integral.Fit(model, contract.Maturity, digital: false, FourierOutputs.Value, ToleranceShare * tolerance);
        }

        double forward = market.Forward(contract.Maturity),
            x = Math.Log(forward / contract.Strike),
            put = 0;
        _integral.Evaluate([x], new Span<double>(ref put));
        return market.Discount(contract.Maturity)
            * (contract.Strike * (put + _integral.Error(x)) + (contract.Type == OptionType.Call ? forward - contract.Strike : 0));
    }
}
