using MathNet.Numerics.Statistics;
using PulseFix.Positioning.Monitoring;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;
using static System.FormattableString;

namespace PulseFix.Reports.Locating;

/// <summary>One strip for each anchor: its error over its confidence, its loss and its drift, on scales that all share.</summary>
internal sealed class AnchorStrips
{
    private const int MostColumns = 150;

    /// <summary>A column is long enough for this many packets of the usual anchor, so that one without any means silence.</summary>
    private const double PacketsAColumn = 4;

    /// <summary>A column is this much longer than the step between samples, so that each gets one.</summary>
    private const double SamplesAColumn = 1.5;

    /// <summary>The scales hold this share of each anchor's columns, so that one outlier does not flatten all else.</summary>
    private const double ShareOnScale = 0.95;

    /// <summary>Scales are no finer than this, so that a sound site looks calm.</summary>
    private const double LeastMetres = 0.5, LeastLoss = 0.5, LeastPpm = 0.2;

    private const double DoubtfulConfidence = 0.7, LowConfidence = 0.3;

    /// <summary>The share of the axis that the mark of a moment covers.</summary>
    private const double MomentShare = 0.008;

    private static readonly Pen Bias = new("bias", "Bias"), Scatter = new("scatter", "Scatter of the residuals, ±1 σ");
    private static readonly Pen Doubtful = new("doubtful", Invariant($"Confidence under {DoubtfulConfidence}")) { IsAlwaysInKey = true };
    private static readonly Pen Distrusted = new("bad", Invariant($"Confidence under {LowConfidence}")) { IsAlwaysInKey = true };
    private static readonly Pen Loss = new("loss", "Packet loss"), Rate = new("rate", "Rows a second");
    private static readonly Pen Unheard = new("absent", "Not heard"), Unused = new("unused", "Heard, but in no track");
    private static readonly Pen Drift = new("drift", "Clock drift, less its median"), Held = new("held", "A finding holds");

    private readonly TimeAxis time;
    private readonly int columns;
    private readonly (string Id, Column[] Columns)[] anchors;

    /// <param name="samples">The health of all anchors in time.</param>
    /// <param name="drawn">The places in the site of the anchors to draw.</param>
    /// <param name="time">The axis.</param>
    public AnchorStrips(HealthSample[] samples, int[] drawn, TimeAxis time)
    {
        this.time = time;
        double step = samples.Zip(samples.Skip(1), (a, b) => Math.Abs(b.TimeSeconds - a.TimeSeconds)).DefaultIfEmpty().Median();
        double rateHz = samples.SelectMany(sample => drawn.Select(i => sample.Anchors[i].PacketRateHz))
            .Where(hertz => hertz > 0).DefaultIfEmpty(1).Median();
        columns = (int)Math.Clamp(time.Span.Seconds / Math.Max(SamplesAColumn * step, PacketsAColumn / rateHz), 1, MostColumns);
        anchors = [.. drawn.Select(i => (samples[0].Anchors[i].Id, ColumnsOf(samples, i)))];
    }

    public StripChart Draw(IReadOnlyList<TimedFinding> findings, OrderedDictionary<string, string[]> suspects)
    {
        var (errors, losses, rates, drifts) = (ErrorLane(), LossLane(), RateLane(), DriftLane());
        Lane[] lanes = [.. new[] { errors, losses ?? rates, drifts }.OfType<Lane>()];
        List<Strip> strips = [];
        foreach (var (id, each) in anchors)
        {
            var totals = each.Select(column => column.Totals);
            var strip = new Strip(id, string.Join(", ", suspects.GetValueOrDefault(id, []).Select(Digest.WordFor)), lanes)
                .Shade(Unheard, totals.Select(sum => sum is { Rows: 0, Residuals: 0 }))
                .Shade(Unused, totals.Select(sum => sum is { Rows: > 0, Residuals: 0 }), errors)
                .Shade(Doubtful, totals.Select(sum => sum.Confidence is < DoubtfulConfidence and >= LowConfidence), errors)
                .Shade(Distrusted, totals.Select(sum => sum.Confidence < LowConfidence), errors)
                .Band(Scatter, errors, totals.Select(sum => (sum.BiasMetres - sum.ResidualMetres, sum.BiasMetres + sum.ResidualMetres)))
                .Line(Bias, errors, totals.Select(sum => sum.BiasMetres))
                .Mark(Held, findings.Where(finding => finding.Notice.Anchors.Contains(id)).SelectMany(held => held.Periods).Select(Bar));
            _ = losses is null
                ? strip.Line(Rate, rates, each.Select(column => column.RateHz))
                : strip.Band(Loss, losses, totals.Select(sum => ((double?)0, sum.LossFraction)));
            strips.Add(drifts is null ? strip : strip.Line(Drift, drifts, DriftChanges(each)));
        }

        Pen[] key = [Bias, Scatter, Doubtful, Distrusted, Loss, Rate, Drift, Unheard, Unused, Held];
        return new("Each anchor in time", time, columns, strips, key);
    }

