using System.Numerics.Tensors;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Rom.Training;

/// <summary>What a network should give for some inputs, and the factor on its miss. A ceiling is missed only from above.</summary>
internal sealed record Target(double[] Inputs, double Value, double Weight, bool IsCeiling)
{
    /// <summary>The weighted miss, even below a ceiling. If there is room for it, the network's gradient is written too.</summary>
    public double Miss(TanhNetwork network, Span<double> gradient = default) =>
        Weight * (network.Evaluate(Inputs, gradient) - Value);

    public double Loss(TanhNetwork network) => Miss(network) is var miss && IsCeiling && miss <= 0 ? 0 : miss * miss;
}

/// <summary>
/// Fits a network by Levenberg and Marquardt's method. Each step is corrected once for the curvature that it met (Transtrum and
/// Sethna's geodesic acceleration), which follows the fit's narrow valleys in under half the iterations.
/// </summary>
internal sealed class NetworkFit : LevenbergMarquardt<NetworkFit.Trial>
{
    // The targets are summed in this many parts on any number of threads, so that threads change no digit.
    private const int Parts = 4;

    private readonly Part[] _parts;
    private readonly DenseMatrix _curvature;
    private readonly TanhNetwork _start;
    private readonly int _threads;
    private readonly double _damping,
        _squaredWeights;

    /// <summary>The first damping is given as a share of the targets' squared weights.</summary>
    public NetworkFit(TanhNetwork start, Target[] targets, double damping, int threads)
    {
        int size = start.Weights.Length;
        _start = start;
        _threads = threads;
        _damping = damping;
        _curvature = new(size, size);
        _parts = [.. targets.Chunk(targets.Length / Parts + 1).Select(chunk => new Part(chunk, size))];
        _squaredWeights = targets.Sum(target => target.Weight * target.Weight);
    }

    /// <summary>It stops early once the misses' root mean square is small enough, or no step lowers it.</summary>
    public TanhNetwork Run(int iterations, double smallEnough, CancellationToken cancellation)
    {
        var limits = new SearchLimits(iterations, _damping)
        {
            LeastCost = smallEnough * smallEnough * _parts.Sum(part => part.Count),
        };
        return At(Minimise(Evaluate(_start.Weights), limits, cancellation).Best.Point);
    }

    protected override Trial Evaluate(double[] point, Trial from) => Evaluate(point);

    protected override NormalEquations Linearise(Trial at)
    {
        double[] slope = Sum(part => part.Linearise(At(at.Point)));
        Array.Clear(_curvature.Values);
        Array.ForEach(_parts, part => part.Normal.AddTo(_curvature));
        return new(_curvature, slope);
    }

    protected override double[] Correct(double[] point, double[] step, Cholesky factors)
    {
        double[] correction = Sum(part => part.Bend(At(point), step));
        factors.Solve(correction);
        return [.. point.Zip(correction, (weight, by) => weight - by)];
    }

    protected override double DampingUnit(NormalEquations normal) => _squaredWeights;

    /// <summary>A corrected step is not the one whose gain was promised, so the damping falls by a fixed factor.</summary>
    protected override double Fall(double kept) => 0.5;

    protected override double Rise(int failures) => 2.5;

    private Trial Evaluate(double[] point) => new(point, Sum(part => [part.Loss(At(point))])[0]);

    private TanhNetwork At(double[] weights) => _start with { Weights = weights };

    private double[] Sum(Func<Part, double[]> of)
    {
        double[][] terms = Workers.Map(_parts, _threads, of);
        Array.ForEach(terms[1..], term => TensorPrimitives.Add(terms[0], term, terms[0]));
        return terms[0];
    }

    internal sealed record Trial(double[] Point, double Cost) : ITrial;

    /// <summary>Some targets, and the misses r and their Jacobian J where they were last linearised. Met ceilings are left out.</summary>
    private sealed class Part(Target[] targets, int size)
    {
        private readonly double[] _gradients = new double[size * targets.Length];
        private Target[] _open = [];
        private double[] _misses = [];

        public int Count => targets.Length;

        /// <summary>JᵀJ.</summary>
        public GramMatrix Normal { get; } = new(size);

        public double Loss(TanhNetwork network) => targets.Sum(target => target.Loss(network));

        /// <summary>Returns Jᵀ r.</summary>
        public double[] Linearise(TanhNetwork network)
        {
            Normal.Clear();
            _open = Array.FindAll(targets, target => !target.IsCeiling || target.Loss(network) > 0);
            _misses = new double[_open.Length];
            for (int i = 0; i < _open.Length; i++)
            {
                Span<double> gradient = _gradients.AsSpan(i * size, size);
                _misses[i] = _open[i].Miss(network, gradient);
                TensorPrimitives.Multiply(gradient, _open[i].Weight, gradient);
                Normal.Add(gradient);
            }

            return Pull(_misses);
        }

        /// <summary>Jᵀ times what the linearisation did not foresee of the misses after a step.</summary>
        public double[] Bend(TanhNetwork moved, double[] step) =>
            Pull([
                .. _open.Select(
                    (target, i) =>
                        target.Miss(moved) - _misses[i] - TensorPrimitives.Dot<double>(_gradients.AsSpan(i * size, size), step)
                ),
            ]);

        private double[] Pull(double[] misses)
        {
            double[] sum = new double[size];
            SmallKernels.Product(_gradients, misses, sum);
            return sum;
        }
    }
}
