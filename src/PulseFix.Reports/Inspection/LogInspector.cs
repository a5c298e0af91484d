using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Hosts;
using PulseFix.Positioning;
using PulseFix.Reports.Locating;

namespace PulseFix.Reports.Inspection;

/// <summary>
/// Inspects a log. Given a site, it also locates the agents, which is what shows the faults of the anchors and the survey.
/// </summary>
internal sealed class LogInspector : IMeasurementSink
{
    /// <summary>The third section keeps a small negative number from being shown as -0.00.</summary>
    private const string Hundredths = "0.00;-0.00;0.00";

    private readonly InspectionReport report;
    private readonly Site? site;
    private readonly bool uplink;
    private readonly LogCensus census;
    private readonly Locator? locator;
    private readonly RunRecorder? run;
    private readonly SitelessRun? checks;
    private readonly FixTally fixes = new();

    private LogInspector(InspectionReport report, Site? site, LocatorOptions options)
    {
        this.report = report;
        this.site = site;
        uplink = options.Uplink;
        census = new LogCensus(Radio);
        try
        {
            locator = site is null ? null : new Locator(site, options);
        }
        catch (InputException fault)
        {
            report.Findings.Add(new("cannot_locate", fault.Message));
        }

        locator?.NoticeRaised += report.Findings.Add;
        locator?.FixReady += fixes.Add;
        run = locator is null ? null : new RunRecorder(locator);
        checks = locator is null ? new(Radio, options, report) : null;
    }

    private RadioSettings Radio => site?.Radio ?? new();

    /// <summary>Adds to the report. Without a site, the positions in the log's packets serve as one.</summary>
    public static void Inspect(
        LogSet log, Site? site, LocatorOptions options, InspectionReport report, Action<double> progress, CancellationToken cancel)
    {
        log.NoticeRaised += report.Findings.Add;
        site = site is null
            ? log.ReadAnchors((cause, _) => report.Findings.Add(new("positions_unset", cause)), cancel)
            : log.ReadFor(site);
        var inspector = new LogInspector(report, site, options);
        log.ReadTo(inspector, progress, cancel);
        inspector.locator?.Complete();
        inspector.checks?.Complete();
        inspector.census.AllowForHosts(id => inspector.HostOf(id)?.OffsetSeconds ?? 0);
        inspector.Describe(log);
        inspector.Judge(log, options);
    }

    public void Push(in Reception reception)
    {
        census.Push(reception);
        locator?.Push(reception);
        checks?.Push(reception);
    }

    public void Push(in RangeDifference difference)
    {
        census.Push(difference);
        locator?.Push(difference);
        checks?.Push(difference);
    }

    public void Push(in TwoWayRange range)
    {
        census.Push(range);
        locator?.Push(range);
        checks?.Push(range);
    }

    /// <summary>Numbers sort as numbers, so that anchor 10 follows anchor 9.</summary>
    private static IEnumerable<LogCensus.NodeTally> InOrder(IEnumerable<LogCensus.NodeTally> nodes) =>
        nodes.OrderBy(node => node.Id.Length).ThenBy(node => node.Id, StringComparer.Ordinal);

    private static Fact[] PhaseRow(PhaseShare use) =>
    [
        new("use", "Carrier phase", use.Code),
        new("fixes", "Fixes", use.Fixes),
        new("rests_on", "Rest on", use.RestsOn),
        new("why", "Why", use.Why),
    ];

    private bool IsAnchor(LogCensus.NodeTally node) => site is null ? AsAnchor(node) > 0 : site.IndexOf(node.Id) >= 0;

    /// <summary>The rows in which a node is at an anchor's end: the sender's, or in an uplink the listener's.</summary>
    private long AsAnchor(LogCensus.NodeTally node) => uplink ? node.Heard : node.Sent;

    private long AsAgent(LogCensus.NodeTally node) => uplink ? node.Sent : node.Heard;

