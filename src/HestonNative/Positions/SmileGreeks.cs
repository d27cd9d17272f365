using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>
/// What a model that follows the spot adds to delta and gamma. With D(h) the value at S + h in the moved model less that in today's,
/// those are (D(h) − D(−h)) / 2h and (D(h) + D(−h)) / h². Each D is taken on one mesh at one point, so the mesh's own error cancels.
/// </summary>
internal sealed class SmileGreeks
{
    private readonly Range? _rows;
    private readonly double _step;

    /// <param name="request">The book's last trade.</param>
    /// <param name="hasFit">Whether its model is the one that has the quotes.</param>
    /// <param name="steps">Those of <see cref="MovedModels.Steps"/>, or none.</param>
    /// <param name="rows">The book that gains their rows.</param>
    public SmileGreeks(PricingRequest request, bool hasFit, Move[] steps, RepricedRows rows)
    {
        try
        {
            PricingRequest[] moved =
            [
                .. steps.Select(step => step.Apply(Move.Start(request), hasFit).Request).Where(one => one.Model != request.Model),
            ];
            _step = moved is [] ? 1 : moved[0].Market.Spot - request.Market.Spot;
            _rows = rows.Add([.. moved.Select(one => one with { Model = request.Model }), .. moved], Repricing.Rough);
        }
        catch (InvalidInputException)
        {
            // Its model cannot follow the spot, and its row will say so.
        }
    }

    /// <summary>Null if it is not known.</summary>
    public (double Delta, double Gamma)? Added(RepricedRows rows)
    {
        if (_rows is not { } range || range.Start.Equals(range.End))
        {
            return _rows is null ? null : (0, 0);
        }

        if (rows.AllPriced(range) is not [var up, var down, var movedUp, var movedDown])
        {
            return null;
        }

        (double above, double below) = (movedUp.Price - up.Price, movedDown.Price - down.Price);
        return ((above - below) / (2 * _step), (above + below) / (_step * _step));
    }
}
