using System.Numerics.Tensors;
using PulseFix.Receiver.Kernels;
using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>The filter matched to one symbol of one anchor: the single-pulse filter's output, added up at that symbol's hops.</summary>
internal sealed class SymbolTemplate(SampleGrid grid, int[] hopCode)
{
    private readonly int[] offsets = new int[grid.Waveform.Repetitions];

    /// <summary>How far past the symbol's time its last pulse lies.</summary>
    public int Span => offsets[^1];

    /// <summary>Takes on the hops of a symbol, counted from the frame's first.</summary>
    public SymbolTemplate MoveTo(int symbol)
    {
        FrameLayout layout = grid.Layout;
        for (int r = 0; r < offsets.Length; r++)
        {
            double timeNs = layout.PulseTimeNs(hopCode, (symbol * offsets.Length) + r, bit: false) - (symbol * layout.SymbolNs);
            offsets[r] = (int)Math.Round(timeNs * grid.SamplesPerNs);
        }

        return this;
    }

    /// <summary>The decision variable γ_MF, for a symbol at this index.</summary>
    public float OutputAt(FilteredSamples filtered, long index)
    {
        float sum = 0;
        foreach (int offset in offsets)
        {
            sum += filtered[index + offset];
        }

        return sum;
    }

    /// <summary>The decision variable at each index from this one on.</summary>
    public void OutputsFrom(FilteredSamples filtered, long index, Span<float> outputs)
    {
        filtered.Slice(index + offsets[0], outputs.Length).CopyTo(outputs);
        foreach (int offset in offsets.AsSpan(1))
        {
            TensorPrimitives.Add(outputs, filtered.Slice(index + offset, outputs.Length), outputs);
        }
    }

    /// <summary>Where the decision variable is highest, among this many indices from the first on.</summary>
    public long StrongestOf(FilteredSamples filtered, long first, int count) =>
        first + PeakKernels.IndexOfHighestSum(filtered.Slice(first, Span + count), offsets, count);

    /// <summary>The height of the positive peak at this index, if there is one.</summary>
    public float? PeakAt(FilteredSamples filtered, long index)
    {
        float height = OutputAt(filtered, index);
        return height > 0 && height > OutputAt(filtered, index - 1) && height >= OutputAt(filtered, index + 1) ? height : null;
    }
}
