using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Calibration;

/// <summary>An objective's errors at one model, each with a column of derivatives in the slots of its layout.</summary>
internal sealed record Misfit(double[] Errors, DenseMatrix Gradients);

/// <summary>
/// The quotes' weighted errors in implied volatility, and then some penalties. The time value of an American quote, or of one with
/// cash dividends, is modelled as an affine function of the European's. <see cref="AnchoredAt"/> gives the objective in which it is
/// exact at one model. An objective never changes, but it is a workspace for one thread.
/// </summary>
internal sealed record VolObjective
{
    /// <summary>The least time value, per unit of strike, that the integral resolves well enough to give a volatility.</summary>
    public const double LeastTimeValue = 1e-12;

    // A move from a prior counts as this many times a change of its size.
    private const double PriorFactor = 2;

    private readonly IReadOnlyList<OptionQuote> _quotes;
    private readonly EuropeanQuotes _europeans;
    private readonly double[] _targets;
    private readonly Slot[] _laterSlots;

    public VolObjective(IReadOnlyList<OptionQuote> quotes, ParameterLayout layout)
    {
        _quotes = quotes;
        _europeans = new(quotes, layout);
        _targets = [.. quotes.Select(quote => quote.IsWorthless ? Volatility(quote, 0) : quote.ImpliedVolatility)];
        _laterSlots = [.. layout.Slots.Where(slot => slot.Piece > 0)];
        Layout = layout;
        Anchored = new(new double[layout.Count], new double[quotes.Count], [.. quotes.Select(_ => 1.0)], new(layout.Count, quotes.Count));
    }

    public ParameterLayout Layout { get; }

    /// <summary>The number of errors: one for each quote, for each change of a parameter between pieces, and for each entry of a prior.</summary>
    public int Count => _quotes.Count + _laterSlots.Length + Prior.Length;

    /// <summary>The error, in volatility, that a change of 1 in a parameter's coordinate counts as.</summary>
    public double ChangeWeight { get; init; }

    /// <summary>An earlier fit's values in the layout, or none. A move from them is penalised as a change between pieces is, but more.</summary>
    public double[] Prior { get; init; } = [];

    private Anchor Anchored { get; init; }

    /// <summary>The implied volatility of a time value, which is first moved into the range that has one.</summary>
    public static double Volatility(OptionQuote quote, double timeValue)
    {
        double x = quote.LogMoneyness,
            root = Math.Sqrt(quote.Contract.Maturity),
            most = Math.Min(1, Math.Exp(x)) * (1 - 1e-9),
            possible = Math.Min(Math.Max(timeValue, LeastTimeValue), most);
        return BlackScholes.ImpliedDeviation(x, possible, guess: quote.Deviation) / root ?? 0;
    }

    /// <param name="model">One with the objective's layout.</param>
    public Misfit Evaluate(HestonModel model)
    {
        var misfit = new Misfit(new double[Count], new(Layout.Count, Count));
        WriteQuotes(model, misfit);
        int row = _quotes.Count;
        foreach (Slot slot in _laterSlots)
        {
            AddCoordinate(misfit, row, slot, model, ChangeWeight);
            AddCoordinate(misfit, row++, slot with { Piece = slot.Piece - 1 }, model, -ChangeWeight);
        }

        foreach ((Slot slot, double prior) in Layout.Slots.Zip(Prior))
        {
            WriteMove(misfit, row++, slot, model, prior);
        }

        return misfit;
    }

    /// <summary>The same penalties on other quotes, none of which takes the PDE.</summary>
    public VolObjective For(IReadOnlyList<OptionQuote> quotes) => new(quotes, Layout) { ChangeWeight = ChangeWeight, Prior = Prior };

