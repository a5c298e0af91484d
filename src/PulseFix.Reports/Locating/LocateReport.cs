using MathNet.Numerics.Statistics;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Reports.Charts;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Locating;

/// <summary>The page that shows a run over a log: what was found, the tracks, and how each anchor did.</summary>
internal sealed class LocateReport(Site site, RunRecorder run)
{
    private const int MostAgentsDrawn = RunRecorder.AgentsDrawn;
    private const int AnchorsAChart = 8;

    /// <summary>On a larger site, only one chart's worth of anchors is drawn: those that most need a look.</summary>
    private const int MostAnchorsDrawn = 2 * AnchorsAChart;

    /// <summary>Times past this are on a calendar's clock, and are shown from the start of the log.</summary>
    private const double LongestPlainSeconds = 1e5;

    private static readonly FixStatus[] Statuses =
        [FixStatus.Ok, FixStatus.Coasting, FixStatus.Ambiguous, FixStatus.PoorGeometry, FixStatus.NoFix];

    private static readonly (string Title, ChartAxis Axis, Func<AnchorHealth, double?> Value)[] Histories =
    [
        ("Clock drift against the mean of all anchors", new("drift (ppm)"), anchor => anchor.DriftPpm),
        ("Confidence", new("confidence") { Min = 0, Max = 1.02 }, anchor => anchor.IsMeasured ? anchor.Confidence : null),
        ("Scatter of the residuals", new("standard deviation (m)") { Min = 0 },
            anchor => HasFreshRows(anchor) ? anchor.ResidualMetres : null),
        ("Excess path length", new("bias (m)"), anchor => HasFreshRows(anchor) ? anchor.BiasMetres : null),
        ("Packet loss", new("lost (%)") { Min = 0 }, anchor => 100 * anchor.LossFraction),
        ("Packet rate", new("rate (1/s)") { Min = 0 }, anchor => anchor.PacketRateHz),
    ];

    private readonly HealthSample[] health = [.. run.Health];
    private readonly Dictionary<string, HealthMedians> medians = run.Medians();

    private double OriginSeconds => health is [{ TimeSeconds: > LongestPlainSeconds and var first }, ..] ? Math.Floor(first) : 0;

    private ChartAxis TimeAxis => new(OriginSeconds == 0 ? "time (s)" : $"time (s) after {Count(OriginSeconds)}");

    public HtmlPage Page(string logName, IReadOnlyList<Notice> notices)
    {
        var troubles = Digest.Troubles(notices);
        int[] ranked = [.. Enumerable.Range(0, site.Anchors.Count).TroubledFirst(i => site.Anchors[i].Id, troubles).ThenBy(Soundness)];
        var page = new HtmlPage($"Positions from {logName}")
            .Heading("Findings")
            .List(Digest.Messages(notices).DefaultIfEmpty("Nothing wrong was found."))
            .Heading("Agents")
            .Table(AgentTable());
        if (run.Agents.Count > MostAgentsDrawn)
        {
            string listed = run.HasMoreAgents ? $" and the first {run.Agents.Count} listed" : "";
            page.Paragraph("Those with the smallest share of ok fixes stand first. "
                + $"The first {MostAgentsDrawn} in the log are drawn{listed}. --agent selects any other.");
        }

        run.Phase.AddTo(page, site).Figure(Map(troubles.Keys)).Figure(RadiusChart()).Heading("Anchors")
            .Paragraph("Anchors with findings stand first. Figures are medians over the time in which each anchor was heard. "
                + "A dash stands where the log does not tell.")
            .Table(AnchorTable(ranked, troubles));
        IEnumerable<int> drawn = ranked.Order();
        if (ranked.Length > MostAnchorsDrawn)
        {
            drawn = ranked.Where(i => medians.ContainsKey(site.Anchors[i].Id)).Take(AnchorsAChart);
            page.Paragraph($"The charts show the table's first {AnchorsAChart} anchors that were heard.");
        }

        foreach (var chart in drawn.Chunk(AnchorsAChart).SelectMany(HistoryCharts))
        {
            page.Figure(chart);
        }

        return Digest.AreMany(notices)
            ? page.Heading("All findings").Table(["kind", "finding"], notices.Select(notice => new[] { notice.Code, notice.Message }))
            : page;
    }

    private static bool HasFreshRows(AnchorHealth anchor) => anchor is { IsMeasured: true, IsSilent: false };