    private void Describe(LogSet log)
    {
        long? IfReceptions(long count) => census.Receptions > 0 ? count : null;
        report.Add(
            new("kind", "Kind", "log"),
            new("format", "Format", string.Join("; ", log.Readers.Select(each => each.Description).Distinct())),
            new("rows", "Rows", log.Readers.Sum(each => each.RowCount)),
            new("bad_rows", "Bad rows", log.Readers.Sum(each => each.BadRowCount)),
            new("receptions", "Receptions", IfReceptions(census.Receptions)),
            new("with_tx_ticks", "  with a TX stamp", IfReceptions(census.WithTxTicks)),
            new("with_packet", "  with a packet number", IfReceptions(census.WithPacket)),
            new("with_fp_dbm", "  with first-path power", IfReceptions(census.WithPower)),
            new("with_phase_rad", "  with a carrier phase", census.WithPhase > 0 ? census.WithPhase : null),
            new("ranges", "Ranges", census.Ranges > 0 ? census.Ranges : null),
            new("start_s", "Start (s)", census.StartSeconds, "0.###"),
            new("duration_s", "Duration (s)", census.DurationSeconds, "0.###"),
            new("fixes", "Fixes", locator is null ? null : fixes.Total));
        if (locator is not null)
        {
            report.Add(FixText.StatusWords.Select((word, status) => new Fact($"fixes_{word}", $"  {word}", fixes[(FixStatus)status])));
        }

        var medians = run?.Medians();
        var unheard = site?.Anchors.Select(anchor => anchor.Id).Except(census.Nodes.Select(node => node.Id)) ?? [];
        var anchors = census.Nodes.Where(node => AsAnchor(node) > 0 || IsAnchor(node))
            .Concat(unheard.Select(id => new LogCensus.NodeTally(id)));
        report.AddTable("groups", GroupTable.Rows([.. InOrder(census.Nodes.Where(IsAnchor)).Select(node => node.Id)], census.Links));
        report.AddTable("anchors", InOrder(anchors).Select(node => AnchorRow(node, medians?.GetValueOrDefault(node.Id))));
        report.AddTable("agents", InOrder(census.Nodes.Where(node => AsAgent(node) > 0 && !IsAnchor(node))).Select(AgentRow));
        report.AddTable("phase", run?.Phase.Uses.Select(PhaseRow) ?? []);
    }

    private Fact[] AnchorRow(LogCensus.NodeTally node, HealthMedians? typical) =>
    [
        new("id", "Anchor", node.Id),
        new("position_m", "Position (m)", site?.IndexOf(node.Id) is >= 0 and var index ? site.Anchors[index].Position : null),
        new("rows", "Rows", node.Sent),
        new("overheard_rows", "Overhears", census.Receptions > 0 ? node.Heard : null),
        new("drift_ppm", "Drift (ppm)", typical?.DriftPpm, Hundredths),
        new("loss", "Loss", typical?.LossFraction, "0%"),
        new("residual_m", "Residual (m)", typical?.ResidualMetres, Hundredths),
        new("bias_m", "Bias (m)", typical?.BiasMetres, Hundredths),
        new("confidence", "Confidence", typical?.Confidence, Hundredths),
        .. HostFacts(node.Id),
    ];

    private Fact[] AgentRow(LogCensus.NodeTally node) =>
    [
        new("id", "Agent", node.Id),
        new("rows", "Rows", AsAgent(node)),
        new("rows_per_s", "Rows/s", census.DurationSeconds > 0 ? AsAgent(node) / census.DurationSeconds : null, "0.#"),
        .. HostFacts(node.Id),
    ];

    private HostState? HostOf(string id) => locator?.HostOf(id) ?? checks?.HostOf(id);

    private Fact[] HostFacts(string id) =>
    [
        new("host_offset_s", "Host offset (s)", HostOf(id)?.OffsetSeconds, Hundredths),
        new("host_delay_s", "Late by (s)", HostOf(id)?.DelaySeconds, Hundredths),
    ];

    private void Judge(LogSet log, LocatorOptions options)
    {
        LogFindings.OfRows(census, Radio, report);
        LogFindings.OfRareAnchors(census.Nodes.Where(IsAnchor), AsAnchor, report);
        if (locator is null)
        {
            LogFindings.WithoutSite(census, options.Synchronized, uplink, report);
        }

        if (site is not null)
        {
            LogFindings.OfPositions(site, log.Readers.SelectMany(each => each.PacketAnchors).Distinct(), report);
        }

        report.Log = (census.DurationSeconds ?? 0, locator is null ? checks!.FindingsOf : locator.FindingsOf);
        report.Add(new Fact("site_checked", "Checked against a site", locator is not null));
    }
}
