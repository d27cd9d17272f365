using System.Numerics.Tensors;
using HestonNative.Fourier;
using HestonNative.Models;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Calibration;

/// <summary>
/// The quotes' weighted errors in implied volatility, and their gradients, by one Fourier integral per maturity. The time value of an American quote,
/// or of one with cash dividends, is modelled as an affine function of the European's and of the parameters. <see cref="AnchoredAt"/> gives the objective in
/// which it and its gradient are exact at one model. An objective never changes, but it is a workspace for one thread.
/// </summary>
internal sealed record VolObjective
{
    /// <summary>The least time value, per unit of strike, that the integral resolves well enough to give a volatility.</summary>
    public const double LeastTimeValue = 1e-12;

    // A move from a prior counts as this many times a change of its size.
    private const double PriorFactor = 2;

    private readonly FourierIntegral _integral = new();
    private readonly (double Maturity, int[] Quotes, double[] X, double Tolerance)[] _slices;
    private readonly double[] _target,
        _european,
        _values;

    // A row for each quote.
    private readonly double[] _europeanGradients;
    private readonly IReadOnlyList<OptionQuote> _quotes;

    public VolObjective(IReadOnlyList<OptionQuote> quotes, int laterPieces = 0, bool hasJumps = false)
    {
        int count = quotes.Count;
        Width = Parameters.Length(laterPieces, hasJumps);
        (_quotes, _european, _values) = (quotes, new double[count], new double[count * (1 + Width)]);
        _europeanGradients = new double[count * Width];
        Anchored = new(new double[Width], new double[count], [.. Enumerable.Repeat(1.0, count)], new double[count * Width]);
        _target = [.. quotes.Select(quote => quote.IsWorthless ? Volatility(quote, 0) : quote.ImpliedVolatility)];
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
                        Math.Clamp(1e-4 * slice.Min(i => quotes[i].Worth), 1e-13, 1e-8)
                    )
                ),
        ];
    }

    /// <summary>The number of errors: one for each quote, for each change of a parameter between pieces, and for each entry of a prior.</summary>
    public int Count => _quotes.Count + Changes + Prior.Length;

    /// <summary>The number of parameters.</summary>
    public int Width { get; }

    /// <summary>The error, in volatility, that a change of 1 in a parameter's coordinate counts as.</summary>
    public double ChangeWeight { get; init; }

    /// <summary>The parameters of an earlier fit, or none. A move from them is penalised as a change between pieces is, but more.</summary>
    public double[] Prior { get; init; } = [];

    private int Changes => Parameters.WithoutJumps(Width) - Parameters.Count;

    private int OfJumps => Width - Parameters.WithoutJumps(Width);

    private Anchor Anchored { get; init; }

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

    /// <summary>Writes the errors, and a row of derivatives for each of them.</summary>
    public void Evaluate(HestonModel model, Span<double> errors, Span<double> gradients)
    {
        (double[] point, double[] offsets, double[] slopes, double[] extraGradients) = Anchored;
        double[] moved = [.. Parameters.Of(model).Zip(point, (now, then) => now - then)];
        foreach ((double maturity, int[] members, double[] x, double tolerance) in _slices)
        {
            _integral.Fit(model, maturity, digital: false, FourierOutputs.GradientByPiece, tolerance);
            _integral.Evaluate(x, _values);
            for (int k = 0; k < members.Length; k++)
            {
                int i = members[k];
                _european[i] = _values[k * _integral.Count] - Math.Max(1 - Math.Exp(x[k]), 0);
                Span<double> found = _values.AsSpan(k * _integral.Count + 1, _integral.Count - 1);
                found[..^OfJumps].CopyTo(Row(_europeanGradients, i));
                found[^OfJumps..].CopyTo(Row(_europeanGradients, i)[^OfJumps..]);
                double timeValue = offsets[i] + slopes[i] * _european[i] + TensorPrimitives.Dot(Row(extraGradients, i), moved),
                    volatility = Volatility(_quotes[i], timeValue),
                    root = Math.Sqrt(maturity);
                double scale =
                    timeValue > LeastTimeValue ? 1 / Math.Max(root * BlackScholes.Vega(x[k], volatility * root), 1e-14) : 0;
                double weight = Math.Sqrt(_quotes[i].Weight);
                errors[i] = weight * (volatility - _target[i]);
                for (int p = 0; p < Width; p++)
                {
                    gradients[i * Width + p] =
                        weight * scale * (slopes[i] * Row(_europeanGradients, i)[p] + Row(extraGradients, i)[p]);
                }
            }
        }

        WriteChanges(Parameters.Of(model), errors.Slice(_quotes.Count, Changes), gradients[(_quotes.Count * Width)..]);
        WriteMoves(Parameters.Of(model), errors[^Prior.Length..], gradients[^(Prior.Length * Width)..]);
    }

    /// <summary>The same penalties on other quotes, none of which takes the PDE.</summary>
    public VolObjective For(IReadOnlyList<OptionQuote> quotes) =>
        new(quotes, Changes / Parameters.PerPiece, OfJumps > 0) { ChangeWeight = ChangeWeight, Prior = Prior };

    public double[] Errors(HestonModel model)
    {
        double[] errors = new double[Count];
        Evaluate(model, errors, new double[Count * Width]);
        return errors;
    }

    /// <summary>The objective in which those quotes take these prices at a model. Their Greeks or risk, if present, set how they move.</summary>
    public VolObjective AnchoredAt(HestonModel model, IReadOnlyList<PriceResult> prices)
    {
        Errors(model);
        var anchor = new Anchor(Parameters.Of(model), [.. Anchored.Offsets], [.. Anchored.Slopes], [.. Anchored.ExtraGradients]);
        for (int i = 0; i < _quotes.Count; i++)
        {
            if (_quotes[i].IsPathDependent)
            {
                if (
                    prices[i].Greeks is { } greeks
                    && prices[i].Price > 1e-3 * _quotes[i].Unit
                    && Row(_europeanGradients, i)[0] > 0
                )
                {
                    MatchGradient(anchor, i, greeks.Vega / (2 * Math.Sqrt(model.V0)), prices[i].Risk);
                }

                anchor.Offsets[i] = _quotes[i].TimeValue(prices[i].Price) - anchor.Slopes[i] * _european[i];
            }
        }

        return this with
        {
            Anchored = anchor,
        };
    }

    private Span<double> Row(double[] gradients, int quote) => gradients.AsSpan(quote * Width, Width);

    private double Scale(double[] values, int entry) => Parameters.Scale(Parameters.Kind(entry, Width), values[entry]);

    private double Coordinate(double[] values, int entry) => Parameters.Coordinate(Parameters.Kind(entry, Width), values[entry]);

    private void WriteChanges(double[] values, Span<double> errors, Span<double> gradients)
    {
        gradients.Clear();
        for (int row = 0; row < errors.Length; row++)
        {
            // Only a fixed parameter can be zero, and it does not change.
            (int before, int after) = (1 + row, 1 + row + Parameters.PerPiece);
            if (Scale(values, after) != 0)
            {
                errors[row] = ChangeWeight * (Coordinate(values, after) - Coordinate(values, before));
                gradients[row * Width + after] = ChangeWeight / Scale(values, after);
                gradients[row * Width + before] = -ChangeWeight / Scale(values, before);
            }
        }
    }

    private void WriteMoves(double[] values, Span<double> errors, Span<double> gradients)
    {
        for (int p = 0; p < errors.Length; p++)
        {
            double weight = Scale(values, p) * Scale(Prior, p) == 0 ? 0 : PriorFactor * ChangeWeight;
            errors[p] = weight == 0 ? 0 : weight * (Coordinate(values, p) - Coordinate(Prior, p));
            gradients[p * Width + p] = weight == 0 ? 0 : weight / Scale(values, p);
        }
    }

    /// <summary>Near the exercise boundary an American moves far less than its European. Risk is by piece only for a single one.</summary>
    private void MatchGradient(Anchor anchor, int quote, double byV0, Risk? risk)
    {
        Span<double> european = Row(_europeanGradients, quote);
        double unit = _quotes[quote].Unit;
        anchor.Slopes[quote] = Math.Clamp(double.IsFinite(byV0) ? byV0 / unit / european[0] : 1, 0.1, 2);
        if (risk is not null && Width == Parameters.Count)
        {
            ReadOnlySpan<double> american = [risk.ByV0, risk.ByKappa, risk.ByTheta, risk.BySigma, risk.ByRho];
            SmallKernels.Combine(1 / unit, american, -anchor.Slopes[quote], european, Row(anchor.ExtraGradients, quote));
        }
    }

    /// <summary>A quote's time value is its offset + its slope × the European's + its extra gradient · (the parameters − the point).</summary>
    private sealed record Anchor(double[] Point, double[] Offsets, double[] Slopes, double[] ExtraGradients);
}
