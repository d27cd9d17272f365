namespace HestonNative.Simulation;

/// <summary>Steele, Lea and Flood's SplitMix64. It seeds the paths' own generators, and draws the few numbers that jumps need.</summary>
internal struct SplitMix
{
    private ulong _state;

    /// <summary>The stream of one block of paths. Any change of one of the three numbers gives an unrelated stream.</summary>
    public SplitMix(int seed, int stream, int block) =>
        _state = Mix(Mix(((ulong)(uint)seed << 32) | (uint)stream) + (uint)block);

    public ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1L << 52);

    public double Exponential() => -Math.Log(Uniform());

    /// <summary>By Box and Muller.</summary>
    public double Normal() => Math.Sqrt(2 * Exponential()) * double.CosPi(2 * Uniform());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
