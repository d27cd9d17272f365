using HestonNative.Numerics.Dense;

namespace HestonNative.Calibration;

/// <summary>
/// What is believed of z = log L at a slice's knots before its quotes are seen. A departure of the usual size counts as
/// much as the quotes' noise does in each of their knots.
/// </summary>
internal sealed class SlicePenalty
{
    // A second difference of z, over the usual one.
    private const double OfBend = 0.6;

    // The shape's change from the anchor counts this much beside a bend: among the strikes, and where there are none.
    private const double OfChange = 0.3,
        OfUnquotedChange = 5;

    // A knot that is this far below or above the guess is a usual departure, and one twice as far eight times as much. A large L is
    // the more usual, since it is needed wherever the variance is small.
    private const double UsualFall = 0.7,
        UsualRise = 1.3;

    private readonly SlicePlan _plan;
    private readonly double[] _guess,
        _anchor;
    private readonly double _weight;

    /// <param name="plan">The knots.</param>
    /// <param name="guess">The z that the smile's skew alone suggests.</param>
    /// <param name="anchor">The z whose shape the fit keeps near.</param>
    public SlicePenalty(SlicePlan plan, double[] guess, double[] anchor)
    {
        _plan = plan;
        _guess = guess;
        _anchor = anchor;
        _weight = Math.Sqrt((double)plan.Smile.Quotes.Length / plan.IsQuoted.Count(isQuoted => isQuoted));
    }

    /// <summary>The bends of z, the changes of its shape, and its excursions.</summary>
    /// <param name="z">One for each knot.</param>
    /// <param name="misfitNoise">The noise, or the error that is left if that is more. Quotes that cannot be matched so give way.</param>
    public Misfit At(double[] z, double misfitNoise)
    {
        int knots = z.Length,
            bends = Math.Max(knots - 2, 0);
        var misfit = new Misfit(new double[bends + 2 * knots], new(knots, bends + 2 * knots));
        (double[] errors, DenseMatrix gradients) = misfit;
        double ofBend = OfBend * _weight * _plan.Noise,
            ofExcursion = _weight * misfitNoise;
        for (int k = 0; k < bends; k++)
        {
            errors[k] = ofBend * (z[k] - 2 * z[k + 1] + z[k + 2]);
            ReadOnlySpan<double> secondDifference = [ofBend, -2 * ofBend, ofBend];
            secondDifference.CopyTo(gradients.Column(k)[k..]);
        }

        double level = z.Average() - _anchor.Average();
        for (int k = 0; k < knots; k++)
        {
            double share = ofBend * (_plan.IsQuoted[k] ? OfChange : OfUnquotedChange),
                usual = z[k] < _guess[k] ? UsualFall : UsualRise,
                excursion = (z[k] - _guess[k]) / usual;
            errors[bends + k] = share * (z[k] - _anchor[k] - level);
            gradients.Column(bends + k).Fill(-share / knots);
            gradients[k, bends + k] += share;
            errors[bends + knots + k] = ofExcursion * excursion * excursion * excursion;
            gradients[k, bends + knots + k] = 3 * ofExcursion * excursion * excursion / usual;
        }

        return misfit;
    }

    /// <summary>The same with a function of x added to its anchor.</summary>
    public SlicePenalty WithAnchorRaised(Func<double, double> rise) =>
        new(_plan, _guess, [.. _anchor.Zip(_plan.Knots, (z, x) => z + rise(x))]);
}
