using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>Gathers an agent's first two-way ranges into a snapshot: one round of them, however long a kit takes over that.</summary>
internal sealed class RangeStart(int anchorsNeeded)
{
    /// <summary>A fast kit gives several rounds in this time, whose medians keep lone outliers out.</summary>
    private const double ShortestSeconds = 0.09;
    private const double LongestSeconds = 6;
    private const int MostRows = 256;

    /// <summary>A clear path's error, and what a walk adds for each second of a range's age.</summary>
    private const double SigmaMetres = 0.1;
    private const double SigmaMetresPerSecond = 0.5;

    private readonly List<Measurement> rows = [];

    /// <summary>A snapshot for the time of this row, once an anchor comes round again. The rows behind it are then forgotten.</summary>
    /// <param name="row">The range.</param>
    /// <param name="siteAnchors">How many anchors there are; when all have been heard, there is no need to wait.</param>
    public Snapshot? Add(Measurement row, int siteAnchors)
    {
        rows.RemoveAll(old => Math.Abs(row.Seconds - old.Seconds) > LongestSeconds);
        rows.RemoveRange(0, rows.Count < MostRows ? 0 : 1);
        bool isRepeat = rows.Exists(old => old.Anchor == row.Anchor);
        rows.Add(row);
        if (row.Seconds - rows[0].Seconds < ShortestSeconds && rows.Count < MostRows)
        {
            return null;
        }

        var latest = rows.GroupBy(one => one.Anchor).Select(Latest).ToList();
        if (latest.Count < anchorsNeeded || (latest.Count < siteAnchors && (!isRepeat || rows.Count < 2 * anchorsNeeded)))
        {
            return null;
        }

        rows.Clear();
        double offsetWeight = 1 / (row.Shared.OffsetSigmaMetres * row.Shared.OffsetSigmaMetres);
        var ranges = latest.OrderByDescending(one => one.Seconds).Select(one =>
        {
            double sigma = SigmaMetres + (SigmaMetresPerSecond * Math.Abs(row.Seconds - one.Seconds)) + Math.Sqrt(one.Variance);
            return new Pseudorange(one.Anchor, one.Metres, sigma) { OffsetWeight = offsetWeight };
        });
        return new(Snapshot.Nearest(ranges), 0, 0);
    }

    /// <summary>The median of an anchor's last ranges, as far as they are close in time; of two in the middle, the shorter.</summary>
    private static Measurement Latest(IEnumerable<Measurement> own)
    {
        var last = own.Last();
        double[] sorted = [.. own.Where(one => last.Seconds - one.Seconds <= 2 * ShortestSeconds).Select(one => one.Metres).Order()];
        return last with { Metres = sorted[(sorted.Length - 1) / 2] };
    }
}
