namespace HestonNative.Calibration;

/// <summary>
/// A quote's time value as an affine function of its European's on the same forward. It lets the Fourier integral stand in for the
/// PDE where there is early exercise or a cash dividend.
/// </summary>
/// <param name="Offset">Per unit of strike.</param>
/// <param name="Slope">Near the exercise boundary an American moves far less than its European.</param>
internal readonly record struct PremiumModel(double Offset, double Slope)
{
    private const double LeastSlope = 0.1,
        MostSlope = 2;

    /// <summary>That of a European without cash dividends.</summary>
    public static PremiumModel None => new(0, 1);

    /// <summary>The function that is right, with its slope, under the flat volatility that gives the quote's price.</summary>
    public static PremiumModel Of(OptionQuote quote)
    {
        if (!quote.IsPathDependent)
        {
            return None;
        }

        if (FlatVolatility.Rough.Implied(quote, quote.Price) is not { } flat)
        {
            // One that is as good as exercised does not move with the parameters.
            return quote.IsInTheMoney && quote.Contract.Exercise.Style == ExerciseStyle.American
                ? new(quote.Worth, Slope: 0)
                : None;
        }

        OptionQuote european = quote.AsEuropean(flat.Volatility);
        return new PremiumModel(0, Math.Clamp(flat.Vega / european.Vega, LeastSlope, MostSlope)).Through(
            european.Worth,
            quote.Worth
        );
    }

    public double TimeValue(double european) => Offset + Slope * european;

    /// <summary>The function with this slope that takes one time value to another.</summary>
    public PremiumModel Through(double european, double timeValue) => this with { Offset = timeValue - Slope * european };
}
