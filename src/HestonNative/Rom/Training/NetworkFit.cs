using System.Numerics.Tensors;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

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
internal sealed class NetworkFit
{
    // The targets are summed in this many parts on any number of threads, so that threads change no digit.
    private const int Parts = 4;

    // The factors by which the damping falls after a good step, and rises after a bad one.
    private const double Fall = 2,
        Rise = 2.5;

    private const int MostTries = 12;

    private readonly Part[] _parts;
    private readonly DenseMatrix _normal;
    private readonly int _threads;
    private readonly Cholesky _cholesky;
    private TanhNetwork _network;
    private double _damping;

    /// <summary>The first damping is given as a share of the targets' squared weights.</summary>
    public NetworkFit(TanhNetwork start, Target[] targets, double damping, int threads)
    {
        int size = start.Weights.Length;
        (_network, _threads, _normal, _cholesky) = (start, threads, new(size, size), new(size));
        _parts = [.. targets.Chunk(targets.Length / Parts + 1).Select(chunk => new Part(chunk, size))];
        _damping = damping * targets.Sum(target => target.Weight * target.Weight);
    }

    /// <summary>It stops early once the misses' root mean square is small enough, or no step lowers it.</summary>
    public TanhNetwork Run(int iterations, double smallEnough, CancellationToken cancellation)
    {
        double least = smallEnough * smallEnough * _parts.Sum(part => part.Count);
        for (double loss = Loss(_network); iterations > 0 && loss > least; iterations--)
        {
            cancellation.ThrowIfCancellationRequested();
            loss = Improve(loss) ?? 0;
        }

        return _network;
    }

    private double? Improve(double loss)
    {
        double[] slope = Sum(part => part.Linearise(_network));
        Array.Clear(_normal.Values);
        Array.ForEach(_parts, part => part.Normal.AddTo(_normal));
        for (int tries = 0; tries < MostTries; tries++, _damping *= Rise)
        {
            if (_cholesky.TryFactor(_normal, _damping) && Step([.. slope]) is var next && Loss(next) is var lower && lower < loss)
            {
                (_network, _damping) = (next, _damping / Fall);
                return lower;
            }
        }

        return null;
    }

    private TanhNetwork Step(double[] slope)
    {
        TanhNetwork straight = Moved(_network, slope);
        return Moved(straight, Sum(part => part.Bend(straight, slope)));
    }

    /// <summary>The slope is overwritten with the step, which is subtracted.</summary>
    private TanhNetwork Moved(TanhNetwork network, double[] slope)
    {
        _cholesky.Solve(slope);
        return network with { Weights = [.. network.Weights.Zip(slope, (weight, step) => weight - step)] };
    }

    private double Loss(TanhNetwork network) => Sum(part => [part.Loss(network)])[0];

    private double[] Sum(Func<Part, double[]> of)
    {
        double[][] terms = Workers.Map(_parts, _threads, of);
        Array.ForEach(terms[1..], term => TensorPrimitives.Add(terms[0], term, terms[0]));
        return terms[0];
    }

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
                        target.Miss(moved) - _misses[i] + TensorPrimitives.Dot<double>(_gradients.AsSpan(i * size, size), step)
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
