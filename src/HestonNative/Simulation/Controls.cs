using HestonNative.Models;
using MathNet.Numerics.LinearAlgebra;

namespace HestonNative.Simulation;

/// <summary>
/// Control variates: martingales of the model, whose mean is 0 whatever the leverage. At each of a few times they are the return on
/// a share, the squared noise of its logarithm less that noise's variance, and the variance less its mean.
/// </summary>
internal sealed class Controls
{
    private const int Dates = 4;
    private const int Kinds = 3;

    public const int Count = Dates * Kinds;

    // A control with a smaller variance is rounding.
    private const double LeastVariance = 1e-13;

    private readonly int _firstDate;
    private readonly (double Drift, double JumpVariance, double MeanVariance)[] _means;

    /// <param name="model">The model.</param>
    /// <param name="maturity">The last of the controls' times.</param>
    /// <param name="firstDate">The place of the first of them among the grid's times.</param>
    public Controls(HestonModel model, double maturity, int firstDate)
    {
        JumpLaw jumps = model.JumpLaw;
        double drift = jumps.Drift + jumps.Rate * jumps.Mean;
        double variance = jumps.Rate * (jumps.Mean * jumps.Mean + jumps.Deviation * jumps.Deviation);
        _firstDate = firstDate;
        HasFiniteVariance = !MomentExplosion.HasInfiniteVariance(model, maturity);
        _means = [.. Times(maturity).Select(time => (drift * time, variance * time, MeanVariance(model, time)))];
    }

    /// <summary>Whether the spot has one. If not, the return on a share is no control, as it would spoil the standard error.</summary>
    public bool HasFiniteVariance { get; }

    public static IEnumerable<double> Times(double maturity) => Enumerable.Range(1, Dates).Select(k => maturity * k / Dates);

    /// <summary>The weights by which the controls best follow some values, by least squares.</summary>
    /// <param name="controls">A row for each path.</param>
    /// <param name="values">One for each path.</param>
    public static double[] Weights(double[][] controls, double[] values)
    {
        Matrix<double> centred = Matrix<double>.Build.DenseOfRowArrays(controls);
        Vector<double> means = centred.ColumnSums() / values.Length;
        centred.MapIndexedInplace((_, column, value) => value - means[column], Zeros.Include);
        Matrix<double> covariance = centred.TransposeThisAndMultiply(centred) / values.Length;
        covariance.SetDiagonal(covariance.Diagonal() * (1 + 1e-6) + LeastVariance);
        Vector<double> spread = Vector<double>.Build.Dense(values) - values.Average();
        return [.. covariance.Cholesky().Solve(centred.TransposeThisAndMultiply(spread) / values.Length)];
    }

    public void Read(PathBlock block, int path, Span<double> controls)
    {
        for (int date = 0; date < Dates; date++)
        {
            PathRecord record = block.At(_firstDate + date);
            (double drift, double jumpVariance, double meanVariance) = _means[date];
            double noise = record.LogReturn[path] + record.TotalVariance[path] / 2 - drift;
            controls[Kinds * date] = HasFiniteVariance ? MathF.Exp(record.LogReturn[path]) - 1.0 : 0;
            controls[Kinds * date + 1] = noise * noise - record.TotalVariance[path] - jumpVariance;
            controls[Kinds * date + 2] = record.Variance[path] - meanVariance;
        }
    }

    private static double MeanVariance(HestonModel model, double time)
    {
        HestonPiece[] pieces = [.. model.Pieces.Where(piece => piece.Start < time)];
        double mean = model.V0;
        for (int i = 0; i < pieces.Length; i++)
        {
            mean = pieces[i].Dynamics.MeanVariance(mean, (i + 1 < pieces.Length ? pieces[i + 1].Start : time) - pieces[i].Start);
        }

        return mean;
    }
}
