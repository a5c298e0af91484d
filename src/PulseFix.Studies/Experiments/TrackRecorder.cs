using PulseFix.Positioning;
using PulseFix.Reports.Charts;
using PulseFix.Simulation;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Experiments;

/// <summary>Keeps what the figures show of a scenario's first agent: its track, and its ranges after clock calibration.</summary>
internal sealed class TrackRecorder
{
    /// <summary>More points than this add nothing to a picture.</summary>
    private const int MostPoints = 1000;

    private readonly Scenario scenario;
    private readonly List<(string Anchor, double Seconds, double Metres)> ranges = [];

    public TrackRecorder(Scenario scenario, Locator locator)
    {
        this.scenario = scenario;
        locator.FixReady += fix =>
        {
            if (fix.Agent == scenario.Agents[0].Id)
            {
                ranges.AddRange(locator.GetAnchorHealth()
                    .Where(anchor => anchor.RangeMetres is not null)
                    .Select(anchor => (anchor.Id, fix.TimeSeconds, anchor.RangeMetres!.Value)));
            }
        };
    }

    public static IEnumerable<Trace> Anchors(Site site) =>
        site.Anchors.Select(anchor => Trace.Of(TraceKind.Anchor, anchor.Id, [(anchor.Position.X, anchor.Position.Y)]));

    /// <summary>An agent's fixes and its true path, as seen from above.</summary>
    public static Trace[] Track(string name, IEnumerable<Point> fixes, IEnumerable<Point> truth) =>
    [
        Thinned(TraceKind.Fixes, name, fixes.Select(at => (at.X, at.Y))),
        Thinned(TraceKind.TruePath, name, truth.Select(at => (at.X, at.Y)).Distinct()),
    ];

    public IEnumerable<Trace> Traces(IEnumerable<Fix> fixes, IReadOnlyList<TruePosition> truth)
    {
        var track = Track("", fixes.Select(fix => fix.Position).OfType<Point>(), truth.Select(at => at.Position));
        foreach (var trace in track.Concat(Anchors(scenario.Site)))
        {
            yield return trace;
        }

        foreach (var heard in ranges.GroupBy(range => range.Anchor).OrderBy(heard => scenario.Site.IndexOf(heard.Key)))
        {
            var anchor = scenario.Site.Anchors[scenario.Site.IndexOf(heard.Key)];
            yield return Thinned(TraceKind.CalibratedRange, anchor.Id, heard.Select(range => (range.Seconds, range.Metres)));
            var trueRanges = truth.Select(at => (at.TimeSeconds, at.Position.DistanceTo(anchor.Position)));
            yield return Thinned(TraceKind.TrueRange, anchor.Id, trueRanges);
        }

        foreach (var fault in scenario.Faults.Where(fault => fault.Kind == FaultKind.Blocked))
        {
            double end = Math.Min(fault.OverSeconds, truth[^1].TimeSeconds);
            yield return new(TraceKind.Blocked, fault.Anchor ?? "all", [fault.StartSeconds, end], [fault.AddedMetres, fault.AddedMetres]);
        }
    }

    private static Trace Thinned(TraceKind kind, string name, IEnumerable<(double X, double Y)> points) =>
        Trace.Of(kind, name, [.. ThinnedList<(double X, double Y)>.Of(points, MostPoints)]);
}
