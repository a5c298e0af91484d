using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>The search for delimiters. It works on bytes, so that one addition serves 32 or 64 possible starts.</summary>
internal static class SearchKernels
{
    /// <summary>Lengths are multiples of this, the bytes in four of the widest vectors, so no kernel has a remainder.</summary>
    public const int Granule = 256;

    /// <summary>output[i] = samples[2i] + samples[2i + 1]. The output may begin where the samples do.</summary>
    public static void SumPairs(ReadOnlySpan<float> samples, Span<float> output)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            SumPairs<WideLanes, Vector512<float>>(samples, output);
        }
        else
        {
            SumPairs<PortableLanes, Vector<float>>(samples, output);
        }
    }

    public static float MeanMagnitude(ReadOnlySpan<float> values) => Vector512.IsHardwareAccelerated
        ? MeanMagnitude<WideLanes, Vector512<float>>(values)
        : MeanMagnitude<PortableLanes, Vector<float>>(values);

    /// <summary>levels[i] = values[i]·gain, limited to ±limit and rounded.</summary>
    public static void Quantize(ReadOnlySpan<float> values, float gain, int limit, Span<sbyte> levels)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Quantize<WideLanes, Vector512<float>>(values, gain, limit, levels);
        }
        else
        {
            Quantize<PortableLanes, Vector<float>>(values, gain, limit, levels);
        }
    }

    /// <summary>
    /// The first i below the count at which |Σ levels[i + offsets[k]]| exceeds the threshold, and that magnitude; or −1. The offsets
    /// rise, the sums fit a byte, and the levels reach a granule past the last one that is needed.
    /// </summary>
    public static (int Index, int Score) FirstAbove(ReadOnlySpan<sbyte> levels, ReadOnlySpan<int> offsets, int count, int threshold) =>
        Vector512.IsHardwareAccelerated
            ? FirstAbove<WideLanes, Vector512<float>>(levels, offsets, count, threshold)
            : FirstAbove<PortableLanes, Vector<float>>(levels, offsets, count, threshold);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void SumPairs<TLanes, TVector>(ReadOnlySpan<float> samples, Span<float> output)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(samples[..(2 * output.Length)]);
        ref float target = ref MemoryMarshal.GetReference(output);
        for (nint i = 0; i + TLanes.Count <= output.Length; i += TLanes.Count)
        {
            TLanes.Store(TLanes.SumPairs(TLanes.Load(in source, 2 * i), TLanes.Load(in source, (2 * i) + TLanes.Count)), ref target, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static float MeanMagnitude<TLanes, TVector>(ReadOnlySpan<float> values)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        TVector total = default;
        for (nint i = 0; i + (4 * TLanes.Count) <= values.Length; i += 4 * TLanes.Count)
        {
            ref float at = ref Unsafe.Add(ref source, i);
            var a = TLanes.Add(TLanes.Abs(TLanes.Load(in at, 0)), TLanes.Abs(TLanes.Load(in at, TLanes.Count)));
            var b = TLanes.Add(TLanes.Abs(TLanes.Load(in at, 2 * TLanes.Count)), TLanes.Abs(TLanes.Load(in at, 3 * TLanes.Count)));
            total = TLanes.Add(total, TLanes.Add(a, b));
        }

        return TLanes.Sum(total) / values.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Quantize<TLanes, TVector>(ReadOnlySpan<float> values, float gain, int limit, Span<sbyte> levels)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        ref float target = ref Unsafe.As<sbyte, float>(ref MemoryMarshal.GetReference(levels[..values.Length]));
        TVector gains = TLanes.All(gain), low = TLanes.All(-limit), high = TLanes.All(limit);
        for (nint i = 0; i + (4 * TLanes.Count) <= values.Length; i += 4 * TLanes.Count)
        {
            ref float at = ref Unsafe.Add(ref source, i);
            var a = TLanes.Min(TLanes.Max(TLanes.Multiply(TLanes.Load(in at, 0), gains), low), high);
            var b = TLanes.Min(TLanes.Max(TLanes.Multiply(TLanes.Load(in at, TLanes.Count), gains), low), high);
            var c = TLanes.Min(TLanes.Max(TLanes.Multiply(TLanes.Load(in at, 2 * TLanes.Count), gains), low), high);
            var d = TLanes.Min(TLanes.Max(TLanes.Multiply(TLanes.Load(in at, 3 * TLanes.Count), gains), low), high);
            TLanes.Store(TLanes.RoundToBytes(a, b, c, d), ref Unsafe.AddByteOffset(ref target, i), 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (int Index, int Score) FirstAbove<TLanes, TVector>(
        ReadOnlySpan<sbyte> levels, ReadOnlySpan<int> offsets, int count, int threshold)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref Unsafe.As<sbyte, float>(ref MemoryMarshal.GetReference(levels[..(count + offsets[^1] + Granule)]));
        int width = TLanes.Count, stride = 4 * width * sizeof(float);
        Span<sbyte> sums = stackalloc sbyte[Granule];
        ref float target = ref Unsafe.As<sbyte, float>(ref sums[0]);
        for (int i = 0; i < count && threshold < sbyte.MaxValue; i += stride)
        {
            TVector a = default, b = default, c = default, d = default;
            ref float start = ref Unsafe.AddByteOffset(ref source, i);
            foreach (int offset in offsets)
            {
                ref float at = ref Unsafe.AddByteOffset(ref start, offset);
                a = TLanes.AddBytes(a, TLanes.Load(in at, 0));
                b = TLanes.AddBytes(b, TLanes.Load(in at, width));
                c = TLanes.AddBytes(c, TLanes.Load(in at, 2 * width));
                d = TLanes.AddBytes(d, TLanes.Load(in at, 3 * width));
            }

            var largest = TLanes.LargerMagnitudeBytes(TLanes.LargerMagnitudeBytes(a, b), TLanes.LargerMagnitudeBytes(c, d));
            if (TLanes.AnyByteAbove(largest, (sbyte)threshold))
            {
                TLanes.Store(a, ref target, 0);
                TLanes.Store(b, ref target, width);
                TLanes.Store(c, ref target, 2 * width);
                TLanes.Store(d, ref target, 3 * width);
                for (int k = 0; k < Math.Min(stride, count - i); k++)
                {
                    if (Math.Abs((int)sums[k]) > threshold)
                    {
                        return (i + k, Math.Abs((int)sums[k]));
                    }
                }
            }
        }

        return (-1, 0);
    }
}
