using HestonNative.Numerics.Banded;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The LU of I + γA on a stage, which is kept for as long as the equation and the shift stay the same.</summary>
internal sealed class PeriodFactors(CellLu lu)
{
    // A drift of fewer deviations than this stays within any Krylov space.
    private const double WeakDrift = 1.5;

    private const int MostCheckpoints = 200;

    private readonly CellMatrix _matrix = new();
    private Stage _stage = new();
    private Period? _integrated;

    public Generator Generator { get; } = new();

    /// <summary>The γ of the factors; 0 if there are none.</summary>
    public double Shift { get; private set; }

    public void BeginStage(Stage stage) => (_stage, _integrated) = (stage, null);

    /// <summary>Takes a period's equation, and says whether it is a new one.</summary>
    public bool Integrate(in Period period)
    {
        if (_integrated is { } known && known.HasEquationOf(period))
        {
            return false;
        }

        Generator.Integrate(_stage, period);
        (_integrated, Shift) = (period, 0);
        return true;
    }

    /// <summary>
    /// The <see cref="TimeStepping.KrylovIntegrator.Checkpoints"/> of a period: two for each deviation that its drift covers, where the
    /// volatility is low. The mean variance over the life is given.
    /// </summary>
    public int Checkpoints(in Period period, double meanVariance)
    {
        double variance = Math.Min(_stage.Basis.Median, meanVariance),
            deviations = Math.Abs(period.Drift) / (Generator.Leverage.Least * Math.Sqrt(variance * period.Length));
        return deviations > WeakDrift ? (int)Math.Min(2 * deviations, MostCheckpoints) : 1;
    }

    /// <summary>Factors for a shift, and returns the work that it took.</summary>
    public double Factor(double shift, CancellationToken cancellation)
    {
        if (shift == Shift)
        {
            return 0;
        }

        cancellation.ThrowIfCancellationRequested();
        Generator.Assemble(Shift = shift, _matrix);
        lu.Factor(_matrix);
        return new WorkCount(_stage).Factoring;
    }
}
