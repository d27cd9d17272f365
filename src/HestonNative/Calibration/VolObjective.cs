using HestonNative.Models;
using HestonNative.Pricing.Fourier;

namespace HestonNative.Calibration;

/// <summary>
/// The quotes' errors in implied volatility, and their gradients, by one Fourier integral per maturity. An American quote's time
/// value is modelled as an affine function of the European's, which <see cref="Anchor"/> makes exact at one model.
/// </summary>
internal sealed class VolObjective
{
    /// <summary>The least time value, per unit of strike, that the integral resolves well enough to give a volatility.</summary>
    public const double LeastTimeValue = 1e-12;

    private const int Outputs = (int)FourierOutputs.Gradient;

    private readonly FourierIntegral _integral = new();
    private readonly (double Maturity, int[] Quotes, double[] X, double Tolerance)[] _slices;
    private readonly double[] _target,
        _offset,
        _slope,
        _european,
        _values;
    private readonly IReadOnlyList<OptionQuote> _quotes;

    public VolObjective(IReadOnlyList<OptionQuote> quotes)
    {
        int count = quotes.Count;
        (_quotes, _offset, _slope, _european, _values) = (
            quotes,
            new double[count],
            new double[count],
            new double[count],
            new double[count * Outputs]
        );
        Array.Fill(_slope, 1);
        double[] worth =
        [
            .. quotes.Select(quote =>
                BlackScholes.TimeValue(quote.LogMoneyness, quote.ImpliedVolatility * Math.Sqrt(quote.Contract.Maturity))
            ),
        ];
        _target = [.. quotes.Select((quote, i) => worth[i] < LeastTimeValue ? Volatility(quote, 0) : quote.ImpliedVolatility)];
        Unresolved = worth.Count(value => value < LeastTimeValue);
        _slices =
        [
            .. Enumerable
                .Range(0, count)
                .GroupBy(i => quotes[i].Contract.Maturity)
                .Select(slice =>
                    (
                        slice.Key,
                        slice.ToArray(),
                        slice.Select(i => quotes[i].LogMoneyness).ToArray(),
                        Math.Clamp(1e-4 * slice.Min(i => worth[i]), 1e-13, 1e-8)
                    )
                ),
        ];
    }

    public int Count => _quotes.Count;

    /// <summary>How many quotes are worth too little to take part in the fit.</summary>
    public int Unresolved { get; }

    /// <summary>The implied volatility of a time value, which is first moved into the range that has one.</summary>
    public static double Volatility(OptionQuote quote, double timeValue)
    {
        double x = quote.LogMoneyness,
            root = Math.Sqrt(quote.Contract.Maturity),
            most = Math.Min(1, Math.Exp(x)) * (1 - 1e-9);
        return BlackScholes.ImpliedDeviation(
                x,
                Math.Min(Math.Max(timeValue, LeastTimeValue), most),
                quote.ImpliedVolatility * root
            ) / root
            ?? 0;
    }

    /// <summary>Writes the errors, and five derivatives for each of them.</summary>
    public void Evaluate(HestonModel model, Span<double> errors, Span<double> gradients)
    {
        // The gradient's formulas divide by σ.
        model = model.Sigma > 1e-6 ? model : model with { Sigma = 1e-6 };
        foreach ((double maturity, int[] members, double[] x, double tolerance) in _slices)
        {
            _integral.Fit(model, maturity, digital: false, FourierOutputs.Gradient, tolerance);
            _integral.Evaluate(x, _values);
            for (int k = 0; k < members.Length; k++)
            {
                int i = members[k];
                _european[i] = _values[k * Outputs] - Math.Max(1 - Math.Exp(x[k]), 0);
                double timeValue = _offset[i] + _slope[i] * _european[i],
                    volatility = Volatility(_quotes[i], timeValue),
                    root = Math.Sqrt(maturity);
                double scale =
                    timeValue > LeastTimeValue
                        ? _slope[i] / Math.Max(root * BlackScholes.Vega(x[k], volatility * root), 1e-14)
                        : 0;
                errors[i] = volatility - _target[i];
                for (int p = 0; p < Parameters.Count; p++)
                {
                    gradients[i * Parameters.Count + p] = scale * _values[k * Outputs + 1 + p];
                }
            }
        }
    }

    /// <summary>Makes the American quotes take these prices at a model. Greeks, if present, also set how their prices move.</summary>
    public void Anchor(HestonModel model, IReadOnlyList<PriceResult> prices, IReadOnlyList<PriceResult>? europeans)
    {
        Evaluate(model, new double[Count], new double[Count * Parameters.Count]);
        for (int i = 0; i < Count; i++)
        {
            if (_quotes[i].Contract.Exercise.Style == ExerciseStyle.American)
            {
                // Near the exercise boundary an American moves far less than its European.
                if (
                    europeans?[i].Greeks is { Vega: > 0 } european
                    && prices[i].Greeks is { } american
                    && prices[i].Price > 1e-3 * _quotes[i].Unit
                )
                {
                    _slope[i] = Math.Clamp(american.Vega / european.Vega, 0.1, 2);
                }

                _offset[i] = _quotes[i].TimeValue(prices[i].Price) - _slope[i] * _european[i];
            }
        }
    }
}
