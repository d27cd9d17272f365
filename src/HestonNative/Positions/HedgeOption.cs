namespace HestonNative.Positions;

/// <summary>One of a quoted option, which a hedge may use.</summary>
/// <param name="Type">Whichever of a call and a put is out of the money.</param>
/// <param name="Quote">Its place among the fit's quotes.</param>
/// <param name="Delta">Under the run's smile dynamics.</param>
/// <param name="Gamma">Likewise.</param>
/// <param name="Vegas">Its vega in each bucket.</param>
internal sealed record HedgeOption(OptionType Type, int Quote, double Delta, double Gamma, double[] Vegas);
