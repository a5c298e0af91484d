namespace PulseFix.Estimation;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>The σ of a Gaussian for each unit of its median absolute value.</summary>
    public const double SigmaForMedianMiss = 1.483;

    /// <summary>The median, or 0 of no values. It sorts them.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return values.IsEmpty ? 0 : (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    /// <summary>Each value less the median of all.</summary>
    public static double[] LessMedian(double[] values)
    {
        double median = Median([.. values]);
        return Array.ConvertAll(values, value => value - median);
    }
}
