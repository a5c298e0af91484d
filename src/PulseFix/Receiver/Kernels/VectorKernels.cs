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
