using HestonNative.Models;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;
using Point = (double Strike, double Volatility);

namespace HestonNative.Calibration;

/// <summary>One expiry's quotes by delta, whose butterflies are each the one volatility that prices a strangle.</summary>
internal sealed class StrangleSmile(DeltaSmile smile, Point atTheMoney, Wing[] wings)
{
    // In volatility.
    private const double Accuracy = 1e-9;

    /// <summary>The points of the smile. Until they are solved for, each market butterfly stands for the smile's own.</summary>
    public Point[] Points { get; private set; } = smile.Points(atTheMoney, wings);

    public bool IsSolved { get; private set; }

    public IEnumerable<OptionQuote> Quotes => Points.Select(AsQuote);

    /// <summary>Moves the points so that the smile through them reprices the strangles, and returns the largest move.</summary>
    public double Solve(HestonModel shape)
    {
        Point[] With(double[] butterflies) =>
            smile.Points(atTheMoney, [.. wings.Zip(butterflies, (wing, own) => wing with { Butterfly = own })]);
        double[] start =
        [
            .. wings.Select((_, i) => (Points[2 * i + 1].Volatility + Points[2 * i + 2].Volatility) / 2 - atTheMoney.Volatility),
        ];
        Point[] before = Points;
        try
        {
            IsSolved = Broyden.TryFindRootWithJacobianStep(
                butterflies => Misses(With(butterflies), shape),
                start,
                Accuracy,
                50,
                1e-4,
                out double[] root
            );
            Points = IsSolved ? With(root) : Points;
        }
        catch (ArgumentException)
        {
            // The search reached a volatility that no strike has.
            IsSolved = false;
        }

        return Points.Zip(before, (now, then) => Math.Abs(now.Volatility - then.Volatility)).Max();
    }

    private OptionQuote AsQuote(Point point) =>
        OptionQuote.FromImpliedVolatility(
            new(OptionType.Call, point.Strike, smile.Maturity),
            new(smile.Forward),
            point.Volatility
        );

    /// <summary>By how much volatility each strangle is overpriced. Between its points, the smile is the model's less a spline of its errors.</summary>
    private double[] Misses(Point[] points, HestonModel shape)
    {
        OptionQuote[] legs =
        [
            .. from wing in wings
            from side in (int[])[-1, 1]
            let volatility = atTheMoney.Volatility + wing.Butterfly
            select AsQuote((smile.Strike(side * wing.Delta, volatility), volatility)),
        ];
        double[] errors = new VolObjective([.. points.Select(AsQuote), .. legs], ParameterLayout.Plain).Evaluate(shape).Errors,
            places = Array.ConvertAll(points, point => Math.Log(point.Strike));
        var spline = CubicSpline.InterpolateNatural(places, errors[..points.Length]);
        double Excess(OptionQuote leg, int i)
        {
            double own =
                leg.ImpliedVolatility
                + errors[points.Length + i]
                - spline.Interpolate(Math.Clamp(Math.Log(leg.Contract.Strike), places.Min(), places.Max()));
            return leg.Unit * (BlackScholes.TimeValue(leg.LogMoneyness, own * Math.Sqrt(smile.Maturity)) - leg.Worth);
        }

        return [.. legs.Select(Excess).Chunk(2).Zip(legs.Chunk(2), (excess, pair) => excess.Sum() / pair.Sum(leg => leg.Vega))];
    }
}

/// <summary>
/// Finds the smiles of market strangles. Their strikes lie between a smile's points, so they need its shape, which a quick fit
/// gives. Fit and points are improved in turn; where Heston's model is exact, it then prices the strangles themselves.
/// </summary>
internal static class MarketStrangles
{
    private const int MostRounds = 20;

    // In volatility.
    private const double Settled = 1e-7;

    /// <summary>The quotes with their points moved. Those of an expiry that has no such smile lose their volatility.</summary>
    public static ListedQuote[] Resolve(ListedQuote[] quotes, Action<string> warn, CancellationToken cancellation)
    {
        StrangleSmile[] smiles = [.. quotes.Select(quote => quote.Strangle?.Smile).OfType<StrangleSmile>().Distinct()];
        LeastSquaresFit? fit = null;
        for (int round = 0; smiles.Length > 0 && round < MostRounds; round++)
        {
            OptionQuote[] points = [.. smiles.SelectMany(smile => smile.Quotes)];
            var fitter = new FourierFitter(new(), points, [], cancellation);
            HestonModel shape = (
                fit = fit is null ? fitter.FitAfresh() : fitter.Refit(fit, new(points, ParameterLayout.Plain))
            ).Model;
            if (smiles.Max(smile => smile.Solve(shape)) < Settled)
            {
                break;
            }
        }

        foreach (
            double maturity in quotes
                .Where(quote => quote.Strangle?.Smile.IsSolved == false)
                .Select(quote => quote.Maturity)
                .Distinct()
        )
        {
            warn(
                FormattableString.Invariant(
                    $"no smile was found that reprices the strangles at {maturity:G3} years, so they were left out"
                )
            );
        }

        return Array.ConvertAll(
            quotes,
            quote =>
                quote.Strangle is var (smile, i)
                    ? quote with
                    {
                        Strike = smile.Points[i].Strike,
                        Volatility = smile.IsSolved ? smile.Points[i].Volatility : null,
                    }
                    : quote
        );
    }
}
