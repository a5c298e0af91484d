namespace PulseFix.Evaluation;

/// <summary>Errors in metres. A missing fix is an infinite error, so leaving hard moments out never improves a percentile.</summary>
internal sealed class ErrorDistribution(IEnumerable<double> errors)
{
    private readonly double[] sorted = [.. errors.Order()];

    public double Median => Percentile(50);

    public double P90 => Percentile(90);

    /// <summary>Over the fixes that exist; NaN if there are none.</summary>
    public double Rmse => Math.Sqrt(sorted.Where(double.IsFinite).Select(error => error * error).DefaultIfEmpty(double.NaN).Average());

    /// <summary>Linear between ranks, as NumPy's is. NaN for an empty set.</summary>
    public double Percentile(double percent)
    {
        if (sorted.Length == 0)
        {
            return double.NaN;
        }

        double rank = percent / 100 * (sorted.Length - 1);
        double below = sorted[(int)rank], above = sorted[(int)Math.Ceiling(rank)];
        return double.IsInfinity(above) ? above : below + ((above - below) * (rank - (int)rank));
    }

    /// <summary>The share of errors that are no larger than this.</summary>
    public double ShareWithin(double metres) => sorted.Count(error => error <= metres) / (double)sorted.Length;

    /// <summary>The cumulative distribution at each half percent. It ends below 1 where fixes are missing.</summary>
    public IEnumerable<(double Metres, double Share)> Cdf() =>
        Enumerable.Range(0, 201).Select(step => (Percentile(step / 2.0), step / 200.0)).Where(point => double.IsFinite(point.Item1));
}
