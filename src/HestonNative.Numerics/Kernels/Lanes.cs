using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>One vector width of doubles or floats, so that a kernel is written once. Vector&lt;T&gt; alone stops at 256 bits.</summary>
internal unsafe interface ILanes<TSelf, TNumber>
    where TSelf : struct, ILanes<TSelf, TNumber>
    where TNumber : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf Splat(TNumber value);

    static abstract TSelf Load(TNumber* source);

    static abstract void Store(TNumber* target, TSelf value);

    /// <summary>a b + c.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Add(TSelf a, TSelf b);

    /// <summary>The sum over the lanes.</summary>
    static abstract TNumber Sum(TSelf value);
}

internal readonly unsafe struct WideLanes<TNumber>(Vector512<TNumber> lanes) : ILanes<WideLanes<TNumber>, TNumber>
    where TNumber : unmanaged
{
    private readonly Vector512<TNumber> _lanes = lanes;

    public static int Count => Vector512<TNumber>.Count;

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<TNumber> Splat(TNumber value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<TNumber> Load(TNumber* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(TNumber* target, WideLanes<TNumber> value) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<TNumber> MultiplyAdd(WideLanes<TNumber> a, WideLanes<TNumber> b, WideLanes<TNumber> c) =>
        new(
            typeof(TNumber) == typeof(double)
                ? Vector512
                    .MultiplyAddEstimate(a._lanes.AsDouble(), b._lanes.AsDouble(), c._lanes.AsDouble())
                    .As<double, TNumber>()
                : Vector512
                    .MultiplyAddEstimate(a._lanes.AsSingle(), b._lanes.AsSingle(), c._lanes.AsSingle())
                    .As<float, TNumber>()
        );

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<TNumber> Add(WideLanes<TNumber> a, WideLanes<TNumber> b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static TNumber Sum(WideLanes<TNumber> value) => Vector512.Sum(value._lanes);
}

internal readonly unsafe struct UsualLanes<TNumber>(Vector<TNumber> lanes) : ILanes<UsualLanes<TNumber>, TNumber>
    where TNumber : unmanaged
{
    private readonly Vector<TNumber> _lanes = lanes;

    public static int Count => Vector<TNumber>.Count;

    [MethodImpl(AggressiveInlining)]
    public static UsualLanes<TNumber> Splat(TNumber value) => new(new Vector<TNumber>(value));

    [MethodImpl(AggressiveInlining)]
    public static UsualLanes<TNumber> Load(TNumber* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(TNumber* target, UsualLanes<TNumber> value) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static UsualLanes<TNumber> MultiplyAdd(UsualLanes<TNumber> a, UsualLanes<TNumber> b, UsualLanes<TNumber> c) =>
        new(
            typeof(TNumber) == typeof(double)
                ? Vector
                    .MultiplyAddEstimate(
                        Vector.AsVectorDouble(a._lanes),
                        Vector.AsVectorDouble(b._lanes),
                        Vector.AsVectorDouble(c._lanes)
                    )
                    .As<double, TNumber>()
                : Vector
                    .MultiplyAddEstimate(
                        Vector.AsVectorSingle(a._lanes),
                        Vector.AsVectorSingle(b._lanes),
                        Vector.AsVectorSingle(c._lanes)
                    )
                    .As<float, TNumber>()
        );

    [MethodImpl(AggressiveInlining)]
    public static UsualLanes<TNumber> Add(UsualLanes<TNumber> a, UsualLanes<TNumber> b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static TNumber Sum(UsualLanes<TNumber> value) => Vector.Sum(value._lanes);
}

internal readonly unsafe struct OneLane(double lane) : ILanes<OneLane, double>
{
    private readonly double _lane = lane;

    public static int Count => 1;

    [MethodImpl(AggressiveInlining)]
    public static OneLane Splat(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane Load(double* source) => new(*source);

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* target, OneLane value) => *target = value._lane;

    [MethodImpl(AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(double.MultiplyAddEstimate(a._lane, b._lane, c._lane));

    [MethodImpl(AggressiveInlining)]
    public static OneLane Add(OneLane a, OneLane b) => new(a._lane + b._lane);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(OneLane value) => value._lane;
}

/// <summary>Two vectors that act as one, which gives a kernel twice as many independent sums.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct PairOf<T, TNumber>(T first, T second) : ILanes<PairOf<T, TNumber>, TNumber>
    where T : struct, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    private readonly T _first = first,
        _second = second;

    public static int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => 2 * T.Count;
    }

    [MethodImpl(AggressiveInlining)]
    public static PairOf<T, TNumber> Splat(TNumber value)
    {
        T both = T.Splat(value);
        return new(both, both);
    }

    [MethodImpl(AggressiveInlining)]
    public static PairOf<T, TNumber> Load(TNumber* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(AggressiveInlining)]
    public static void Store(TNumber* target, PairOf<T, TNumber> value)
    {
        T.Store(target, value._first);
        T.Store(target + T.Count, value._second);
    }

    [MethodImpl(AggressiveInlining)]
    public static PairOf<T, TNumber> MultiplyAdd(PairOf<T, TNumber> a, PairOf<T, TNumber> b, PairOf<T, TNumber> c) =>
        new(T.MultiplyAdd(a._first, b._first, c._first), T.MultiplyAdd(a._second, b._second, c._second));

    [MethodImpl(AggressiveInlining)]
    public static PairOf<T, TNumber> Add(PairOf<T, TNumber> a, PairOf<T, TNumber> b) =>
        new(T.Add(a._first, b._first), T.Add(a._second, b._second));

    [MethodImpl(AggressiveInlining)]
    public static TNumber Sum(PairOf<T, TNumber> value) => T.Sum(T.Add(value._first, value._second));
}

/// <summary>Three vectors that act as one. With four columns, their sums fill the registers of AVX2.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct TripleOf<T, TNumber>(T first, T second, T third) : ILanes<TripleOf<T, TNumber>, TNumber>
    where T : struct, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    private readonly T _first = first,
        _second = second,
        _third = third;

    public static int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => 3 * T.Count;
    }

    [MethodImpl(AggressiveInlining)]
    public static TripleOf<T, TNumber> Splat(TNumber value)
    {
        T all = T.Splat(value);
        return new(all, all, all);
    }

    [MethodImpl(AggressiveInlining)]
    public static TripleOf<T, TNumber> Load(TNumber* source) =>
        new(T.Load(source), T.Load(source + T.Count), T.Load(source + 2 * T.Count));

    [MethodImpl(AggressiveInlining)]
    public static void Store(TNumber* target, TripleOf<T, TNumber> value)
    {
        T.Store(target, value._first);
        T.Store(target + T.Count, value._second);
        T.Store(target + 2 * T.Count, value._third);
    }

    [MethodImpl(AggressiveInlining)]
    public static TripleOf<T, TNumber> MultiplyAdd(TripleOf<T, TNumber> a, TripleOf<T, TNumber> b, TripleOf<T, TNumber> c) =>
        new(
            T.MultiplyAdd(a._first, b._first, c._first),
            T.MultiplyAdd(a._second, b._second, c._second),
            T.MultiplyAdd(a._third, b._third, c._third)
        );

    [MethodImpl(AggressiveInlining)]
    public static TripleOf<T, TNumber> Add(TripleOf<T, TNumber> a, TripleOf<T, TNumber> b) =>
        new(T.Add(a._first, b._first), T.Add(a._second, b._second), T.Add(a._third, b._third));

    [MethodImpl(AggressiveInlining)]
    public static TNumber Sum(TripleOf<T, TNumber> value) => T.Sum(T.Add(T.Add(value._first, value._second), value._third));
}
