using HestonNative.Models;
using HestonNative.Numerics.Sparse;
using HestonNative.Reduction;
using HestonNative.Study;

namespace HestonNative;

/// <summary>The LU of a <see cref="FullOrderModel"/>, which every step reuses. Calls from several threads take turns.</summary>
public sealed class FullOrderStepper : IDisposable
{
    private const int MostSteps = 100_000_000;

    private readonly StudyMarcher _marcher;
    private readonly Lock _turn = new();
    private ISparseLu? _lu;

    internal FullOrderStepper(StudyProblem problem, ISparseLu lu)
    {
        _marcher = new(problem, lu, [problem.Payoff]);
        _lu = lu;
    }

    /// <summary>Turns uⁿ⁻¹ into uⁿ by the case's scheme. Steps are counted from 1, and may go on past the maturity.</summary>
    /// <exception cref="InvalidInputException">The state has the wrong length or is not finite.</exception>
    public void Advance(Span<double> state, int stepNumber)
    {
        SnapshotMatrix.RequireVector(nameof(state), state, _marcher.States.Length);
        Require.Between("the step's number", stepNumber, 1, MostSteps);
        lock (_turn)
        {
            ObjectDisposedException.ThrowIf(_lu is null, this);
            state.CopyTo(_marcher.States);
            _marcher.Advance(stepNumber - 1);
            _marcher.States.CopyTo(state);
        }
    }

    /// <summary>Overwrites a vector b with the solution of (M + γΔt A) u = b.</summary>
    /// <exception cref="InvalidInputException">The vector has the wrong length or is not finite.</exception>
    public void Solve(Span<double> vector)
    {
        SnapshotMatrix.RequireVector(nameof(vector), vector, _marcher.States.Length);
        lock (_turn)
        {
            ObjectDisposedException.ThrowIf(_lu is null, this);
            _lu.SolveInterleaved(vector, 1);
        }
    }

    /// <summary>Gives up the factors.</summary>
    public void Dispose()
    {
        lock (_turn)
        {
            _lu?.Dispose();
            _lu = null;
        }
    }
}
