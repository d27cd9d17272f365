using HestonNative.Models;

namespace HestonNative.Pde;

/// <summary>The sizes of a solution's features after some time from a starting variance.</summary>
internal readonly struct Scales
{
    // Cells sized for a level below this share of the spread would drown in the rounding of the rare high variances.
    private const double LeastLevel = 3e-4;

    public Scales(Dynamics model, double v0, double time)
    {
        // A variance that can explode does so on few paths, which must not set the scales.
        model = model with { Kappa = Math.Max(model.Kappa, 0) };
        Memory = model.Memory(time);
        Spread = model.Sigma * model.Sigma * Memory / 2;
        Level = Math.Max(Math.Max(model.TotalVariance(v0, time), 1e-28) / time, LeastLevel * Spread);
        Deviation = Math.Sqrt(Level * time);
        NoiseRatio = model.Sigma * Deviation / Math.Max(v0 + model.KappaTheta * time, Level);
        (Persistence, Stickiness) = (Memory / time, 1 - 1 / (1 + model.Sigma * Math.Sqrt(Memory / Level)));
    }

    /// <summary>(1 − e^(−κt)) / κ, in years.</summary>
    public double Memory { get; }

    /// <summary>The mean variance over the time.</summary>
    public double Level { get; }

    /// <summary>The standard deviation of x.</summary>
    public double Deviation { get; }

    /// <summary>The scale of the variance's exponential tail.</summary>
    public double Spread { get; }

    /// <summary>The variance's noise over what drives it from zero. Above 1 it sticks there, and kinks stay sharp.</summary>
    public double NoiseRatio { get; }

    /// <summary>The share of the time over which the variance remembers its past.</summary>
    public double Persistence { get; }

    /// <summary>
    /// The noise ratio over that memory alone, as a share from 0 to 1. It sets the layers at a barrier or the exercise boundary.
    /// </summary>
    public double Stickiness { get; }

    /// <summary>The deviation, capped where eˣ itself needs resolving.</summary>
    public double Length => Deviation / (1 + 0.25 * Deviation);
}
