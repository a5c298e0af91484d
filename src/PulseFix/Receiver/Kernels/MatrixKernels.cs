using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Kernels;

/// <summary>
/// The arithmetic of the first path's likelihood, which needs double precision. Matrices lie row after row, a stride apart. Math.NET has
/// the like, but compiling that takes as long as receiving 100 million samples.
/// </summary>
internal static class MatrixKernels
{
    /// <summary>Lengths are multiples of this, four of the widest vectors, so no kernel has a remainder.</summary>
    public static int Granule => 4 * Vector<double>.Count;

    public static int Padded(int length) => (length + Granule - 1) & -Granule;

    /// <summary>a + factor·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Sum(double[] a, double[] b, double factor)
    {
        double[] sum = new double[a.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = a[i] + (factor * b[i]);
        }

        return sum;
    }

    /// <summary>The mean of v·vᵀ over some rows v of this size.</summary>
    public static double[] MeanOuterProduct(double[] rows, int size, int stride)
    {
        double[] product = new double[size * stride], column = new double[rows.Length / stride];
        for (int i = 0; i < size; i++)
        {
            for (int row = 0; row < column.Length; row++)
            {
                column[row] = rows[(row * stride) + i] / column.Length;
            }

            Combine(column, rows, stride, product.AsSpan(i * stride, stride));
        }

        return product;
    }

    /// <summary>Inverts a positive definite matrix in place, by Gauss and Jordan. The product of the pivots is its determinant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double[] Inverse, double LogDeterminant) Invert(double[] matrix, int size, int stride)
    {
        double logDeterminant = 0;
        for (int k = 0; k < size; k++)
        {
            var pivotRow = matrix.AsSpan(k * stride, size);
            double pivot = pivotRow[k];
            logDeterminant += Math.Log(pivot);
            pivotRow[k] = 1;
            foreach (ref double value in pivotRow)
            {
                value /= pivot;
            }

            for (int i = 0; i < size; i++)
            {
                if (i != k)
                {
                    var row = matrix.AsSpan(i * stride, size);
                    double factor = row[k];
                    row[k] = 0;
                    for (int j = 0; j < row.Length; j++)
                    {
                        row[j] -= factor * pivotRow[j];
                    }
                }
            }
        }

        return (matrix, logDeterminant);
    }

    /// <summary>output[k] = Σ weights[row]·rows[row·stride + k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int stride, Span<double> output)
    {
        ref double first = ref MemoryMarshal.GetReference(rows[..(((weights.Length - 1) * stride) + output.Length)]);
        var sums = MemoryMarshal.Cast<double, Vector<double>>(output);
        nuint width = (nuint)Vector<double>.Count;
        for (int k = 0; k + 3 < sums.Length; k += 4)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            nuint at = (nuint)k * width;
            foreach (double weight in weights)
            {
                ref double row = ref Unsafe.Add(ref first, at);
                a = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in row), new(weight), a);
                b = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in row, width), new(weight), b);
                c = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in row, 2 * width), new(weight), c);
                d = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in row, 3 * width), new(weight), d);
                at += (nuint)stride;
            }

            sums[k] = a;
            sums[k + 1] = b;
            sums[k + 2] = c;
            sums[k + 3] = d;
        }
    }

    /// <summary>values[k] = gains[k]·values[k]² + offsets[k]. Gives the greatest of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Square(Span<double> values, ReadOnlySpan<double> gains, ReadOnlySpan<double> offsets)
    {
        var x = MemoryMarshal.Cast<double, Vector<double>>(values);
        var a = MemoryMarshal.Cast<double, Vector<double>>(gains);
        var b = MemoryMarshal.Cast<double, Vector<double>>(offsets);
        var tops = new Vector<double>(double.NegativeInfinity);
        for (int k = 0; k < x.Length; k++)
        {
            x[k] = Vector.MultiplyAddEstimate(x[k] * x[k], a[k], b[k]);
            tops = Vector.MaxNative(tops, x[k]);
        }

        double top = tops[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            top = double.MaxNative(top, tops[lane]);
        }

        return top;
    }

    /// <summary>sums[k] = kept·sums[k] + e^(logs[k] − unit), in which terms more than e^range down may be left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddExponentials(Span<double> sums, double kept, ReadOnlySpan<double> logs, double unit, double range)
    {
        var y = MemoryMarshal.Cast<double, Vector<double>>(sums);
        var x = MemoryMarshal.Cast<double, Vector<double>>(logs);
        var least = new Vector<double>(-range);
        for (int k = 0; k < y.Length; k++)
        {
            var exponent = k < x.Length ? x[k] - new Vector<double>(unit) : least;
            y[k] *= kept;
            if (Vector.GreaterThanAny(exponent, least))
            {
                y[k] += Vector.Exp(Vector.MaxNative(exponent, 2 * least));
            }
        }
    }
}
