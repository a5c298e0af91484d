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
    /// <summary>Lengths are multiples of this, two of the widest vectors, so no kernel has a remainder.</summary>
    public const int Granule = 32;

    /// <summary>
    /// Σ x[i]·h[i], and Σ x[i]·(h[i − 1] − h[i + 1]), which grows with the pulses' lateness, over all the places. Only the granules that
    /// begin at these rising i count. Each row has a value to spare at both ends.
    /// </summary>
    public static (double Prompt, double Late) Project(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, ReadOnlySpan<int> granules) =>
        Vector512.IsHardwareAccelerated
            ? Project<WideLanes, Vector512<float>>(samples, rows, places, granules)
            : Project<PortableLanes, Vector<float>>(samples, rows, places, granules);

    /// <summary>Σ x[i]·h[i] over such granules, for the first half of the places and for the second.</summary>
    public static (double First, double Second) Compare(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, ReadOnlySpan<int> granules) =>
        Vector512.IsHardwareAccelerated
            ? Compare<WideLanes, Vector512<float>>(samples, rows, places, granules)
            : Compare<PortableLanes, Vector<float>>(samples, rows, places, granules);

    /// <summary>sums[i] += samples[start + i] for each start. The sums fill whole pairs of granules.</summary>
    public static void Gather(ReadOnlySpan<float> samples, ReadOnlySpan<int> starts, Span<float> sums)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Gather<WideLanes, Vector512<float>>(samples, starts, sums);
        }
        else
        {
            Gather<PortableLanes, Vector<float>>(samples, starts, sums);
        }
    }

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
    internal static (double Prompt, double Late) Project<TLanes, TVector>(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, ReadOnlySpan<int> granules)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        // Each sum is kept in two parts, so that one addition need not wait for the last.
        TVector prompt = default, nextPrompt = default, late = default, nextLate = default;
        int width = TLanes.Count, length = granules[^1] + Granule;
        foreach (var place in places)
        {
            ref float pulse = ref At(samples, place.Sample, length), row = ref At(rows, place.Row - 1, length + 2);
            foreach (int granule in granules)
            {
                ref float x = ref Unsafe.Add(ref pulse, granule), h = ref Unsafe.Add(ref row, granule);
                for (int i = 0; i < Granule; i += 2 * TLanes.Count)
                {
                    TVector a = TLanes.Load(in x, i), b = TLanes.Load(in x, i + width);
                    var slope = TLanes.Subtract(TLanes.Load(in h, i), TLanes.Load(in h, i + 2));
                    var nextSlope = TLanes.Subtract(TLanes.Load(in h, i + width), TLanes.Load(in h, i + width + 2));
                    prompt = TLanes.MultiplyAdd(a, TLanes.Load(in h, i + 1), prompt);
                    late = TLanes.MultiplyAdd(a, slope, late);
                    nextPrompt = TLanes.MultiplyAdd(b, TLanes.Load(in h, i + width + 1), nextPrompt);
                    nextLate = TLanes.MultiplyAdd(b, nextSlope, nextLate);
                }
            }
        }

        return (TLanes.Sum(TLanes.Add(prompt, nextPrompt)), TLanes.Sum(TLanes.Add(late, nextLate)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (double First, double Second) Compare<TLanes, TVector>(
        ReadOnlySpan<float> samples, ReadOnlySpan<float> rows, ReadOnlySpan<Place> places, ReadOnlySpan<int> granules)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector first = default, nextFirst = default, second = default, nextSecond = default;
        int width = TLanes.Count, length = granules[^1] + Granule;
        for (int k = 0, half = places.Length / 2; k < half; k++)
        {
            ref float pulse = ref At(samples, places[k].Sample, length), row = ref At(rows, places[k].Row, length);
            ref float other = ref At(samples, places[half + k].Sample, length), otherRow = ref At(rows, places[half + k].Row, length);
            foreach (int granule in granules)
            {
                ref float x = ref Unsafe.Add(ref pulse, granule), h = ref Unsafe.Add(ref row, granule);
                ref float y = ref Unsafe.Add(ref other, granule), g = ref Unsafe.Add(ref otherRow, granule);
                for (int i = 0; i < Granule; i += 2 * TLanes.Count)
                {
                    first = TLanes.MultiplyAdd(TLanes.Load(in x, i), TLanes.Load(in h, i), first);
                    second = TLanes.MultiplyAdd(TLanes.Load(in y, i), TLanes.Load(in g, i), second);
                    nextFirst = TLanes.MultiplyAdd(TLanes.Load(in x, i + width), TLanes.Load(in h, i + width), nextFirst);
                    nextSecond = TLanes.MultiplyAdd(TLanes.Load(in y, i + width), TLanes.Load(in g, i + width), nextSecond);
                }
            }
        }

        return (TLanes.Sum(TLanes.Add(first, nextFirst)), TLanes.Sum(TLanes.Add(second, nextSecond)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Gather<TLanes, TVector>(ReadOnlySpan<float> samples, ReadOnlySpan<int> starts, Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        foreach (int start in starts)
        {
            _ = samples.Slice(start, sums.Length);
        }

        ref float source = ref MemoryMarshal.GetReference(samples), target = ref MemoryMarshal.GetReference(sums);
        int width = TLanes.Count;
        for (nint i = 0; i + (4 * width) <= sums.Length; i += 4 * width)
        {
            ref float sum = ref Unsafe.Add(ref target, i), window = ref Unsafe.Add(ref source, i);
            TVector a = TLanes.Load(in sum, 0), b = TLanes.Load(in sum, width);
            TVector c = TLanes.Load(in sum, 2 * width), d = TLanes.Load(in sum, 3 * width);
            foreach (int start in starts)
            {
                ref float x = ref Unsafe.Add(ref window, start);
                a = TLanes.Add(a, TLanes.Load(in x, 0));
                b = TLanes.Add(b, TLanes.Load(in x, width));
                c = TLanes.Add(c, TLanes.Load(in x, 2 * width));
                d = TLanes.Add(d, TLanes.Load(in x, 3 * width));
            }

            TLanes.Store(a, ref sum, 0);
            TLanes.Store(b, ref sum, width);
            TLanes.Store(c, ref sum, 2 * width);
            TLanes.Store(d, ref sum, 3 * width);
        }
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
            ref float x = ref At(samples, place.Sample, length), h = ref At(rows, place.Row, length);
            for (nint i = 0; i + (2 * TLanes.Count) <= length; i += 2 * TLanes.Count)
            {
                nint next = i + TLanes.Count;
                TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(in h, i), gains, TLanes.Load(in x, i)), ref x, i);
                TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(in h, next), gains, TLanes.Load(in x, next)), ref x, next);
            }
        }
    }

    /// <summary>The first of some values, once it is checked that they are all there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float At(ReadOnlySpan<float> values, int start, int count) =>
        ref MemoryMarshal.GetReference(values.Slice(start, count));
}