    /// <summary>The objective in which those quotes take these prices at a model. Their Greeks or risk, if present, set how they move.</summary>
    public VolObjective AnchoredAt(HestonModel model, IReadOnlyList<PriceResult> prices)
    {
        (double[] european, DenseMatrix gradients) = _europeans.Price(model);
        var anchor = new Anchor(Layout.ValuesOf(model), [.. Anchored.Offsets], [.. Anchored.Slopes], Anchored.Extra.Slice(0, _quotes.Count));
        for (int i = 0; i < _quotes.Count; i++)
        {
            if (_quotes[i].IsPathDependent)
            {
                if (prices[i].Greeks is not null && prices[i].Price > 1e-3 * _quotes[i].Unit)
                {
                    MatchGradient(anchor, i, prices[i], gradients.Column(i), model);
                }

                anchor.Offsets[i] = _quotes[i].TimeValue(prices[i].Price) - anchor.Slopes[i] * european[i];
            }
        }

        return this with
        {
            Anchored = anchor,
        };
    }

    private void WriteQuotes(HestonModel model, Misfit misfit)
    {
        (double[] european, DenseMatrix gradients) = _europeans.Price(model);
        double[] moved = [.. Layout.ValuesOf(model).Zip(Anchored.Point, (now, then) => now - then)];
        for (int i = 0; i < _quotes.Count; i++)
        {
            OptionQuote quote = _quotes[i];
            double timeValue = Anchored.Offsets[i] + Anchored.Slopes[i] * european[i] + TensorPrimitives.Dot<double>(Anchored.Extra.Column(i), moved),
                volatility = Volatility(quote, timeValue),
                root = Math.Sqrt(quote.Contract.Maturity),
                vega = Math.Max(root * BlackScholes.Vega(quote.LogMoneyness, volatility * root), 1e-14),
                weight = Math.Sqrt(quote.Weight),
                scale = timeValue > LeastTimeValue ? weight / vega : 0;
            misfit.Errors[i] = weight * (volatility - _targets[i]);
            SmallKernels.Combine(scale * Anchored.Slopes[i], gradients.Column(i), scale, Anchored.Extra.Column(i), misfit.Gradients.Column(i));
        }
    }

    /// <summary>Adds a multiple of a parameter's coordinate to an error. Only a fixed parameter can be zero, and it does not change.</summary>
    private void AddCoordinate(Misfit misfit, int row, Slot slot, HestonModel model, double factor)
    {
        double value = slot.In(model);
        if (slot.Parameter.ByCoordinate(value) != 0)
        {
            misfit.Errors[row] += factor * slot.Parameter.ToCoordinate(value);
            misfit.Gradients[Layout.IndexOf(slot), row] += factor / slot.Parameter.ByCoordinate(value);
        }
    }

    private void WriteMove(Misfit misfit, int row, Slot slot, HestonModel model, double prior)
    {
        if (slot.Parameter.ByCoordinate(prior) * slot.Parameter.ByCoordinate(slot.In(model)) != 0)
        {
            misfit.Errors[row] = -PriorFactor * ChangeWeight * slot.Parameter.ToCoordinate(prior);
            AddCoordinate(misfit, row, slot, model, PriorFactor * ChangeWeight);
        }
    }

    /// <summary>Near the exercise boundary an American moves far less than its European. Risk is by piece only for a single one.</summary>
    private void MatchGradient(Anchor anchor, int quote, PriceResult price, ReadOnlySpan<double> european, HestonModel model)
    {
        double unit = _quotes[quote].Unit,
            slope = price.Greeks!.Value.Vega / (2 * Math.Sqrt(model.V0)) / unit / european[Layout.IndexOf(new(Parameter.V0))];
        anchor.Slopes[quote] = double.IsFinite(slope) ? Math.Clamp(slope, 0.1, 2) : 1;
        if (price.Risk is not null && Layout is { Times.Count: 0, HasJumps: false })
        {
            double[] american = [.. Layout.Slots.Select(slot => price.Of(slot.Parameter.Sensitivity) ?? 0)];
            SmallKernels.Combine(1 / unit, american, -anchor.Slopes[quote], european, anchor.Extra.Column(quote));
        }
    }

    /// <summary>A quote's time value is its offset + its slope × the European's + its extra gradient · (the parameters − the point).</summary>
    private sealed record Anchor(double[] Point, double[] Offsets, double[] Slopes, DenseMatrix Extra);
}
