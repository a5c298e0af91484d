using PulseFix.Positioning;
using PulseFix.Reports.Locating;
using PulseFix.Reports.Pages;
using PulseFix.Simulation;

namespace PulseFix.Reports.Tests.Locating;

/// <summary>A simulated log put through a locator, with what a report keeps of it.</summary>
internal sealed class RecordedRun
{
    private readonly Site site;

    public RecordedRun(Scenario scenario, Func<Reception, Reception?>? edit = null, LocatorOptions? options = null)
    {
        site = scenario.Site;
        var locator = new Locator(site, options);
        Recorder = new(locator);
        locator.NoticeRaised += Notices.Add;
        foreach (var row in new PacketSimulator(scenario).Receptions().Select(row => edit is null ? row : edit(row)).OfType<Reception>())
        {
            locator.Push(row);
        }

        locator.Complete();
        Findings = Recorder.FindingsOf(Notices).LargestFirst(locator.NowSeconds);
    }

    public static Site Hall { get; } =
        new(Enumerable.Range(0, 8).Select(i => new Anchor($"A{i}", new(12 * (i & 1), 8 * ((i >> 1) & 1), i < 4 ? 0.3 : 3.5))));

    public static Scenario Still { get; } = new(Hall) { DurationSeconds = 16, Agents = [new("tag") { Position = new(4, 3, 1) }] };

    public RunRecorder Recorder { get; }

    public List<Notice> Notices { get; } = [];

    public TimedFinding[] Findings { get; }

    public static Fault During(FaultKind kind, string anchor, double fromSeconds, double? toSeconds) =>
        new(kind) { Anchor = anchor, StartSeconds = fromSeconds, EndSeconds = toSeconds };

    public string Page() => new LocateReport(site, Recorder).Page("log.csv", Notices).ToString();
}
