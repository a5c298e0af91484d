using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>Plain passes over many values.</summary>
internal static class SampleKernels
{
    /// <summary>
    /// output[i] = samples[i] − offset. Gives the least and the greatest sample, which mean nothing unless the output's sum is finite.
    /// Every sample goes through this, which waits for memory, so it does all that there is to do on the way.
    /// </summary>
    public static (float Min, float Max, float Sum) Centre(ReadOnlySpan<float> samples, float offset, Span<float> output) =>
        Vector512.IsHardwareAccelerated
            ? Centre<WideLanes, Vector512<float>>(samples, offset, output)
            : Centre<PortableLanes, Vector<float>>(samples, offset, output);

    /// <summary>The largest magnitude, or zero. It is several times faster than a form that takes care of NaN and signs.</summary>
    public static float Height(ReadOnlySpan<float> values) => Vector512.IsHardwareAccelerated
        ? Height<WideLanes, Vector512<float>>(values)
        : Height<PortableLanes, Vector<float>>(values);

    /// <summary>Where that is.</summary>
    public static int Highest(ReadOnlySpan<float> values)
    {
        // Whole numbers are sought by vectors, and floats one by one.
        int height = BitConverter.SingleToInt32Bits(Height(values));
        var bits = MemoryMarshal.Cast<float, int>(values);
        return Math.Max(0, bits.IndexOf(height) is >= 0 and var positive ? positive : bits.IndexOf(height | int.MinValue));
    }

    /// <summary>
    /// The mean of some values, and their mean distance from it. Their number is a multiple of two of the widest vectors.
    /// </summary>
    public static (float Mean, float Spread) Spread(ReadOnlySpan<float> values) => Vector512.IsHardwareAccelerated
        ? Spread<WideLanes, Vector512<float>>(values)
        : Spread<PortableLanes, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float Mean, float Spread) Spread<TLanes, TVector>(ReadOnlySpan<float> values)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        nint width = TLanes.Count;
        TVector total = default, distances = default;
        for (nint i = 0; i + (2 * width) <= values.Length; i += 2 * width)
        {
            total = TLanes.Add(total, TLanes.Add(TLanes.Load(in source, i), TLanes.Load(in source, i + width)));
        }

        float mean = TLanes.Sum(total) / values.Length;
        var means = TLanes.All(mean);
        for (nint i = 0; i + (2 * width) <= values.Length; i += 2 * width)
        {
            TVector a = TLanes.Subtract(TLanes.Load(in source, i), means), b = TLanes.Subtract(TLanes.Load(in source, i + width), means);
            distances = TLanes.Add(distances, TLanes.Add(TLanes.Abs(a), TLanes.Abs(b)));
        }

        return (mean, TLanes.Sum(distances) / values.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static float Height<TLanes, TVector>(ReadOnlySpan<float> values)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        TVector heights = default;
        int i = 0;
        for (; i + TLanes.Count <= values.Length; i += TLanes.Count)
        {
            heights = TLanes.Max(heights, TLanes.Abs(TLanes.Load(in source, i)));
        }

        // The last vector may overlap the one before it.
        if (i > 0)
        {
            return TLanes.Greatest(TLanes.Max(heights, TLanes.Abs(TLanes.Load(in source, values.Length - TLanes.Count))));
        }

        float height = 0;
        foreach (float value in values)
        {
            height = float.MaxNative(height, Math.Abs(value));
        }

        return height;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float Min, float Max, float Sum) Centre<TLanes, TVector>(ReadOnlySpan<float> samples, float offset, Span<float> output)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(samples), target = ref MemoryMarshal.GetReference(output[..samples.Length]);
        TVector offsets = TLanes.All(offset), low = TLanes.All(float.MaxValue), high = TLanes.All(float.MinValue), total = default;
        nint width = TLanes.Count, i = 0;
        for (nint last = samples.Length - (2 * width); i <= last; i += 2 * width)
        {
            TVector a = TLanes.Load(in source, i), b = TLanes.Load(in source, i + width);
            low = TLanes.Min(low, TLanes.Min(a, b));
            high = TLanes.Max(high, TLanes.Max(a, b));
            a = TLanes.Subtract(a, offsets);
            b = TLanes.Subtract(b, offsets);
            total = TLanes.Add(total, TLanes.Add(a, b));
            TLanes.Store(a, ref target, i);
            TLanes.Store(b, ref target, i + width);
        }

        float min = -TLanes.Greatest(TLanes.Subtract(default, low)), max = TLanes.Greatest(high);
        float sum = TLanes.Sum(total);
        for (int k = (int)i; k < samples.Length; k++)
        {
            output[k] = samples[k] - offset;
            min = float.MinNative(min, samples[k]);
            max = float.MaxNative(max, samples[k]);
            sum += output[k];
        }

        return (min, max, sum);
    }
}
