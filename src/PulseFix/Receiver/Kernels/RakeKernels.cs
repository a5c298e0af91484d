using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PulseFix.Receiver.Kernels;

/// <summary>Where a pulse's template lies: its first value's index among the samples, and among the rows of templates.</summary>
internal readonly record struct Place(int Sample, int Row);

/// <summary>Work on the few samples where pulses are expected.</summary>
internal static class RakeKernels
{
    /// <summary>A template's length is a multiple of this, the widest vector, so no kernel has a remainder.</summary>
    public const int Granule = 16;

    /// <summary>
    /// Σ x[i]·h[i], and Σ x[i]·(h[i − 1] − h[i + 1]), which grows with the pulses' lateness, over all the places. Each row has a
    /// value to spare at both ends.
    /// </summary>
    public static (float Prompt, float Late) Project(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, int length) => Vector512.IsHardwareAccelerated
        ? Project<WideLanes, Vector512<float>>(samples, rows, places, length)
        : Project<PortableLanes, Vector<float>>(samples, rows, places, length);

    /// <summary>x[i] += gain·h[i] at each place.</summary>
    public static void Add(Span<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, int length, float gain)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Add<WideLanes, Vector512<float>>(samples, rows, places, length, gain);
        }
        else
        {
            Add<PortableLanes, Vector<float>>(samples, rows, places, length, gain);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (float Prompt, float Late) Project<TLanes, TVector>(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, int length)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector prompt = default, late = default;
        foreach (var place in places)
        {
            ref float x = ref MemoryMarshal.GetReference(samples.Slice(place.Sample, length));
            ref float h = ref MemoryMarshal.GetReference(rows.Slice(place.Row - 1, length + 2));
            for (nint i = 0; i + TLanes.Count <= length; i += TLanes.Count)
            {
                var values = TLanes.Load(in x, i);
                prompt = TLanes.MultiplyAdd(values, TLanes.Load(in h, i + 1), prompt);
                late = TLanes.MultiplyAdd(values, TLanes.Subtract(TLanes.Load(in h, i), TLanes.Load(in h, i + 2)), late);
            }
        }

        return (TLanes.Sum(prompt), TLanes.Sum(late));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Add<TLanes, TVector>(
        Span<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, int length, float gain)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        var gains = TLanes.All(gain);
        foreach (var place in places)
        {
            ref float x = ref MemoryMarshal.GetReference(samples.Slice(place.Sample, length));
            ref float h = ref MemoryMarshal.GetReference(rows.Slice(place.Row, length));
            for (nint i = 0; i + TLanes.Count <= length; i += TLanes.Count)
            {
                TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(in h, i), gains, TLanes.Load(in x, i)), ref x, i);
            }
        }
    }
}
