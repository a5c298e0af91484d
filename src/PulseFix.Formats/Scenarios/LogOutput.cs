using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>Writes a simulated log, of receptions or of two-way ranges, and its truth.</summary>
internal static class LogOutput
{
    private const int RowsBetweenReports = 4096;

    /// <summary>No row with ids of one letter is much shorter.</summary>
    private const int ShortestReceptionBytes = 25;
    private const int ShortestRangeBytes = 16;

    /// <summary>Gives a line about what it wrote.</summary>
    public static string Write(Scenario scenario, bool asRanges, PendingFolder folder, Action<double> progress, CancellationToken cancel)
    {
        // A range always has a time, and so its truth is on the host's clock.
        var simulator = new PacketSimulator(asRanges ? scenario with { Packets = scenario.Packets with { HostTime = true } } : scenario);
        double rateHz = asRanges ? scenario.RateHz : scenario.Packets.TagRateHz ?? scenario.RateHz;
        var anchors = scenario.Site.Anchors;
        int inReach = anchors.Count(anchor => anchor.Position.DistanceTo(anchors[0].Position) <= scenario.Packets.RangeMetres);
        double agentRows = simulator.DurationSeconds * rateHz * inReach * scenario.Agents.Count;
        DiskSpace.Require(folder.PathOf("log.csv"), agentRows * (asRanges ? ShortestRangeBytes : ShortestReceptionBytes));
        IMeasurementSink log = new LogWriter(folder.CreateText("log.csv"));
        long rows = 0;
        foreach (double seconds in asRanges ? WriteRanges(simulator, log, cancel) : WriteReceptions(simulator, log, cancel))
        {
            if (++rows % RowsBetweenReports == 0)
            {
                progress(seconds / simulator.DurationSeconds);
            }
        }

        InputException.Require(rows > 0, "no packet is heard in the whole run; check loss, range_m and the faults");
        TruthFile.Write(simulator.Truth().TakeWhile(_ => !cancel.IsCancellationRequested), folder.CreateText("truth.csv"));
        cancel.ThrowIfCancellationRequested();
        string what = asRanges ? "ranges" : "receptions";
        string advice = scenario.Packets.Uplink && !asRanges ? "; locate them with --uplink" : "";
        return FormattableString.Invariant($"log.csv: {rows:N0} {what} in {simulator.DurationSeconds:0.###} s{advice}");
    }

    /// <summary>Writes a row at each step, and gives its true time.</summary>
    private static IEnumerable<double> WriteReceptions(PacketSimulator simulator, IMeasurementSink log, CancellationToken cancel)
    {
        foreach (var (seconds, reception) in simulator.TimedReceptions(cancel))
        {
            log.Push(reception);
            yield return seconds;
        }
    }

    private static IEnumerable<double> WriteRanges(PacketSimulator simulator, IMeasurementSink log, CancellationToken cancel)
    {
        foreach (var range in simulator.Ranges(cancel))
        {
            log.Push(range);
            yield return range.TimeSeconds;
        }
    }
}