    /// <summary>Puts the least trusted first. It goes in steps of a tenth, so that sound anchors keep the site's order.</summary>
    private double Soundness(int anchor) => Math.Ceiling(10 * (medians.GetValueOrDefault(site.Anchors[anchor].Id)?.Confidence ?? 2));

    private ReportTable AgentTable() => new(
        ["agent", "fixes", .. Statuses.Select(FixText.WordFor), "median 95 % radius"],
        [
            .. AgentsListed().Select(agent => (string[])
            [
                agent.Key,
                Count(agent.Value.Tally.Total),
                .. Statuses.Select(status => Percent(agent.Value.ShareWith(status))),
                Metres(agent.Value.Fixes.Select(fix => fix.Radius95Metres).Median()),
            ]),
        ]);

    private IEnumerable<KeyValuePair<string, AgentRecord>> AgentsListed() =>
        run.Agents.Count > MostAgentsDrawn ? run.Agents.OrderBy(agent => agent.Value.ShareWith(FixStatus.Ok)) : run.Agents;

    private ReportTable AnchorTable(int[] ranked, OrderedDictionary<string, string[]> troubles)
    {
        var final = run.FinalHealth;
        return new(
            ["anchor", "findings", "drift", "confidence", "residuals", "bias", "loss", "rate", "antenna delay", "restarts", "last heard"],
            [.. ranked.Select(i => AnchorRow(final[i], troubles.GetValueOrDefault(final[i].Id, [])))]);
    }

    private string[] AnchorRow(AnchorHealth final, string[] codes)
    {
        var typical = medians.GetValueOrDefault(final.Id);
        return
        [
            final.Id,
            string.Join(", ", codes.Select(code => code.Replace("anchor_", "", StringComparison.Ordinal).Replace('_', ' '))),
            Number(typical?.DriftPpm, 2, " ppm"),
            Number(typical?.Confidence, 2),
            Metres(typical?.ResidualMetres),
            Metres(typical?.BiasMetres),
            Percent(typical?.LossFraction),
            Number(typical?.PacketRateHz, 1, " /s"),
            Metres(final.AntennaDelayMetres),
            Count(final.Restarts),
            final.LastHeardSeconds is { } heard ? Number(heard - OriginSeconds, 1, " s") : "never",
        ];
    }

    private Chart Map(IEnumerable<string> troubled)
    {
        var map = Chart.Map("Tracks");
        foreach (var (colour, (id, agent)) in run.Agents.Take(MostAgentsDrawn).Index())
        {
            map.AddPath(id, agent.Fixes.Select(fix => fix.Status == FixStatus.Ok ? fix.Position : null), colour);
        }

        Point?[] doubtful =
        [
            .. run.Agents.Values.Take(MostAgentsDrawn).SelectMany(agent => agent.Fixes)
                .Where(fix => fix.Status is not (FixStatus.Ok or FixStatus.NoFix))
                .Select(fix => fix.Position),
        ];
        map.AddPath(doubtful.Length > 0 ? "fixes that are not ok" : null, doubtful, Palette.Grey, SeriesStyle.Dots);
        return map.AddAnchors(site, troubled);
    }

    private Chart RadiusChart()
    {
        var chart = new Chart("Stated accuracy", TimeAxis, new("95 % radius (m)") { Logarithmic = true }) { Height = 600 };
        foreach (var (colour, (id, agent)) in run.Agents.Take(MostAgentsDrawn).Index())
        {
            chart.Add(id, agent.Fixes.Select(fix => (fix.TimeSeconds - OriginSeconds, fix.Radius95Metres ?? double.NaN)), colour);
        }

        return chart;
    }

    private IEnumerable<Chart> HistoryCharts(int[] anchors)
    {
        var states = health.SelectMany(sample => anchors.Select(index => sample.Anchors[index]));
        foreach (var (title, axis, value) in Histories.Where(history => states.Any(state => history.Value(state) is not null)))
        {
            var chart = new Chart(title, TimeAxis, axis) { Height = 380 };
            foreach (var (colour, index) in anchors.Index())
            {
                var points = health.Select(sample => (sample.TimeSeconds - OriginSeconds, value(sample.Anchors[index]) ?? double.NaN));
                chart.Add(site.Anchors[index].Id, points, colour);
            }

            yield return chart;
        }
    }
}
