using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Reduction;
using HestonNative.TimeStepping;

namespace HestonNative;

/// <summary>
/// The reduced system a′ + UᵀAU a = Uᵀ(l − A mean) under backward Euler. A step touches nothing of the full size and allocates
/// nothing.
/// </summary>
public sealed class GalerkinModel
{
    private readonly DenseMatrix _inverse;
    private readonly Sdirk _scheme;
    private readonly double _stageStep;
    private readonly double[]? _ofMean;

    /// <summary>A study may choose another scheme, which takes a load for each stage.</summary>
    internal GalerkinModel(DenseMatrix stiffness, double step, Sdirk scheme, double[]? ofMean = null)
    {
        _scheme = scheme;
        _ofMean = ofMean;
        _stageStep = scheme.Diagonal * step;
        _inverse = stiffness.Copy().ScaleColumns(_ => _stageStep);
        SmallMatrix.AddToDiagonal(_inverse.Values, stiffness.Rows, 1);
        if (!SmallMatrix.TryInvert(_inverse.Values, stiffness.Rows))
        {
            throw new InvalidInputException("step", "the reduced matrix I + step × A is singular");
        }
    }

    /// <summary>Advances the coordinates by one time step for each load.</summary>
    /// <param name="coordinates">From <see cref="Pod.Project"/>, or from earlier steps.</param>
    /// <param name="loads">From <see cref="Pod.ProjectLoad"/>: the load at the end of each step, one after another.</param>
    public void Advance(Span<double> coordinates, ReadOnlySpan<double> loads)
    {
        int modes = _inverse.Rows,
            ofStep = modes * _scheme.Stages,
            steps = (loads.Length + ofStep - 1) / ofStep;
        SnapshotMatrix.RequireLength(nameof(coordinates), coordinates.Length, modes);
        SnapshotMatrix.RequireLength(nameof(loads), loads.Length, steps * ofStep);
        Span<double> work = stackalloc double[_scheme.WorkFor(modes)];
        var stages = new Stages(this, loads, stackalloc double[modes]);
        for (int step = 0; step < steps; step++)
        {
            _scheme.Step(stages, step, coordinates, work);
        }
    }

    /// <summary>The coordinates after each step, as columns.</summary>
    internal DenseMatrix History(ReadOnlySpan<double> start, DenseMatrix loads)
    {
        var history = new DenseMatrix(loads.Rows, loads.Columns / _scheme.Stages);
        int ofStep = loads.Rows * _scheme.Stages;
        for (int k = 0; k < history.Columns; k++)
        {
            (k == 0 ? start : history.Column(k - 1)).CopyTo(history.Column(k));
            Advance(history.Column(k), loads.Values.AsSpan(k * ofStep, ofStep));
        }

        return history;
    }

    private readonly ref struct Stages(GalerkinModel model, ReadOnlySpan<double> loads, Span<double> rightSide) : IStageSystem
    {
        private readonly ReadOnlySpan<double> _loads = loads;
        private readonly Span<double> _rightSide = rightSide;

        public void SolveStage(int stage, Span<double> vector)
        {
            SmallKernels.Combine(1, vector, model._stageStep, _loads[(stage * vector.Length)..], _rightSide);
            if (model._ofMean is not null)
            {
                SmallKernels.Combine(1, _rightSide, -model._stageStep, model._ofMean, _rightSide);
            }

            SmallKernels.Product(model._inverse.Values, _rightSide, vector);
        }
    }
}