    private static IEnumerable<double?> DriftChanges(Column[] columns)
    {
        double median = columns.Select(column => column.DriftPpm).Median();
        return columns.Select(column => column.DriftPpm - median);
    }

    private Column[] ColumnsOf(HealthSample[] samples, int anchor)
    {
        var sums = new Column[columns];
        foreach (var (before, after) in samples.Zip(samples.Skip(1)))
        {
            // The rows of a step that spans a gap in the log are from before the gap.
            ref var sum = ref sums[time.ColumnAt(before.TimeSeconds, columns)];
            var health = after.Anchors[anchor];
            var totals = sum.Totals.Plus(health.Totals.Since(before.Anchors[anchor].Totals));
            double seconds = Math.Clamp(after.TimeSeconds - before.TimeSeconds, 0, time.Span.Seconds / columns);
            sum = new(totals, sum.Seconds + seconds, totals.Rows > 0 ? health.DriftPpm : null);
        }

        return sums;
    }

    /// <summary>The round end of a scale that holds nearly all of each anchor's values.</summary>
    private double Reach(Func<Column[], IEnumerable<double?>> values, double least) => Lane.RoundUp(
        anchors.Select(anchor => values(anchor.Columns).Quantile(ShareOnScale)).Where(double.IsFinite).Append(least).Max());

    private Lane ErrorLane()
    {
        double scatter = anchors.SelectMany(anchor => anchor.Columns, (_, column) => column.Totals.ResidualMetres).Append(0).Median();
        double top = Reach(each => each.Select(column => column.Totals.BiasMetres + scatter), Math.Max(LeastMetres, 2 * scatter));
        double depth = Reach(each => each.Select(column => scatter - column.Totals.BiasMetres), top / 5);
        top = Math.Max(top, depth);
        return new(depth > top / 2 ? 44 : 36, -depth, top, (top, Invariant($"{top:0.#} m")), (0, "0")) { Style = Bias.Style };
    }

    private Lane? LossLane()
    {
        double top = Reach(each => each.Select(column => column.Totals.LossFraction), LeastLoss);
        return anchors.Any(anchor => anchor.Columns.Any(column => column.Totals.LossFraction is not null))
            ? new(10, 0, top, (top / 2, Invariant($"0–{100 * top:0} %"))) { Style = Loss.Style }
            : null;
    }

    private Lane RateLane()
    {
        double top = Reach(each => each.Select(column => column.RateHz), least: 1);
        return new(10, 0, top, (top / 2, Invariant($"0–{top:0} /s"))) { Style = Rate.Style };
    }

    private Lane? DriftLane()
    {
        double top = Reach(each => DriftChanges(each).Select(ppm => ppm < 0 ? -ppm : ppm), LeastPpm);
        return anchors.Any(anchor => anchor.Columns.Any(column => column.DriftPpm is not null))
            ? new(12, -top, top, (0, Invariant($"±{top:0.#} ppm"))) { Style = Drift.Style }
            : null;
    }

    private (double From, double To) Bar(Period period)
    {
        double from = Math.Min(time.ShareAt(period.FromSeconds), 1 - MomentShare);
        return (columns * from, columns * Math.Max(time.ShareAt(period.ToSeconds), from + MomentShare));
    }

    /// <summary>What one anchor did in one column's time.</summary>
    private readonly record struct Column(AnchorTotals Totals, double Seconds, double? DriftPpm)
    {
        public double? RateHz => Seconds > 0 ? Totals.Rows / Seconds : null;
    }
}
