using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Monitoring;

/// <summary>The running figures behind one anchor's <see cref="AnchorHealth"/>.</summary>
internal sealed class AnchorMonitor
{
    private const double AveragingSeconds = 2;

    /// <summary>An anchor is silent once this many of its usual gaps have passed, and at least this long.</summary>
    private const double SilentGaps = 8;
    private const double LeastSilentSeconds = 2;

    /// <summary>Keeps one wild row from swamping the averages.</summary>
    private const double LargestCountedMetres = 5;

    /// <summary>After this long without a residual, five times the averaging, the averages no longer describe the present.</summary>
    private const double StaleSeconds = 5 * AveragingSeconds;

    private double residuals, misses, biases, trusts, delivered, missed, packets, seconds, lifetimeBias, lifetimeMiss, lifetimeTrust;
    private long packetsCounted, lifetimeDelivered, lifetimeMissed;
    private double secondsSinceResidual = double.PositiveInfinity;

    /// <summary>On the log's clock.</summary>
    public double? HeardAt { get; private set; }

    /// <summary>On a clock that stands still while no anchor at all is heard.</summary>
    public double HeardAtActive { get; private set; }

    public long Rows { get; private set; }

    public bool IsReportedSilent { get; set; }

    public int ReportedRestarts { get; set; }

    public double? RangeMetres { get; set; }

    /// <summary>The longest that its packets may stay away.</summary>
    public double PatienceSeconds { get; private set; } = 2 * LeastSilentSeconds;

    public NlosWatch Nlos { get; } = new();

    public void Hear(double logSeconds, double activeSeconds)
    {
        HeardAt = logSeconds;
        HeardAtActive = activeSeconds;
        Rows++;
    }

    public void CountDelivery(int missedBefore)
    {
        delivered++;
        missed += missedBefore;
        lifetimeDelivered++;
        lifetimeMissed += missedBefore;
    }

    public void Record(in PathResidual residual)
    {
        double bias = Math.Clamp(residual.BiasMetres, -LargestCountedMetres, LargestCountedMetres);
        double miss = Math.Min(Math.Abs(residual.ResidualMetres), LargestCountedMetres);
        secondsSinceResidual = 0;
        residuals++;
        trusts += residual.Trust;
        biases += bias;
        misses += miss;
        lifetimeTrust += residual.Trust;
        lifetimeBias += bias;
        lifetimeMiss += miss;
        Nlos.Record(bias, residual.Trust);
    }

    /// <summary>Lets the averages fade by a step of time.</summary>
    /// <param name="step">The time since the last call.</param>
    /// <param name="packetCount">A running count of its packets.</param>
    /// <param name="copies">How many times that counts each.</param>
    public void Age(double step, long packetCount, int copies)
    {
        double kept = Math.Exp(-step / AveragingSeconds), sent = (packetCount - packetsCounted) / (double)copies;
        packets = (packets * kept) + sent;
        seconds = (seconds * kept) + step;
        packetsCounted = packetCount;
        secondsSinceResidual += step;
        if (sent > 0)
        {
            PatienceSeconds = Math.Max(LeastSilentSeconds, SilentGaps * seconds / packets);
            residuals *= kept;
            misses *= kept;
            biases *= kept;
            trusts *= kept;
            delivered *= Math.Sqrt(kept);
            missed *= Math.Sqrt(kept);
        }
    }

    public AnchorHealth Describe(string id, double nowSeconds, bool isExcluded)
    {
        bool silent = !(nowSeconds - HeardAt <= PatienceSeconds);
        bool hasResiduals = residuals > 0 && secondsSinceResidual <= Math.Max(StaleSeconds, PatienceSeconds);
        return new(id)
        {
            IsSilent = silent,
            IsMeasured = hasResiduals || isExcluded,
            Confidence = hasResiduals && !silent && !isExcluded ? trusts / residuals : 0,
            PacketRateHz = silent || seconds == 0 ? 0 : packets / seconds,
            LossFraction = delivered > 0 ? missed / (delivered + missed) : null,
            ResidualMetres = hasResiduals ? AnchorTotals.SigmaForMeanMiss * misses / residuals : 0,
            BiasMetres = hasResiduals ? biases / residuals : 0,
            RangeMetres = RangeMetres,
            Totals = new(Rows, Nlos.Lifetime.Rows, lifetimeBias, lifetimeMiss, lifetimeTrust, lifetimeDelivered, lifetimeMissed),
        };
    }
}
