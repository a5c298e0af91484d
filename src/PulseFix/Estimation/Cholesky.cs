using System.Numerics.Tensors;

namespace PulseFix.Estimation;

/// <summary>Solves a positive definite system in place. Math.NET's does the same, but allocates, and these run with every fix.</summary>
internal static class Cholesky
{
    /// <param name="matrix">By rows. Only its lower triangle is read, and that becomes the factor L.</param>
    /// <param name="vector">The right-hand side, which becomes the solution.</param>
    public static void Solve(Span<double> matrix, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, size);
            for (int j = 0; j <= i; j++)
            {
                var other = matrix.Slice(j * size, size);
                double rest = row[j] - TensorPrimitives.Dot<double>(row[..j], other[..j]);
                row[j] = j < i ? rest / other[j] : Math.Sqrt(rest);
            }

            vector[i] = (vector[i] - TensorPrimitives.Dot<double>(row[..i], vector[..i])) / row[i];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            vector[i] /= matrix[(i * size) + i];
            for (int j = 0; j < i; j++)
            {
                vector[j] -= matrix[(i * size) + j] * vector[i];
            }
        }
    }
}
