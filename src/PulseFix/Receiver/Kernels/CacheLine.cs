using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Kernels;

/// <summary>A vector that straddles two cache lines costs two accesses, so busy arrays are used from their first whole line on.</summary>
internal static class CacheLine
{
    public const int Bytes = 64;
    public const int Floats = Bytes / sizeof(float);

    /// <summary>The index at which the array's first whole line begins. If the array is moved later, only speed suffers.</summary>
    public static unsafe int FirstIn(float[] array) =>
        (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) & (Bytes - 1)) / sizeof(float);

    /// <summary>So many zeros, on whole lines of their own for good.</summary>
    public static Memory<float> Allocate(int count)
    {
        float[] array = GC.AllocateArray<float>(count + Floats, pinned: true);
        return array.AsMemory(FirstIn(array), count);
    }
}
