using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HestonNative.Numerics.Kernels;

/// <summary>One vector width, so that a kernel is written once. Vector&lt;T&gt; alone stops at 256 bits.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Splat(double value);

    static abstract TSelf Load(double* source);

    static abstract void Store(double* target, TSelf value);

    /// <summary>a b + c.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Add(TSelf a, TSelf b);

    /// <summary>The sum over the lanes.</summary>
    static abstract double Sum(TSelf value);
}

internal readonly unsafe struct WideLanes(Vector512<double> lanes) : ILanes<WideLanes>
{
    private readonly Vector512<double> _lanes = lanes;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Splat(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, WideLanes value) => value._lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Add(WideLanes a, WideLanes b) => new(a._lanes + b._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(WideLanes value) => Vector512.Sum(value._lanes);
}

internal readonly unsafe struct UsualLanes(Vector<double> lanes) : ILanes<UsualLanes>
{
    private readonly Vector<double> _lanes = lanes;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Splat(double value) => new(new Vector<double>(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Load(double* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, UsualLanes value) => value._lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes MultiplyAdd(UsualLanes a, UsualLanes b, UsualLanes c) =>
        new(Vector.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Add(UsualLanes a, UsualLanes b) => new(a._lanes + b._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(UsualLanes value) => Vector.Sum(value._lanes);
}

internal readonly unsafe struct OneLane(double lane) : ILanes<OneLane>
{
    private readonly double _lane = lane;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Splat(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Load(double* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, OneLane value) => *target = value._lane;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(double.MultiplyAddEstimate(a._lane, b._lane, c._lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Add(OneLane a, OneLane b) => new(a._lane + b._lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(OneLane value) => value._lane;
}

/// <summary>Two vectors that act as one, which gives a kernel twice as many independent sums.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct PairOf<T>(T first, T second) : ILanes<PairOf<T>>
    where T : struct, ILanes<T>
{
    private readonly T _first = first,
        _second = second;

    public static int Count
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * T.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairOf<T> Splat(double value)
    {
        T both = T.Splat(value);
        return new(both, both);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairOf<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, PairOf<T> value)
    {
        T.Store(target, value._first);
        T.Store(target + T.Count, value._second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairOf<T> MultiplyAdd(PairOf<T> a, PairOf<T> b, PairOf<T> c) =>
        new(T.MultiplyAdd(a._first, b._first, c._first), T.MultiplyAdd(a._second, b._second, c._second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairOf<T> Add(PairOf<T> a, PairOf<T> b) => new(T.Add(a._first, b._first), T.Add(a._second, b._second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(PairOf<T> value) => T.Sum(T.Add(value._first, value._second));
}
