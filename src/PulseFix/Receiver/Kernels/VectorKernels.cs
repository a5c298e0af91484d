using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>
/// The arithmetic of acquisition. TensorPrimitives has the like, but compiling those takes as long as receiving 100 million samples.
/// </summary>
internal static class VectorKernels
{
    /// <summary>y[i] = a·x[i] + b·y[i].</summary>
    public static void Mix(float a, ReadOnlySpan<float> x, float b, Span<float> y)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Mix<WideLanes, Vector512<float>>(a, x, b, y);
        }
        else
        {
            Mix<PortableLanes, Vector<float>>(a, x, b, y);
        }
    }

    public static void Scale(Span<float> values, float factor) => Mix(0, values, factor, values);

    public static float Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y) =>
        Vector512.IsHardwareAccelerated ? Dot<WideLanes, Vector512<float>>(x, y) : Dot<PortableLanes, Vector<float>>(x, y);

    /// <summary>The products of x with y and with z, whose length is a multiple of the widest vector's.</summary>
    public static (float WithY, float WithZ) Dots(ReadOnlySpan<float> x, ReadOnlySpan<float> y, ReadOnlySpan<float> z) =>
        Vector512.IsHardwareAccelerated ? Dots<WideLanes, Vector512<float>>(x, y, z) : Dots<PortableLanes, Vector<float>>(x, y, z);

    /// <summary>sums[i] += a·x[i] + b·y[i].</summary>
    public static void AddBoth(float a, ReadOnlySpan<float> x, float b, ReadOnlySpan<float> y, Span<float> sums)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            AddBoth<WideLanes, Vector512<float>>(a, x, b, y, sums);
        }
        else
        {
            AddBoth<PortableLanes, Vector<float>>(a, x, b, y, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float WithY, float WithZ) Dots<TLanes, TVector>(ReadOnlySpan<float> x, ReadOnlySpan<float> y, ReadOnlySpan<float> z)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float values = ref MemoryMarshal.GetReference(x);
        ref float first = ref MemoryMarshal.GetReference(y[..x.Length]), second = ref MemoryMarshal.GetReference(z[..x.Length]);
        TVector withFirst = default, withSecond = default;
        for (nint i = 0; i + TLanes.Count <= x.Length; i += TLanes.Count)
        {
            withFirst = TLanes.MultiplyAdd(TLanes.Load(in values, i), TLanes.Load(in first, i), withFirst);
            withSecond = TLanes.MultiplyAdd(TLanes.Load(in values, i), TLanes.Load(in second, i), withSecond);
        }

        return (TLanes.Sum(withFirst), TLanes.Sum(withSecond));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void AddBoth<TLanes, TVector>(float a, ReadOnlySpan<float> x, float b, ReadOnlySpan<float> y, Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float target = ref MemoryMarshal.GetReference(sums);
        ref float first = ref MemoryMarshal.GetReference(x[..sums.Length]), second = ref MemoryMarshal.GetReference(y[..sums.Length]);
        TVector aLanes = TLanes.All(a), bLanes = TLanes.All(b);
        int i = 0;
        for (; i + TLanes.Count <= sums.Length; i += TLanes.Count)
        {
            var partial = TLanes.MultiplyAdd(TLanes.Load(in first, i), aLanes, TLanes.Load(in target, i));
            TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(in second, i), bLanes, partial), ref target, i);
        }

        for (; i < sums.Length; i++)
        {
            sums[i] += (a * x[i]) + (b * y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Mix<TLanes, TVector>(float a, ReadOnlySpan<float> x, float b, Span<float> y)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(x[..y.Length]), target = ref MemoryMarshal.GetReference(y);
        TVector aLanes = TLanes.All(a), bLanes = TLanes.All(b);
        int i = 0;
        for (; i + TLanes.Count <= y.Length; i += TLanes.Count)
        {
            var kept = TLanes.Multiply(TLanes.Load(in target, i), bLanes);
            TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(in source, i), aLanes, kept), ref target, i);
        }

        for (; i < y.Length; i++)
        {
            y[i] = (a * x[i]) + (b * y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static float Dot<TLanes, TVector>(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float left = ref MemoryMarshal.GetReference(x[..y.Length]), right = ref MemoryMarshal.GetReference(y);
        TVector sums = default;
        int i = 0;
        for (; i + TLanes.Count <= y.Length; i += TLanes.Count)
        {
            sums = TLanes.MultiplyAdd(TLanes.Load(in left, i), TLanes.Load(in right, i), sums);
        }

        float sum = TLanes.Sum(sums);
        for (; i < y.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }
}
