using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HestonNative.Models;

namespace HestonNative.Simulation;

/// <summary>A block of paths as they are stepped. The spot is held as x = log(S/F), so the forward F adds no rounding to it.</summary>
internal sealed class PathBlock(TimeGrid grid)
{
    // The S/F that stands for a share which a dividend has wiped out.
    private const float Worthless = 1e-30f;

    private const float FarthestX = 80;

    private readonly JumpLaw _jumps = grid.Model.JumpLaw;
    private readonly PathRecord[] _records = [.. Enumerable.Range(0, grid.Records).Select(_ => new PathRecord())];
    private readonly float[] _variance = new float[Block.Paths];
    private readonly float[] _logReturn = new float[Block.Paths];
    private readonly float[] _totalVariance = new float[Block.Paths];
    private readonly float[] _leverage = [.. Enumerable.Repeat(1f, Block.Paths)];
    private readonly float[] _stepNoise = new float[Block.Paths];
    private readonly float[] _stepVariance = new float[Block.Paths];
    private float[] _x = new float[Block.Paths];
    private float[] _xBefore = new float[Block.Paths];

    public BarrierMonitor? Barrier { get; } = grid.Barrier is { } barrier ? new(barrier, grid.Market) : null;

    /// <summary>The paths at one of the times that the grid was asked for.</summary>
    public PathRecord At(int date) => _records[grid.RecordOf[date]];

    public void Start()
    {
        Array.Clear(_x);
        Array.Clear(_logReturn);
        Array.Clear(_totalVariance);
        Array.Fill(_variance, (float)grid.Model.V0);
        Barrier?.Start();
    }

    /// <summary>One step. The leverage is that of its start, and its jumps come at its end.</summary>
    public void Step(Interval interval, in VarianceStep step, double start, double end, Shocks shocks)
    {
        interval.Leverage?.Read(_x, Math.Log(grid.Market.Forward(start)), _leverage);
        step.Take(_variance, shocks, _stepNoise, _stepVariance);
        Diffuse(drift: (float)(_jumps.Drift * (end - start)));
        if (interval.IsWatched)
        {
            Barrier!.Bridge(_xBefore, _x, _stepVariance, start, end);
        }

        if (!_jumps.IsNone)
        {
            TensorPrimitives.Add(_x, shocks.Jumps, _x);
            TensorPrimitives.Add(_logReturn, shocks.Jumps, _logReturn);
        }
    }

    /// <summary>The events at an interval's end: the dividend, and then the barrier's check and the record.</summary>
    public void Finish(Interval interval)
    {
        double forward = grid.Market.Forward(interval.End);
        if (interval.Dividend > 0)
        {
            // The barrier may have been passed by the last step's jumps, which a drop could hide.
            CheckIf(interval.IsWatched, interval.End);
            Drop((float)(interval.Dividend / forward));
        }

        CheckIf(interval.IsChecked, interval.End);
        if (interval.Record is { } place)
        {
            PathRecord record = _records[place];
            record.Forward = forward;
            Exponentiate(record.Moneyness.Vectors());
            _variance.CopyTo(record.Variance, 0);
            _logReturn.CopyTo(record.LogReturn, 0);
            _totalVariance.CopyTo(record.TotalVariance, 0);
        }
    }

    private void CheckIf(bool isChecked, double time)
    {
        if (isChecked)
        {
            Barrier!.Check(_x, time);
        }
    }

    /// <summary>dx = L √v dW − L² v dt / 2, and the drift that makes up for jumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Diffuse(float drift)
    {
        (_x, _xBefore) = (_xBefore, _x);
        Span<Vector<float>> x = _x.Vectors();
        Span<Vector<float>> before = _xBefore.Vectors();
        Span<Vector<float>> leverage = _leverage.Vectors();
        Span<Vector<float>> noise = _stepNoise.Vectors();
        Span<Vector<float>> variance = _stepVariance.Vectors();
        Span<Vector<float>> logReturn = _logReturn.Vectors();
        Span<Vector<float>> total = _totalVariance.Vectors();
        for (int i = 0; i < x.Length; i++)
        {
            variance[i] *= leverage[i] * leverage[i];
            Vector<float> change = leverage[i] * noise[i] - 0.5f * variance[i] + new Vector<float>(drift);
            x[i] = before[i] + change;
            logReturn[i] += change;
            total[i] += variance[i];
        }
    }

    /// <summary>Writes S/F, which is exactly 1 today, so that a spot at a level counts as at it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exponentiate(Span<Vector<float>> moneyness)
    {
        Span<Vector<float>> x = _x.Vectors();
        for (int i = 0; i < x.Length; i++)
        {
            moneyness[i] = SingleMath.Exp(Vector.ClampNative(x[i], new(-FarthestX), new(FarthestX)));
        }
    }

    /// <summary>Takes a dividend, as a share of the forward, off each spot.</summary>
    private void Drop(float dividend)
    {
        Span<Vector<float>> x = _x.Vectors();
        Exponentiate(x);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = SingleMath.Log(Vector.MaxNative(x[i] - new Vector<float>(dividend), new(Worthless)));
        }
    }
}
