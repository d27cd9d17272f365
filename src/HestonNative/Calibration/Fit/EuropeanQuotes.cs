using HestonNative.Fourier;
using HestonNative.Models;
using HestonNative.Numerics.Dense;

namespace HestonNative.Calibration;

/// <summary>Prices quotes as Europeans on their forwards, by one Fourier integral for each maturity. A workspace for one thread.</summary>
internal sealed class EuropeanQuotes(IReadOnlyList<OptionQuote> quotes, ParameterLayout layout)
{
    private readonly FourierIntegral _integral = new();
    private readonly Expiry[] _expiries =
    [
        .. from place in Enumerable.Range(0, quotes.Count)
        group place by quotes[place].Contract.Maturity into places
        select new Expiry(
            places.Key,
            [.. places],
            [.. places.Select(place => quotes[place].LogMoneyness)],
            Math.Clamp(1e-4 * places.Min(place => quotes[place].Worth), 1e-13, 1e-8)
        ),
    ];

    private double[] _outputs = [];

    /// <summary>Each quote's time value, and a column with its derivatives in the slots of the layout, which the model must have.</summary>
    public (double[] TimeValues, DenseMatrix Gradients) Price(HestonModel model)
    {
        double[] timeValues = new double[quotes.Count];
        var gradients = new DenseMatrix(layout.Count, quotes.Count);
        foreach (Expiry expiry in _expiries)
        {
            _integral.Fit(model, expiry.Maturity, digital: false, FourierOutputs.GradientByPiece, expiry.Tolerance);
            int count = _integral.Count;
            _outputs = _outputs.Length < count * quotes.Count ? new double[count * quotes.Count] : _outputs;
            _integral.Evaluate(expiry.LogMoneyness, _outputs);
            int[] entries = [.. _integral.Slots.Select(layout.IndexOf)];
            for (int k = 0; k < expiry.Places.Length; k++)
            {
                ReadOnlySpan<double> found = _outputs.AsSpan(k * count, count);
                timeValues[expiry.Places[k]] = found[0] - Math.Max(1 - Math.Exp(expiry.LogMoneyness[k]), 0);
                for (int slot = 0; slot < entries.Length; slot++)
                {
                    gradients[entries[slot], expiry.Places[k]] = found[1 + slot];
                }
            }
        }

        return (timeValues, gradients);
    }

    private sealed record Expiry(double Maturity, int[] Places, double[] LogMoneyness, double Tolerance);
}
