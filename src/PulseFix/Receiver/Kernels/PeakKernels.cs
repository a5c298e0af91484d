using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Kernels;

/// <summary>The search of a comb filter's output for its highest value.</summary>
internal static class PeakKernels
{
    /// <summary>The first i below the count at which Σ values[i + offsets[k]] is highest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfHighestSum(ReadOnlySpan<float> values, ReadOnlySpan<int> offsets, int count)
    {
        foreach (int offset in offsets)
        {
            _ = values.Slice(offset, count);
        }

        ref float source = ref MemoryMarshal.GetReference(values);
        var highest = new Vector<float>(float.NegativeInfinity);
        var starts = Vector<int>.Zero;
        int i = 0;
        for (; i + Vector<float>.Count <= count; i += Vector<float>.Count)
        {
            var sums = Vector<float>.Zero;
            foreach (int offset in offsets)
            {
                sums += Vector.LoadUnsafe(ref source, (nuint)(i + offset));
            }

            starts = Vector.ConditionalSelect(Vector.GreaterThan(sums, highest), new Vector<int>(i), starts);
            highest = Vector.MaxNative(sums, highest);
        }

        float best = float.NegativeInfinity;
        int index = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            if (highest[lane] > best || (highest[lane] == best && starts[lane] + lane < index))
            {
                best = highest[lane];
                index = starts[lane] + lane;
            }
        }

        for (; i < count; i++)
        {
            float sum = 0;
            foreach (int offset in offsets)
            {
                sum += values[i + offset];
            }

            if (sum > best)
            {
                best = sum;
                index = i;
            }
        }

        return index;
    }
}
