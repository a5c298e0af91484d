using System.Numerics.Tensors;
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
        outputs.Clear();
        foreach (int offset in offsets)
        {
            TensorPrimitives.Add(outputs, filtered.Slice(index + offset, outputs.Length), outputs);
        }
    }

    /// <summary>The positive peak at this index, if there is one, timed by the parabola through it and its neighbours.</summary>
    public Peak? PeakAt(FilteredSamples filtered, long index)
    {
        float middle = OutputAt(filtered, index);
        if (middle <= 0)
        {
            return null;
        }

        float rise = middle - OutputAt(filtered, index - 1), fall = middle - OutputAt(filtered, index + 1);
        return rise > 0 && fall >= 0 ? new(index, (rise - fall) / (2.0 * (rise + fall)), middle) : null;
    }
}

/// <summary>A peak of the decision variable, <paramref name="Fraction"/> of a sample after <paramref name="Index"/>.</summary>
internal readonly record struct Peak(long Index, double Fraction, float Height);
