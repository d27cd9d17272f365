using HestonNative.Pricing;

namespace HestonNative.Positions;

/// <summary>Trades, each followed by its moved markets, that are priced as one book.</summary>
internal sealed class RepricedRows(HestonPricer pricer, CancellationToken cancellation)
{
    private readonly List<RepricedRow> _rows = [];
    private PriceResult[] _prices = [];

    public PriceResult this[int row] => _prices[row];

    /// <summary>Returns the row's place.</summary>
    public int Add(in PricingRequest request, Repricing repricing)
    {
        _rows.Add(new(request, repricing));
        return _rows.Count - 1;
    }

    public Range Add(IEnumerable<PricingRequest> requests, Repricing repricing)
    {
        int first = _rows.Count;
        _rows.AddRange(requests.Select(request => new RepricedRow(request, repricing)));
        return first.._rows.Count;
    }

    /// <summary>Whether a row's price has its tolerance, whatever its Greeks do.</summary>
    public bool HasTolerance(int row) => _prices[row].ErrorEstimate <= pricer.Tolerance;

    /// <summary>The prices of some rows, or none if one of them has none.</summary>
    public PriceResult[] AllPriced(Range rows) =>
        _prices[rows] is var prices && Array.TrueForAll(prices, price => price.Status != PriceStatus.Error) ? prices : [];

    /// <summary>Spots that lie far apart can be too much for one mesh. The rows that then miss the tolerance are priced again alone.</summary>
    public void Price(bool withDerivatives)
    {
        _prices = pricer.Reprice(_rows, withDerivatives, cancellation);
        foreach (bool areTrades in (ReadOnlySpan<bool>)[true, false])
        {
            int[] missed = [.. Enumerable.Range(0, _rows.Count).Where(row => IsMissed(row) && areTrades == IsTrade(row))];
            RepricedRow[] alone = Array.ConvertAll(missed, row => _rows[row] with { Repricing = Repricing.None });
            foreach (
                (int row, PriceResult price) in missed.Zip(pricer.Reprice(alone, withDerivatives && areTrades, cancellation))
            )
            {
                _prices[row] =
                    price.Status == PriceStatus.Ok || price.ErrorEstimate < _prices[row].ErrorEstimate ? price : _prices[row];
            }
        }
    }

    private bool IsTrade(int row) => _rows[row].Repricing == Repricing.None;

    /// <summary>A trade with no moved market has been priced alone already.</summary>
    private bool IsMissed(int row) =>
        _prices[row].Status == PriceStatus.Inexact && !(IsTrade(row) && (row + 1 == _rows.Count || IsTrade(row + 1)));
}
