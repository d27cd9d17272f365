namespace HestonNative.Rom;

/// <summary>What a projected model finds at a point, before the parts are put together.</summary>
/// <param name="OfModes">The excess that the modes give.</param>
/// <param name="Share">That over the excess at the strike. It falls to 0 at the exercise boundary and far out of the money.</param>
/// <param name="Novelty">How unlike those of the training problems the amplitudes are.</param>
/// <param name="Nearness">How much a <see cref="BoundaryModel"/> counts here.</param>
/// <param name="Pull">How far its excess lies above that of the modes, times the nearness.</param>
internal readonly record struct Answer(double OfModes, double Share, double Novelty, double Nearness, double Pull);
