using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace PulseFix.Receiver.Kernels;

/// <summary>A vector that straddles two cache lines costs two accesses, so busy arrays are used from their first whole line on.</summary>
internal static class CacheLine
{
    public const int Bytes = 64;
    public const int Floats = Bytes / sizeof(float);

    /// <summary>The index at which the array's first whole line begins. If the array is moved later, only speed suffers.</summary>
    public static unsafe int FirstIn(float[] array) =>
        (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) & (Bytes - 1)) / sizeof(float);

    /// <summary>Asks for the line that lies this many values on. It is only a hint, so that line need not exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(ref float values, nint index)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((float*)Unsafe.AsPointer(ref values) + index);
        }
    }
}
