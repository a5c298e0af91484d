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
    private const int MostDots = 1500;

    /// <summary>On a larger site, only the anchors that most need a look get a strip.</summary>
    private const int MostAnchorsDrawn = 16;

    private static readonly FixStatus[] Statuses =
        [FixStatus.Ok, FixStatus.Coasting, FixStatus.Ambiguous, FixStatus.PoorGeometry, FixStatus.NoFix];

    private static readonly string[] AnchorHeader =
        ["anchor", "findings", "drift", "confidence", "residuals", "bias", "loss", "rate", "antenna delay", "restarts", "last heard"];

    private readonly HealthSample[] health = [.. run.Health];
    private readonly Dictionary<string, HealthMedians> medians = run.Medians();
    private readonly IReadOnlyList<AnchorHealth> final = run.FinalHealth;

    private TimeAxis Time => field ??=
        new(health is [] ? default : new(health.Min(sample => sample.TimeSeconds), health.Max(sample => sample.TimeSeconds)));

    public HtmlPage Page(string logName, IEnumerable<Notice> notices)
    {
        var findings = run.FindingsOf(notices).LargestFirst(Time.Span.Seconds);
        var troubles = Digest.Troubles(findings.Select(finding => finding.Notice));
        var suspects = Digest.Troubles(findings.Where(finding => !finding.IsRemark()).Select(finding => finding.Notice));
        var lines = Digest.Lines(findings, Time.OriginSeconds)
            .Select(line => (line.When.Replace(" (", "\n(", StringComparison.Ordinal), line.Text));
        var page = new HtmlPage($"Positions from {logName}").Heading(findings.Length > 1 ? "Findings, the largest first" : "Findings");
        _ = findings is [] ? page.Paragraph("Nothing wrong was found.") : page.Terms(lines);
        if (Time.OriginSeconds != 0 && findings.Any(finding => finding.Span is not null))
        {
            page.Paragraph($"The times before the findings, and those of all charts, count from {Count(Time.OriginSeconds)} s.");
        }

        AddAgents(page, suspects, troubles.Keys.Except(suspects.Keys).ToHashSet());
        AddAnchors(page, findings, suspects, troubles);
        run.Phase.AddTo(page, site);
        var rows = findings.Select(each => new[] { Digest.When(each, Time.OriginSeconds), each.Notice.Code, each.Notice.Message });
        return Digest.AreMany(findings) ? page.Heading("All findings").Table(["when", "kind", "finding"], rows) : page;
    }

    private void AddAgents(HtmlPage page, OrderedDictionary<string, string[]> suspects, HashSet<string> mentioned)
    {
        page.Heading("Agents").Table(AgentTable());
        if (run.Agents.Count > MostAgentsDrawn)
        {
            string listed = run.HasMoreAgents ? $" and the first {run.Agents.Count} listed" : "";
            page.Paragraph("Those with the smallest share of ok fixes stand first. "
                + $"The first {MostAgentsDrawn} in the log are drawn{listed}. --agent selects any other.");
        }

        var drawn = run.Agents.Take(MostAgentsDrawn).ToList();
        DrawnTrack[] tracks = [.. drawn.Select((agent, i) => new DrawnTrack(agent.Key, [.. agent.Value.Fixes], Palette.OfTrack(i)))];
        var map = Map(tracks, suspects, mentioned);
        page.Figure(map);
        if (HeightChart.Draw(tracks, Time.Title, Time.OriginSeconds, map.Height) is { } heights)
        {
            page.Figure(heights);
        }
        else if (tracks.Max(track => track.GivenHeightMetres) is { } given)
        {
            page.Paragraph($"The height was given as {Number(given, 2, " m")} and not solved for, so it is not plotted.");
        }

        if (drawn.Count > 0)
        {
            page.Figure(AgentStrips.Draw(drawn, Time));
        }
    }

    private void AddAnchors(
        HtmlPage page, TimedFinding[] findings, OrderedDictionary<string, string[]> suspects, OrderedDictionary<string, string[]> troubles)
    {
        int[] ranked = [.. Enumerable.Range(0, site.Anchors.Count).TroubledFirst(i => site.Anchors[i].Id, troubles).ThenBy(Soundness)];
        int[] drawn = ranked.Length > MostAnchorsDrawn
            ? [.. ranked.Where(i => medians.ContainsKey(site.Anchors[i].Id)).Take(MostAnchorsDrawn)]
            : [.. ranked.Order()];
        page.Heading("Anchors");
        if (Time.Span.Seconds > 0 && drawn is not [])
        {
            if (ranked.Length > MostAnchorsDrawn)
            {
                page.Paragraph($"Of {ranked.Length} anchors, these are the {drawn.Length} that were heard and most need a look.");
            }

            page.Figure(new AnchorStrips(health, drawn, Time).Draw(findings, suspects));
        }

        page.Paragraph("Anchors with findings stand first. Figures are medians over the time in which each anchor was heard. "
                + "A dash stands where the log does not tell.")
            .Table(AnchorHeader, ranked.Select(i => AnchorRow(final[i], troubles.GetValueOrDefault(final[i].Id, []))));
    }

    /// <summary>Puts the least trusted first. It goes in steps of a tenth, so that sound anchors keep the site's order.</summary>
    private double Soundness(int anchor) => Math.Ceiling(10 * (final[anchor].Totals.Confidence ?? 2));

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

    private string[] AnchorRow(AnchorHealth last, string[] codes)
    {
        var typical = medians.GetValueOrDefault(last.Id);
        return
        [
            last.Id,
            string.Join(", ", codes.Select(Digest.WordFor)),
            Number(typical?.DriftPpm, 2, " ppm"),
            Number(typical?.Confidence, 2),
            Metres(typical?.ResidualMetres),
            Metres(typical?.BiasMetres),
            Percent(typical?.LossFraction),
            Number(typical?.PacketRateHz, 1, " /s"),
            Metres(last.AntennaDelayMetres),
            Count(last.Restarts),
            last.LastHeardSeconds is { } heard ? Number(heard - Time.OriginSeconds, 1, " s") : "never",
        ];
    }

    private Chart Map(DrawnTrack[] tracks, OrderedDictionary<string, string[]> suspects, HashSet<string> mentioned)
    {
        var map = SiteMap.Around("Tracks", site.Anchors.Select(anchor => anchor.Position), tracks);
        foreach (var track in tracks)
        {
            map.AddPath(track.Id, track.Fixes.Select(fix => fix.Status == FixStatus.Ok ? fix.Position : null), track.Colour);
        }

        var doubtful = ThinnedList<Fix>.Of(tracks.SelectMany(track => track.Doubtful), MostDots);
        return map.AddPath(doubtful.Any() ? "not ok" : null, doubtful.Select(fix => fix.Position), Palette.Grey, SeriesStyle.Dots)
            .AddStarts(tracks)
            .AddMentions(site, mentioned)
            .AddAnchors(site, new(suspects.Select(each => KeyValuePair.Create(each.Key, Digest.WordFor(each.Value[0])))));
    }
}
