using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>The passes that every sample goes through.</summary>
internal static class SampleKernels
{
    /// <summary>The least and the greatest sample. They mean nothing unless the sum is finite, which it is only if all samples are.</summary>
    public static (float Min, float Max, float Sum) Survey(ReadOnlySpan<float> samples) => Vector512.IsHardwareAccelerated
        ? Survey<WideLanes, Vector512<float>>(samples)
        : Survey<PortableLanes, Vector<float>>(samples);

    /// <summary>output[i] = (samples[i] − offset)·gain.</summary>
    public static void Normalize(ReadOnlySpan<float> samples, float offset, float gain, Span<float> output)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Normalize<WideLanes, Vector512<float>>(samples, offset, gain, output);
        }
        else
        {
            Normalize<PortableLanes, Vector<float>>(samples, offset, gain, output);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float Min, float Max, float Sum) Survey<TLanes, TVector>(ReadOnlySpan<float> samples)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(samples);
        TVector low = TLanes.All(float.MaxValue), high = TLanes.All(float.MinValue), total = default;
        int width = TLanes.Count, i = 0;
        for (; i + (2 * width) <= samples.Length; i += 2 * width)
        {
            TVector a = TLanes.Load(in source, i), b = TLanes.Load(in source, i + width);
            low = TLanes.Min(low, TLanes.Min(a, b));
            high = TLanes.Max(high, TLanes.Max(a, b));
            total = TLanes.Add(total, TLanes.Add(a, b));
        }

        float min = float.MaxValue, max = float.MinValue, sum = TLanes.Sum(total);
        TVector lows = low, highs = high;
        for (int lane = 0; lane < width; lane++)
        {
            min = float.MinNative(min, Unsafe.Add(ref Unsafe.As<TVector, float>(ref lows), lane));
            max = float.MaxNative(max, Unsafe.Add(ref Unsafe.As<TVector, float>(ref highs), lane));
        }

        foreach (float sample in samples[i..])
        {
            (min, max, sum) = (float.MinNative(min, sample), float.MaxNative(max, sample), sum + sample);
        }

        return (min, max, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Normalize<TLanes, TVector>(ReadOnlySpan<float> samples, float offset, float gain, Span<float> output)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ref float source = ref MemoryMarshal.GetReference(samples);
        ref float target = ref MemoryMarshal.GetReference(output[..samples.Length]);
        TVector offsets = TLanes.All(offset), gains = TLanes.All(gain);
        int i = 0;
        for (; i + TLanes.Count <= samples.Length; i += TLanes.Count)
        {
            TLanes.Store(TLanes.Multiply(TLanes.Subtract(TLanes.Load(in source, i), offsets), gains), ref target, i);
        }

        for (; i < samples.Length; i++)
        {
            output[i] = (samples[i] - offset) * gain;
        }
    }
}
