using System.Runtime.InteropServices;
using PulseFix.Estimation;
using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>
/// Turns a few rounds of one agent's rows into a sample, without the map. The rows of each anchor, or of each pair, are interpolated to
/// the middle of the window, which takes out the agent's motion and the drift of its clock alike.
/// </summary>
internal sealed class SampleWindow
{
    /// <summary>Shorter than a cold start, so that the first sample is judged before the first fix is given.</summary>
    private const double ShortestSeconds = 0.15;

    /// <summary>Two rounds put a row on each side of the middle, and half a round more shows the noise.</summary>
    private const double Rounds = 2.5;

    /// <summary>Bounds on the work for one sample. An agent's track uses no more anchors than this either.</summary>
    private const int MostAnchors = 16;
    private const int MostRows = 256;

    /// <summary>Enough for the misclosure of a ring to spread over several anchors.</summary>
    private const int Sweeps = 4;

    private readonly List<Row> rows = [];
    private readonly List<int> anchors = [];
    private readonly List<Series> series = [];
    private readonly List<double> bends = [];

    public void Clear()
    {
        rows.Clear();
        anchors.Clear();
    }

    /// <summary>Takes a row, and says whether there are now enough.</summary>
    public bool Add(in Measurement row)
    {
        int to = Slot(row.Anchor), from = row.Reference < 0 ? -1 : Slot(row.Reference);
        if (to >= 0 && (from >= 0 || row.Reference < 0))
        {
            Row forward = new(from, to, row.Seconds, row.Metres, row.Variance, row.TimeBase);
            rows.Add(from < to ? forward : new(to, from, row.Seconds, -row.Metres, 0, 0));
        }

        return rows.Count == MostRows || (rows.Count > Rounds * anchors.Count && row.Seconds - rows[0].Seconds >= ShortestSeconds);
    }

    public Sample ToSample(double logSeconds, bool isOfRanges)
    {
        int timeBase = rows.CountBy(row => row.TimeBase).MaxBy(count => count.Value).Key;
        rows.RemoveAll(row => row.TimeBase != timeBase);
        double middle = (rows[0].Seconds + rows[^1].Seconds) / 2;
        var all = CollectionsMarshal.AsSpan(rows);
        Span<double> keys = stackalloc double[all.Length];
        for (int i = 0; i < all.Length; i++)
        {
            keys[i] = (((all[i].From * MostAnchors) + all[i].To) * MostRows) + i;
        }

        keys.Sort(all);
        series.Clear();
        bends.Clear();
        for (int start = 0, end = 1; end <= all.Length; end++)
        {
            if (end == all.Length || all[end].From != all[start].From || all[end].To != all[start].To)
            {
                Interpolate(all[start..end], middle);
                start = end;
            }
        }

        double noise = Robust.SigmaForMedianMiss * Robust.Median(CollectionsMarshal.AsSpan(bends));
        double variance = noise * noise / Math.Max(1, (double)rows.Count / anchors.Count / 2);
        bool isOfDifferences = all[0].From >= 0;
        var ranges = isOfDifferences ? Chain(Math.Sqrt(variance)) : Pseudoranges(variance, isOfRanges);
        return new(ranges, logSeconds, isOfDifferences) { IsOfRanges = isOfRanges };
    }

    private int Slot(int anchor)
    {
        int slot = anchors.IndexOf(anchor);
        if (slot < 0 && anchors.Count < MostAnchors)
        {
            slot = anchors.Count;
            anchors.Add(anchor);
        }

        return slot;
    }

    /// <summary>The median over lines through rows on either side of the middle. A difference has no drift, so one side will do.</summary>
    private void Interpolate(ReadOnlySpan<Row> own, double middle)
    {
        int before = 0;
        for (int i = 0; i < own.Length; i++)
        {
            before += own[i].Seconds <= middle ? 1 : 0;
            if (i >= 2 && own[i].Seconds > own[i - 2].Seconds)
            {
                // A value less the mean of its two neighbours has 1.5 times the variance of one.
                bends.Add(Math.Abs(own[i - 1].Metres - Between(own[i - 2], own[i], own[i - 1].Seconds)) / Math.Sqrt(1.5));
            }
        }

        Span<double> values = stackalloc double[Math.Min(before, own.Length - before)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Between(own[before - 1 - i], own[before + i], middle);
        }

        var nearest = own[Math.Max(before - 1, 0)];
        double metres = values.IsEmpty ? nearest.Metres : Robust.Median(values);
        if (double.IsFinite(metres) && (!values.IsEmpty || nearest.From >= 0))
        {
            series.Add(new(nearest.From, nearest.To, metres, nearest.Variance, own.Length));
        }
    }

    private static double Between(in Row a, in Row b, double seconds) =>
        a.Metres + ((b.Metres - a.Metres) * (seconds - a.Seconds) / (b.Seconds - a.Seconds));

    private Pseudorange[] Pseudoranges(double variance, bool isOfRanges)
    {
        double offset = isOfRanges || series.Count == 0 ? 0 : series[0].Metres;
        var ranges = new Pseudorange[series.Count];
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = new(anchors[series[i].To], series[i].Metres - offset, Math.Sqrt(variance + series[i].Variance));
        }

        return ranges;
    }

    /// <summary>Places the anchors along the best measured pairs, then lets each settle on the median of what its pairs say.</summary>
    private Pseudorange[] Chain(double sigma)
    {
        Span<double> metres = stackalloc double[anchors.Count];
        metres.Fill(double.NaN);
        for (int next = BestPair(metres, known: 0); next >= 0; next = BestPair(metres, known: 1))
        {
            var (from, to, difference, _, _) = series[next];
            if (double.IsNaN(metres[from]))
            {
                metres[from] = double.IsNaN(metres[to]) ? 0 : metres[to] - difference;
            }

            metres[to] = metres[from] + difference;
        }

        List<Pseudorange> ranges = [];
        Settle(metres);
        for (int slot = 0; slot < metres.Length; slot++)
        {
            if (!double.IsNaN(metres[slot]))
            {
                ranges.Add(new(anchors[slot], metres[slot], sigma));
            }
        }

        return [.. ranges];
    }

    /// <summary>The pair with the most rows among those with so many anchors placed; -1 if there is none.</summary>
    private int BestPair(ReadOnlySpan<double> metres, int known)
    {
        int best = -1;
        for (int i = 0; i < series.Count; i++)
        {
            int placed = (double.IsNaN(metres[series[i].From]) ? 0 : 1) + (double.IsNaN(metres[series[i].To]) ? 0 : 1);
            best = placed == known && (best < 0 || series[i].Rows > series[best].Rows) ? i : best;
        }

        return best;
    }

    private void Settle(Span<double> metres)
    {
        Span<double> said = stackalloc double[MostAnchors];
        for (int step = 0; step < Sweeps * metres.Length; step++)
        {
            int slot = step % metres.Length, count = 0;
            foreach (var pair in CollectionsMarshal.AsSpan(series))
            {
                if (pair.To == slot || pair.From == slot)
                {
                    said[count++] = pair.To == slot ? metres[pair.From] + pair.Metres : metres[pair.To] - pair.Metres;
                }
            }

            metres[slot] = count > 0 ? Robust.Median(said[..count]) : double.NaN;
        }
    }

    /// <summary>A row between two slots of the window's anchors. A pseudorange is from slot -1.</summary>
    private readonly record struct Row(int From, int To, double Seconds, double Metres, double Variance, int TimeBase);

    private readonly record struct Series(int From, int To, double Metres, double Variance, int Rows);
}
