using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Models;

namespace HestonNative.Simulation;

/// <summary>Draws shocks. Each path has its own xoshiro128+ (Blackman and Vigna), so the width of the vectors changes nothing.</summary>
internal sealed class ShockSource(JumpLaw jumps)
{
    private readonly uint[][] _state = [.. Enumerable.Range(0, 4).Select(_ => new uint[Block.Paths])];
    private SplitMix _random;

    /// <summary>Starts the shocks of one block of one stream.</summary>
    public void Start(int seed, int stream, int block)
    {
        _random = new(seed, stream, block);
        foreach (uint[] words in _state)
        {
            for (int path = 0; path < words.Length; path++)
            {
                words[path] = (uint)_random.Next();
            }
        }
    }

    /// <summary>Draws those of the next step, of some years.</summary>
    public void Draw(Shocks shocks, double years)
    {
        DrawNormals(shocks.OfVariance.Vectors());
        DrawNormals(shocks.OfSpot.Vectors());
        if (!jumps.IsNone)
        {
            DrawJumps(shocks.Jumps, years);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawNormals(Span<Vector<float>> normals)
    {
        Span<Vector<uint>> a = _state[0].Vectors();
        Span<Vector<uint>> b = _state[1].Vectors();
        Span<Vector<uint>> c = _state[2].Vectors();
        Span<Vector<uint>> d = _state[3].Vectors();
        for (int i = 0; i < normals.Length; i++)
        {
            // The top 23 bits pick an odd multiple of 2⁻²³ between −1 and 1.
            Vector<int> odd = (Vector.AsVectorInt32(a[i] + d[i]) >> 8) | Vector<int>.One;
            normals[i] = Vector.ConvertToSingle(odd) * (1f / (1 << 23));

            Vector<uint> third = c[i] ^ a[i];
            Vector<uint> fourth = d[i] ^ b[i];
            c[i] = third ^ (b[i] << 9);
            b[i] ^= third;
            a[i] ^= fourth;
            d[i] = (fourth << 11) | (fourth >>> 21);
        }

        Gaussian.Quantiles(normals);
    }

    /// <summary>The jumps of all the block's paths are one Poisson process, and each falls on any path alike.</summary>
    private void DrawJumps(float[] sums, double years)
    {
        Array.Clear(sums);
        for (double left = jumps.Rate * years * Block.Paths - _random.Exponential(); left > 0; left -= _random.Exponential())
        {
            sums[_random.Next() % Block.Paths] += (float)(jumps.Mean + jumps.Deviation * _random.Normal());
        }
    }
}
