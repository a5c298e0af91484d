using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Kernels;

/// <summary>
/// The discrete Fourier transform of side² values, in Bailey's four steps: laid out as a square, its columns are transformed, turned by
/// e^(−2πj·row·column/side²), transposed and transformed again. Every butterfly then works on whole rows, and so on whole vectors.
/// Math.NET's transform allocates and starts threads, and is too slow to watch a clean capture with.
/// </summary>
internal sealed class Fourier
{
    private static readonly ConcurrentDictionary<int, Fourier> Made = new();

    private readonly int side;

    /// <summary>A transform leaves row k in the place that has the bits of k reversed.</summary>
    private readonly int[] reversed;

    /// <summary>e^(−2πj·k·column/side²), with k in its reversed place.</summary>
    private readonly float[] turnsReal;
    private readonly float[] turnsImaginary;

    private Fourier(int side)
    {
        this.side = side;
        reversed = new int[side];
        turnsReal = new float[side * side];
        turnsImaginary = new float[side * side];
        for (int row = 0; row < side; row++)
        {
            reversed[row] = (reversed[row / 2] / 2) + (row % 2 * side / 2);
            for (int column = 0, i = row * side; column < side; column++, i++)
            {
                (turnsImaginary[i], turnsReal[i]) = MathF.SinCos(-MathF.Tau * reversed[row] * column / (side * side));
            }
        }
    }

    /// <summary>The transform for a side that is a power of two, and at least 64.</summary>
    public static Fourier For(int side) => Made.GetOrAdd(side, static key => new(key));

    /// <summary>Gives |X[k]|² for each k, in place of the real parts. The imaginary parts are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Power(Span<float> real, Span<float> imaginary)
    {
        TransformColumns(real, imaginary);
        Span<Vector<float>> x = Vectors(real), y = Vectors(imaginary), cos = Vectors(turnsReal), sin = Vectors(turnsImaginary);
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = ((x[i] * cos[i]) - (y[i] * sin[i]), (x[i] * sin[i]) + (y[i] * cos[i]));
        }

        Transpose(real);
        Transpose(imaginary);
        TransformColumns(real, imaginary);
        for (int i = 0; i < x.Length; i++)
        {
            y[i] = (x[i] * x[i]) + (y[i] * y[i]);
        }

        for (int row = 0; row < side; row++)
        {
            Span<float> source = imaginary.Slice(reversed[row] * side, side), target = real.Slice(row * side, side);
            int[] order = reversed;
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = source[order[column]];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    /// <summary>Radix 2, decimated in frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformColumns(Span<float> real, Span<float> imaginary)
    {
        int width = side / Vector<float>.Count;
        ref Vector<float> x = ref Vectors(real[..turnsReal.Length])[0], y = ref Vectors(imaginary[..turnsReal.Length])[0];
        for (int half = side / 2, stride = 1; half > 0; half /= 2, stride *= 2)
        {
            for (int k = 0; k < half; k++)
            {
                // The turn of row 2k·stride at the middle column is e^(−2πj·k/(2·half)).
                int turn = (reversed[2 * k * stride] * side) + (side / 2);
                Vector<float> cos = new(turnsReal[turn]), sin = new(turnsImaginary[turn]);
                for (int row = k; row < side; row += 2 * half)
                {
                    for (nint i = row * width, other = i + (half * width), end = i + width; i < end; i++, other++)
                    {
                        Vector<float> ax = Unsafe.Add(ref x, i), ay = Unsafe.Add(ref y, i);
                        Vector<float> bx = Unsafe.Add(ref x, other), by = Unsafe.Add(ref y, other);
                        Unsafe.Add(ref x, i) = ax + bx;
                        Unsafe.Add(ref y, i) = ay + by;
                        Unsafe.Add(ref x, other) = ((ax - bx) * cos) - ((ay - by) * sin);
                        Unsafe.Add(ref y, other) = ((ax - bx) * sin) + ((ay - by) * cos);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(Span<float> square)
    {
        ref float first = ref square[..turnsReal.Length][0];
        for (nint row = 1, length = side; row < length; row++)
        {
            for (nint across = row * length, down = row; down < across; across++, down += length)
            {
                ref float lower = ref Unsafe.Add(ref first, across), upper = ref Unsafe.Add(ref first, down);
                (lower, upper) = (upper, lower);
            }
        }
    }
}
