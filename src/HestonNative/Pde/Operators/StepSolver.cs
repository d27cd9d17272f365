using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// Solves (I + γA − γλJ) u = b, where J is the mean after a jump and the LU holds the rest. It iterates on J from u = b, and each
/// round shrinks the error by γλ / (1 + γλ). Without jumps it is the LU alone.
/// </summary>
internal sealed class StepSolver(CellLu lu) : IRepeatedSolve
{
    private const int MostRounds = 200;

    private readonly JumpMatrix _jumps = new();
    private readonly AlignedBuffer _given = new(),
        _guess = new();
    private double _rate,
        _weight;

    /// <summary>The LU's solves in one of ours.</summary>
    public int Rounds { get; private set; } = 1;

    /// <summary>The error that the rounds leave over a period, as a share of the solution's change in it.</summary>
    public double Shortfall => Math.Pow(_weight / (1 + _weight), Rounds);

    /// <inheritdoc cref="JumpMatrix.Escapes"/>
    public ReadOnlySpan<double> Escapes => _rate > 0 ? _jumps.Escapes : [];

    /// <summary>The rounds that leave a shortfall, given γλ.</summary>
    public static int RoundsFor(double weight, double shortfall) =>
        weight == 0 ? 1 : (int)Math.Clamp(Math.Ceiling(Math.Log(shortfall) / Math.Log(weight / (1 + weight))), 1, MostRounds);

    public void Integrate(Stage stage, in Period period)
    {
        _rate = period.Jumps.Rate;
        if (_rate > 0)
        {
            _jumps.Build(stage, period);
        }
    }

    /// <summary>Takes the γ of the factors, and the shortfall that may be left.</summary>
    public void Begin(double shift, double shortfall)
    {
        _weight = shift * _rate;
        Rounds = RoundsFor(_weight, shortfall);
    }

    /// <summary>Solves for some vectors that lie one after another.</summary>
    public void Solve(Span<double> vectors, int length)
    {
        if (_rate == 0)
        {
            SolveLocally(vectors, length);
            return;
        }

        vectors.CopyTo(_given.Resize(vectors.Length));
        for (int round = 0; round < Rounds; round++)
        {
            vectors.CopyTo(_guess.Resize(vectors.Length));
            _given.Span.CopyTo(vectors);
            for (int at = 0; at < vectors.Length; at += length)
            {
                _jumps.Add(_weight, _guess.Span[at..], vectors[at..]);
            }

            SolveLocally(vectors, length);
        }
    }

    public void Expect(ReadOnlySpan<double> last, ReadOnlySpan<double> before)
    {
        if (_rate > 0)
        {
            SmallKernels.Combine(2, last, -1, before, _guess.Resize(last.Length));
        }
    }

    /// <summary>One round from what is expected, or from the solution just before.</summary>
    public void SolveNext(Span<double> vector)
    {
        if (_rate == 0)
        {
            lu.Solve(vector);
            return;
        }

        _jumps.Add(_weight, _guess.Span, vector);
        lu.Solve(vector);
        vector.CopyTo(_guess.Span);
    }

    private void SolveLocally(Span<double> vectors, int length)
    {
        if (vectors.Length == length)
        {
            lu.Solve(vectors);
        }
        else
        {
            lu.SolveMany(vectors, length);
        }
    }
}
