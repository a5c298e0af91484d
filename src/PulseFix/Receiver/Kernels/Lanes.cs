using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>
/// A vector of floats. A kernel is written once against this, and the compiler makes one copy for each width. It is needed because
/// <see cref="Vector{T}"/> stops at 256 bits even where the processor has 512.
/// </summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector All(float value);

    static abstract TVector Load(ref readonly float source, nint offset);

    static abstract void Store(TVector value, ref float target, nint offset);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Abs(TVector value);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    static abstract TVector Min(TVector a, TVector b);

    static abstract TVector Max(TVector a, TVector b);

    static abstract float Sum(TVector value);

    static abstract float Greatest(TVector value);

    /// <summary>The sums of neighbouring lanes: those of a, then those of b.</summary>
    static abstract TVector SumPairs(TVector a, TVector b);

    /// <summary>Rounds four vectors to signed bytes, in order. Here and below, a vector only carries the bytes.</summary>
    static abstract TVector RoundToBytes(TVector a, TVector b, TVector c, TVector d);

    static abstract TVector AddBytes(TVector a, TVector b);

    static abstract TVector LargerMagnitudeBytes(TVector a, TVector b);

    static abstract bool AnyByteAbove(TVector bytes, sbyte limit);
}

/// <summary>512 bits.</summary>
internal readonly struct WideLanes : ILanes<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> All(float value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Load(ref readonly float source, nint offset) => Vector512.LoadUnsafe(in source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<float> value, ref float target, nint offset) => value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector512<float> Add(Vector512<float> a, Vector512<float> b) => a + b;

    public static Vector512<float> Abs(Vector512<float> value) => Vector512.Abs(value);

    public static Vector512<float> Subtract(Vector512<float> a, Vector512<float> b) => a - b;

    public static Vector512<float> Multiply(Vector512<float> a, Vector512<float> b) => a * b;

    public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    public static Vector512<float> Min(Vector512<float> a, Vector512<float> b) => Vector512.MinNative(a, b);

    public static Vector512<float> Max(Vector512<float> a, Vector512<float> b) => Vector512.MaxNative(a, b);

    public static float Sum(Vector512<float> value) => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Greatest(Vector512<float> value) => PortableLanes.Greatest(Vector256.MaxNative(value.GetLower(), value.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> SumPairs(Vector512<float> a, Vector512<float> b) =>
        Vector512.Narrow(SumIntoLowHalves(a), SumIntoLowHalves(b)).As<uint, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> RoundToBytes(Vector512<float> a, Vector512<float> b, Vector512<float> c, Vector512<float> d) =>
        Vector512.Narrow(Vector512.Narrow(Round(a), Round(b)), Vector512.Narrow(Round(c), Round(d))).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> AddBytes(Vector512<float> a, Vector512<float> b) =>
        (a.As<float, sbyte>() + b.As<float, sbyte>()).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> LargerMagnitudeBytes(Vector512<float> a, Vector512<float> b) =>
        Vector512.Max(Vector512.Abs(a.As<float, sbyte>()), Vector512.Abs(b.As<float, sbyte>())).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyByteAbove(Vector512<float> bytes, sbyte limit) =>
        Vector512.GreaterThanAny(bytes.As<float, sbyte>(), Vector512.Create(limit));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> SumIntoLowHalves(Vector512<float> pairs) =>
        (pairs + (pairs.As<float, ulong>() >>> 32).As<ulong, float>()).As<float, ulong>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Round(Vector512<float> value) => Vector512.ConvertToInt32Native(Vector512.Round(value));
}

/// <summary>256 bits with AVX2, else 128.</summary>
internal readonly struct PortableLanes : ILanes<Vector<float>>
{
    public static int Count => Vector<float>.Count;

    public static Vector<float> All(float value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Load(ref readonly float source, nint offset) => Vector.LoadUnsafe(in source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<float> value, ref float target, nint offset) => value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector<float> Add(Vector<float> a, Vector<float> b) => a + b;

    public static Vector<float> Abs(Vector<float> value) => Vector.Abs(value);

    public static Vector<float> Subtract(Vector<float> a, Vector<float> b) => a - b;

    public static Vector<float> Multiply(Vector<float> a, Vector<float> b) => a * b;

    public static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    public static Vector<float> Min(Vector<float> a, Vector<float> b) => Vector.MinNative(a, b);

    public static Vector<float> Max(Vector<float> a, Vector<float> b) => Vector.MaxNative(a, b);

    public static float Sum(Vector<float> value) => Vector.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Greatest(Vector<float> value) => Vector<float>.Count switch
    {
        4 => Greatest(value.AsVector128()),
        8 => Greatest(value.AsVector256()),
        _ => WideLanes.Greatest(value.AsVector512()),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Greatest(Vector256<float> value) => Greatest(Vector128.MaxNative(value.GetLower(), value.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> SumPairs(Vector<float> a, Vector<float> b) =>
        Vector.Narrow(SumIntoLowHalves(a), SumIntoLowHalves(b)).As<uint, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> RoundToBytes(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d) =>
        Vector.Narrow(Vector.Narrow(Round(a), Round(b)), Vector.Narrow(Round(c), Round(d))).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> AddBytes(Vector<float> a, Vector<float> b) =>
        (a.As<float, sbyte>() + b.As<float, sbyte>()).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> LargerMagnitudeBytes(Vector<float> a, Vector<float> b) =>
        Vector.Max(Vector.Abs(a.As<float, sbyte>()), Vector.Abs(b.As<float, sbyte>())).As<sbyte, float>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyByteAbove(Vector<float> bytes, sbyte limit) =>
        Vector.GreaterThanAny(bytes.As<float, sbyte>(), Vector.Create(limit));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Greatest(Vector128<float> value)
    {
        var pairs = Vector128.MaxNative(value, Vector128.Shuffle(value, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(pairs[0], pairs[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> SumIntoLowHalves(Vector<float> pairs) =>
        (pairs + (pairs.As<float, ulong>() >>> 32).As<ulong, float>()).As<float, ulong>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Round(Vector<float> value) => Vector.ConvertToInt32Native(Vector.Round(value));
}
