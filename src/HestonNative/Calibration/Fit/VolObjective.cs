using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Dense;

namespace HestonNative.Calibration;

/// <summary>An objective's errors at one model, each with a column of derivatives in the slots of its layout.</summary>
internal sealed record Misfit(double[] Errors, DenseMatrix Gradients);

/// <summary>
/// The quotes' weighted errors in implied volatility, and then some penalties. An objective never changes, but it is a workspace for
/// one thread.
/// </summary>
internal sealed record VolObjective
{
    /// <summary>The least time value, per unit of strike, that the integral resolves well enough to give a volatility.</summary>
    public const double LeastTimeValue = 1e-12;

    // A move from a prior counts as this many times a change of its size.
    private const double PriorFactor = 2;

    // A v0 that is a factor of e beyond its limits counts as this error in every quote.
    private const double ShortEndStiffness = 0.05;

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
        First = Enumerable.Range(0, quotes.Count).MinBy(i => (quotes[i].Contract.Maturity, Math.Abs(quotes[i].LogMoneyness)));
        Premiums = [.. quotes.Select(_ => PremiumModel.None)];
    }

    public ParameterLayout Layout { get; }

    /// <summary>The number of errors: one for each quote, each change of a parameter between pieces, each entry of a prior, and the short end.</summary>
    public int Count => _quotes.Count + _laterSlots.Length + Prior.Length + 1;

    /// <summary>The error, in volatility, that a change of 1 in a parameter's coordinate counts as.</summary>
    public double ChangeWeight { get; init; }

    /// <summary>An earlier fit's values in the layout, or none. A move from them is penalised as a change between pieces is, but more.</summary>
    public double[] Prior { get; init; } = [];

    /// <summary>How each quote's time value follows from its European's.</summary>
    public PremiumModel[] Premiums { get; init; }

    /// <summary>The least and the most that √v0 should be, as shares of the first expiry's volatility at the money; null for no limit.</summary>
    public (double Least, double Most)? ShortEnd { get; init; }

    /// <summary>The place of the first expiry's quote that is nearest the money.</summary>
    public int First { get; private init; }

    public double FirstVolatility => _quotes[First].ImpliedVolatility;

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

        WriteShortEnd(misfit, row, model);
        return misfit;
    }

    /// <summary>The same penalties on the quotes once they have moved, none of which takes the PDE.</summary>
    public VolObjective For(IReadOnlyList<OptionQuote> quotes) =>
        new(quotes, Layout)
        {
            ChangeWeight = ChangeWeight,
            Prior = Prior,
            ShortEnd = ShortEnd,
            First = First,
        };

    /// <summary>The objective in which the quotes that take the PDE have these prices at a model.</summary>
    public VolObjective AnchoredAt(HestonModel model, IReadOnlyList<PriceResult> prices)
    {
        double[] european = _europeans.Price(model).TimeValues;
        PremiumModel Anchored(OptionQuote quote, int i) =>
            quote.IsPathDependent ? Premiums[i].Through(european[i], quote.TimeValue(prices[i].Price)) : Premiums[i];
        return this with { Premiums = [.. _quotes.Select(Anchored)] };
    }

    private void WriteQuotes(HestonModel model, Misfit misfit)
    {
        (double[] european, DenseMatrix gradients) = _europeans.Price(model);
        for (int i = 0; i < _quotes.Count; i++)
        {
            OptionQuote quote = _quotes[i];
            double timeValue = Premiums[i].TimeValue(european[i]),
                volatility = Volatility(quote, timeValue),
                root = Math.Sqrt(quote.Contract.Maturity),
                vega = Math.Max(root * BlackScholes.Vega(quote.LogMoneyness, volatility * root), 1e-14),
                weight = Math.Sqrt(quote.Weight),
                scale = timeValue > LeastTimeValue ? weight / vega : 0;
            misfit.Errors[i] = weight * (volatility - _targets[i]);
            TensorPrimitives.Multiply(gradients.Column(i), scale * Premiums[i].Slope, misfit.Gradients.Column(i));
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

    private void WriteShortEnd(Misfit misfit, int row, HestonModel model)
    {
        if (ShortEnd is not var (least, most))
        {
            return;
        }

        double first = FirstVolatility,
            allowed = Math.Clamp(model.V0, Math.Pow(least * first, 2), Math.Pow(most * first, 2)),
            stiffness = ShortEndStiffness * Math.Sqrt(_quotes.Count);
        if (allowed != model.V0)
        {
            misfit.Errors[row] = -stiffness * Parameter.V0.ToCoordinate(allowed);
            AddCoordinate(misfit, row, new(Parameter.V0), model, stiffness);
        }
    }
}
