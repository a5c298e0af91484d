using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace PulseFix.Receiver.Kernels;

/// <summary>
/// Has the processor fetch the samples that come next, a few lines at a time, while it works on the last. Waiting for memory takes as
/// long as that work, and this overlaps the two. The addresses are only hints, so nothing is harmed if their samples move or go.
/// </summary>
internal sealed unsafe class ReadAhead
{
    /// <summary>Tuned on a Zen 5: with more lines at once, the processor's queue fills and the work waits.</summary>
    private const int BytesPerCall = 16 * CacheLine.Bytes;

    /// <summary>One line this far ahead has its page looked up in time, which in a virtual machine takes as long as reading it.</summary>
    private const int PageLead = 1 << 15;

    private byte* next;
    private byte* end;

    /// <summary>Names the samples that will be read next.</summary>
    public void Expect(ReadOnlySpan<float> samples)
    {
        next = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(samples));
        end = next + ((long)samples.Length * sizeof(float));
    }

    /// <summary>Asks for a few more of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Continue()
    {
        if (Sse.IsSupported && next < end)
        {
            Sse.Prefetch1(next + PageLead);
            Fetch(next, BytesPerCall);
            next += BytesPerCall;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(byte* first, int bytes)
    {
        for (int offset = 0; offset < bytes; offset += 4 * CacheLine.Bytes)
        {
            Sse.Prefetch1(first + offset);
            Sse.Prefetch1(first + offset + CacheLine.Bytes);
            Sse.Prefetch1(first + offset + (2 * CacheLine.Bytes));
            Sse.Prefetch1(first + offset + (3 * CacheLine.Bytes));
        }
    }
}
