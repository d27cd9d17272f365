using HestonNative.Calibration;

namespace HestonNative.Positions;

/// <summary>Turns scenarios into moves. The model is fitted again once for each distinct move of the quotes, when that is first needed.</summary>
/// <param name="response">That of the fit, if it has quotes.</param>
/// <param name="smile">What stays fixed as the spot moves.</param>
internal sealed class MovedModels(FitResponse? response, SmileDynamics smile)
{
    // The step in the spot for gamma. The gamma of a leverage can double within a per cent.
    private const double GammaStep = 0.002;

    private readonly Dictionary<Scenario, Lazy<MovedFit>> _refits = [];

    /// <summary>A small step of the spot to each side, unless the model stays as it is.</summary>
    public Move[] Steps => smile == SmileDynamics.Model ? [] : [Step(GammaStep), Step(-GammaStep)];

    public Move Of(Scenario scenario)
    {
        var ofQuotes = new Scenario("")
        {
            SpotChange = smile == SmileDynamics.StickyStrike ? scenario.SpotChange : 0,
            VolChange = scenario.VolChange,
            VolChanges = scenario.MovesSurface ? scenario.VolChanges : [],
        };
        if (ofQuotes.SpotChange != 0 || ofQuotes.MovesVolatility)
        {
            _refits.TryAdd(ofQuotes, new(() => response!.Refit(new(ofQuotes.SpotChange, Surface(ofQuotes)))));
        }

        return new(scenario, smile, _refits.GetValueOrDefault(ofQuotes));
    }

    /// <summary>Along each tenor's strikes first, and then between the tenors.</summary>
    private static Func<double, double, double> Surface(Scenario scenario)
    {
        VolChangePoint[][] smiles = [.. scenario.VolChanges.GroupBy(point => point.Tenor).Select(points => points.ToArray())];
        double[] tenors = Array.ConvertAll(smiles, points => points[0].Tenor);
        double[][] shares = Array.ConvertAll(smiles, points => Array.ConvertAll(points, point => point.Share));
        double AtTenor(int tenor, double share) => Hats.Interpolate(shares[tenor], share, k => smiles[tenor][k].Change);
        return (maturity, share) =>
            scenario.VolChange + (tenors is [] ? 0 : Hats.Interpolate(tenors, maturity, tenor => AtTenor(tenor, share)));
    }

    private Move Step(double change) =>
        new(
            new("") { SpotChange = change },
            smile,
            smile == SmileDynamics.StickyStrike ? new(() => new MovedFit(response!.Follow(new(change)), [], [])) : null
        );
}
