using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>What <see cref="ILanes{TSelf}"/> is, in single precision.</summary>
internal unsafe interface ISingleLanes<TSelf>
    where TSelf : struct, ISingleLanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Splat(float value);

    static abstract TSelf Load(float* source);

    static abstract void Store(float* target, TSelf value);

    /// <summary>a b + c.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Add(TSelf a, TSelf b);
}

internal readonly unsafe struct WideSingles(Vector512<float> lanes) : ISingleLanes<WideSingles>
{
    private readonly Vector512<float> _lanes = lanes;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static WideSingles Splat(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideSingles Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(float* target, WideSingles value) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static WideSingles MultiplyAdd(WideSingles a, WideSingles b, WideSingles c) =>
        new(Vector512.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(AggressiveInlining)]
    public static WideSingles Add(WideSingles a, WideSingles b) => new(a._lanes + b._lanes);
}

internal readonly unsafe struct UsualSingles(Vector<float> lanes) : ISingleLanes<UsualSingles>
{
    private readonly Vector<float> _lanes = lanes;

    public static int Count => Vector<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static UsualSingles Splat(float value) => new(new Vector<float>(value));

    [MethodImpl(AggressiveInlining)]
    public static UsualSingles Load(float* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(float* target, UsualSingles value) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static UsualSingles MultiplyAdd(UsualSingles a, UsualSingles b, UsualSingles c) =>
        new(Vector.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(AggressiveInlining)]
    public static UsualSingles Add(UsualSingles a, UsualSingles b) => new(a._lanes + b._lanes);
}
