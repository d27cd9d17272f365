using System.Numerics;

namespace HestonNative.Fourier;

/// <summary>
/// log E exp((½ + iu) log(S_T / F)) = Σ κθ a + v0 B, for a vector of frequencies u. The Riccati equation runs back from the
/// maturity, one step for each of the model's pieces. An instance is a workspace for one thread.
/// </summary>
internal sealed class CharacteristicExponent
{
    private RiccatiStep[] _steps = [];
    private int _count;
    private double _v0;

    public ComplexLanes Value { get; private set; }

    /// <summary>B.</summary>
    public ComplexLanes ByV0 => _steps[0].B;

    /// <summary>The derivative as today moves back, which lengthens the first piece.</summary>
    public ComplexLanes ByMaturity => _steps[0].ByLength(_v0);

    /// <param name="v0">Today's variance.</param>
    /// <param name="pieces">Those that start before the maturity.</param>
    /// <param name="maturity">In years.</param>
    /// <param name="u">The frequencies.</param>
    public void Compute(double v0, ReadOnlySpan<HestonPiece> pieces, double maturity, Vector<double> u)
    {
        (_v0, _count) = (v0, pieces.Length);
        _steps = _steps.Length < _count ? new RiccatiStep[_count] : _steps;
        (ComplexLanes accrued, ComplexLanes b) = (default, default);
        for ((int k, double end) = (_count - 1, maturity); k >= 0; end = pieces[k--].Start)
        {
            _steps[k] = new RiccatiStep(pieces[k], end - pieces[k].Start, u, b);
            (accrued, b) = (accrued + _steps[k].Accrued, _steps[k].B);
        }

        Value = accrued + v0 * b;
    }

    /// <summary>
    /// The derivative in v0, and then those in κ, θ, σ and ρ: for each piece if there is room, and else for a shift of them all.
    /// <paramref name="power"/> is ½ + iu.
    /// </summary>
    public void Gradient(ComplexLanes power, Span<ComplexLanes> gradient)
    {
        gradient.Clear();
        gradient[0] = ByV0;
        ComplexLanes weight = _v0 + default(ComplexLanes);
        for (int k = 0; k < _count; k++)
        {
            _steps[k].AddGradient(power, weight, gradient[(gradient.Length > 4 * _count ? 1 + 4 * k : 1)..]);
            weight = k + 1 < _count ? _steps[k].ByStart(weight) : weight;
        }
    }
}
