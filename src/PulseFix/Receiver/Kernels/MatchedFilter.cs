using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>The sliding correlation of samples with a template.</summary>
internal static class MatchedFilter
{
    /// <summary>output[i] = Σ samples[i + k]·taps[k]. The samples must be at least taps.Length − 1 longer than the output.</summary>
    public static void Correlate(ReadOnlySpan<float> samples, ReadOnlySpan<float> taps, Span<float> output)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Correlate<WideLanes, Vector512<float>>(samples, taps, output);
        }
        else
        {
            Correlate<PortableLanes, Vector<float>>(samples, taps, output);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Correlate<TLanes, TVector>(ReadOnlySpan<float> samples, ReadOnlySpan<float> taps, Span<float> output)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, output.IsEmpty ? 0 : output.Length + taps.Length - 1);
        ref float source = ref MemoryMarshal.GetReference(samples);
        ref float target = ref MemoryMarshal.GetReference(output);
        int width = TLanes.Count, i = 0;

        // Four sums at once hide the latency of each one's additions.
        for (; i + (4 * width) <= output.Length; i += 4 * width)
        {
            TVector a = default, b = default, c = default, d = default;
            ref float window = ref Unsafe.Add(ref source, i);
            foreach (float tap in taps)
            {
                var weight = TLanes.All(tap);
                a = TLanes.MultiplyAdd(TLanes.Load(in window, 0), weight, a);
                b = TLanes.MultiplyAdd(TLanes.Load(in window, width), weight, b);
                c = TLanes.MultiplyAdd(TLanes.Load(in window, 2 * width), weight, c);
                d = TLanes.MultiplyAdd(TLanes.Load(in window, 3 * width), weight, d);
                window = ref Unsafe.Add(ref window, 1);
            }

            TLanes.Store(a, ref target, i);
            TLanes.Store(b, ref target, i + width);
            TLanes.Store(c, ref target, i + (2 * width));
            TLanes.Store(d, ref target, i + (3 * width));
        }

        for (; i < output.Length; i++)
        {
            output[i] = VectorKernels.Dot<TLanes, TVector>(samples[i..], taps);
        }
    }
}
