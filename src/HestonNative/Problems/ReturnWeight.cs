namespace HestonNative.Problems;

/// <summary>How the spot's return over a stretch of time, from the one before, enters a European payoff.</summary>
/// <param name="End">When the stretch ends.</param>
/// <param name="Outside">Its power in a factor on the whole payoff.</param>
/// <param name="Inside">Its power in the quantity that is compared with the strike.</param>
internal readonly record struct ReturnWeight(double End, double Outside, double Inside);
