using System.Numerics;
using System.Runtime.CompilerServices;

namespace HestonNative.Simulation;

/// <summary>Follows the chance that each path of a block has not hit a barrier. Paths are in x = log(S/F), with F the forward.</summary>
internal sealed class BarrierMonitor(OptionBarrier barrier, Market market)
{
    // A smaller chance is none, which keeps the arithmetic off the subnormal numbers.
    private const float LeastChance = 1e-12f;

    private const float LargestExponent = 25;

    // Each level, with 1 if paths live above it and −1 if below.
    private readonly (double Level, float Side)[] _levels =
    [
        .. barrier.Lower is { } lower ? [(lower, 1)] : Array.Empty<(double, float)>(),
        .. barrier.Upper is { } upper ? [(upper, -1)] : Array.Empty<(double, float)>(),
    ];

    public float[] Survival { get; } = new float[Block.Paths];

    /// <summary>What 1 that is paid at the hit is worth today.</summary>
    public float[] PaidAtHit { get; } = new float[Block.Paths];

    public void Start()
    {
        Array.Fill(Survival, barrier.Touched ? 0 : 1);
        Array.Clear(PaidAtHit);
    }

    /// <summary>Stops the paths that are at or past a level at one time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Check(float[] spots, double time)
    {
        Span<Vector<float>> x = spots.Vectors();
        float discount = (float)market.Discount(time);
        foreach ((double level, float side) in _levels)
        {
            Vector<float> at = InX(level, time);
            for (int i = 0; i < x.Length; i++)
            {
                Vector<int> isAlive = Vector.GreaterThan(side * (x[i] - at), Vector<float>.Zero);
                Stop(i, Vector.ConditionalSelect(isAlive, Vector<float>.Zero, Vector<float>.One), discount);
            }
        }
    }

    /// <summary>
    /// Stops each path by the chance that it crossed a level during a step. For a Brownian bridge with some variance, between the
    /// distances a and b, that is exp(−2ab / variance).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bridge(float[] before, float[] after, float[] variances, double start, double end)
    {
        Span<Vector<float>> from = before.Vectors();
        Span<Vector<float>> to = after.Vectors();
        Span<Vector<float>> variance = variances.Vectors();
        Vector<float> largest = new(LargestExponent);
        float discount = (float)market.Discount((start + end) / 2);
        foreach ((double level, float side) in _levels)
        {
            Vector<float> atStart = InX(level, start);
            Vector<float> atEnd = InX(level, end);
            for (int i = 0; i < from.Length; i++)
            {
                Vector<float> a = Vector.MaxNative(side * (from[i] - atStart), Vector<float>.Zero);
                Vector<float> b = Vector.MaxNative(side * (to[i] - atEnd), Vector<float>.Zero);
                Vector<float> exponent = 2 * a * b / Vector.MaxNative(variance[i], new(1e-30f));
                Stop(i, SingleMath.Exp(-Vector.MinNative(exponent, largest)), discount);
            }
        }
    }

    private Vector<float> InX(double level, double time) => new((float)Math.Log(level / market.Forward(time)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Stop(int i, Vector<float> chance, float discount)
    {
        ref Vector<float> survival = ref Survival.Vectors()[i];
        Vector<float> stopped = survival * chance;
        PaidAtHit.Vectors()[i] += discount * stopped;
        survival -= stopped;
        survival = Vector.ConditionalSelect(Vector.GreaterThan(survival, new(LeastChance)), survival, Vector<float>.Zero);
    }
}
