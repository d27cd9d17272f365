using System.Numerics;
using System.Runtime.CompilerServices;

namespace HestonNative.Simulation;

/// <summary>
/// One step of the variance by the quadratic-exponential scheme of L. Andersen, "Simple and efficient simulation of the Heston
/// stochastic volatility model" (2008), with the noise that it leaves for the spot. Nothing is divided by σ or by κ.
/// </summary>
internal readonly struct VarianceStep
{
    // Andersen's switch, in ψ = Var v′ / (E v′)².
    private const float LargestQuadratic = 1.5f;

    private const float Tiny = 1e-18f;

    // E v′ = kept v + inflow, and Var v′ = σ² (spreadOfV v + spreadOfTheta).
    private readonly float _kept;
    private readonly float _inflow;
    private readonly float _spreadOfV;
    private readonly float _spreadOfTheta;
    private readonly float _sigma;

    // ∫ v dt = weight (v + v′) + between, which has the exact mean at any κh.
    private readonly float _weight;
    private readonly float _between;

    // ρ ∫ √v dW = correlated (v′ − E v′) / σ, by the equation of the variance.
    private readonly float _correlated;
    private readonly float _uncorrelated;

    public VarianceStep(HestonPiece piece, double length)
    {
        (double kappa, double theta) = (piece.Kappa, piece.Theta);
        double kept = Math.Exp(-kappa * length);
        double memory = piece.Dynamics.Memory(length);
        double weight = memory / (1 + kept);
        _kept = (float)kept;
        _inflow = (float)(kappa * theta * memory);
        _spreadOfV = (float)(kept * memory);
        _spreadOfTheta = (float)(kappa * theta * memory * memory / 2);
        _sigma = (float)piece.Sigma;
        _weight = (float)weight;
        _between = (float)(theta * Math.Max(length - 2 * weight, 0));
        _correlated = (float)(piece.Rho * (1 + kappa * weight));
        _uncorrelated = (float)(1 - piece.Rho * piece.Rho);
    }

    /// <summary>Moves the variances on.</summary>
    /// <param name="variances">v, which becomes v′.</param>
    /// <param name="shocks">The step's normals.</param>
    /// <param name="noises">Gets ∫ √v dW for the spot's W.</param>
    /// <param name="integrals">Gets ∫ v dt.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(float[] variances, Shocks shocks, float[] noises, float[] integrals)
    {
        Span<Vector<float>> v = variances.Vectors();
        Span<Vector<float>> spread = stackalloc Vector<float>[v.Length];
        Span<Vector<float>> rootPsi = stackalloc Vector<float>[v.Length];
        Vector<float> inflow = new(_inflow);
        Vector<float> widest = Vector<float>.Zero;
        for (int i = 0; i < v.Length; i++)
        {
            spread[i] = Vector.SquareRoot(_spreadOfV * v[i] + new Vector<float>(_spreadOfTheta));
            rootPsi[i] = _sigma * spread[i] / Vector.MaxNative(_kept * v[i] + inflow, new(Tiny));
            widest = Vector.MaxNative(widest, rootPsi[i]);
        }

        // v′ less its mean, over its deviation.
        Span<Vector<float>> standardised = stackalloc Vector<float>[v.Length];
        DrawQuadratic(rootPsi, shocks.OfVariance.Vectors(), standardised);
        if (Vector.GreaterThanAny(widest * widest, new(LargestQuadratic)))
        {
            DrawExponential(rootPsi, shocks.OfVariance.Vectors(), standardised);
        }

        Span<Vector<float>> ofSpot = shocks.OfSpot.Vectors();
        Span<Vector<float>> noise = noises.Vectors();
        Span<Vector<float>> integral = integrals.Vectors();
        Vector<float> between = new(_between);
        for (int i = 0; i < v.Length; i++)
        {
            Vector<float> surprise = spread[i] * standardised[i];
            Vector<float> next = Vector.MaxNative(_kept * v[i] + inflow + _sigma * surprise, Vector<float>.Zero);
            Vector<float> atEnds = _weight * (v[i] + next);
            noise[i] = _correlated * surprise + Vector.SquareRoot(_uncorrelated * atEnds + between) * ofSpot[i];
            integral[i] = atEnds + between;
            v[i] = next;
        }
    }

    /// <summary>v′ / E v′ = (√r + √(1 − r) z)², with r = √(1 − ψ/2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawQuadratic(Span<Vector<float>> rootPsi, Span<Vector<float>> z, Span<Vector<float>> standardised)
    {
        Vector<float> one = Vector<float>.One;
        for (int i = 0; i < z.Length; i++)
        {
            Vector<float> r = Vector.SquareRoot(one - 0.5f * Vector.MinNative(rootPsi[i] * rootPsi[i], new(LargestQuadratic)));
            Vector<float> share = new Vector<float>(0.5f) / (one + r);
            standardised[i] = 2 * Vector.SquareRoot(share * r) * z[i] + share * rootPsi[i] * (z[i] * z[i] - one);
        }
    }

    /// <summary>Where ψ is large, v′ is 0, or else exponential with a mean of E v′ (1 + ψ) / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawExponential(Span<Vector<float>> rootPsi, Span<Vector<float>> z, Span<Vector<float>> standardised)
    {
        Vector<float> one = Vector<float>.One;
        Span<Vector<float>> drawn = stackalloc Vector<float>[z.Length];
        Gaussian.Tails(z, drawn);
        for (int i = 0; i < z.Length; i++)
        {
            drawn[i] = -SingleMath.Log(0.5f * (one + rootPsi[i] * rootPsi[i]) * drawn[i]);
        }

        for (int i = 0; i < z.Length; i++)
        {
            Vector<float> psi = rootPsi[i] * rootPsi[i];
            Vector<float> ratio = 0.5f * (one + psi) * Vector.MaxNative(drawn[i], Vector<float>.Zero);
            Vector<int> isWide = Vector.GreaterThan(psi, new(LargestQuadratic));
            standardised[i] = Vector.ConditionalSelect(isWide, (ratio - one) / rootPsi[i], standardised[i]);
        }
    }
}
