using Microsoft.AspNetCore.Http;
using Prometheus;
using PulseFix.Formats;
using PulseFix.Live.State;

namespace PulseFix.Live.Web;

/// <summary>
/// What <c>/metrics</c> gives Prometheus. Labels come from the site and from fixed lists, and never from the feed, so the number of series
/// is bounded: about 50, and 10 for each anchor.
/// </summary>
internal sealed class ServerMetrics
{
    private static readonly (string Name, string Help, Func<AnchorReport, double?> Value)[] AnchorGauges =
    [
        ("up", "1 if the anchor is being heard.", each => each.Status is AnchorStatus.Silent or AnchorStatus.Unheard ? 0 : 1),
        ("confidence_ratio", "How far its paths to agents are trusted.", each => Measured(each, each.Health.Confidence)),
        ("residual_meters", "How much its measurements scatter.", each => Measured(each, each.Health.ResidualMetres)),
        ("bias_meters", "How much too long its paths read.", each => Measured(each, each.Health.BiasMetres)),
        ("packet_rate_hertz", "Its packets a second.", each => each.Health.PacketRateHz),
        ("loss_ratio", "The share of its packets that agents missed.", each => each.Health.LossFraction),
        ("drift_ratio", "Its clock's rate against those of the others.", each => each.Health.DriftPpm * 1e-6),
        ("age_seconds", "How long ago it was last heard.", each => each.AgeSeconds),
        ("host_offset_seconds", "How far its host's clock is ahead.", each => each.Health.HostOffsetSeconds),
    ];

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory factory;
    private readonly Counter.Child[] fixes;
    private readonly Histogram latency;

    public ServerMetrics(Func<LiveStatus> status, Func<IReadOnlyList<AnchorReport>> anchors)
    {
        factory = Metrics.WithCustomRegistry(registry);
        factory.ExemplarBehavior = ExemplarBehavior.NoExemplars();
        var byStatus = CounterOf("fixes", "Fixes of all agents.", "status");
        fixes = [.. FixText.StatusWords.Select(word => byStatus.WithLabels(word))];
        latency = factory.CreateHistogram(
            "pulsefix_fix_latency_seconds",
            "From the arrival of a row to the fix that it brought about.",
            new HistogramConfiguration { Buckets = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2] });
        registry.AddBeforeCollectCallback(() =>
        {
            ReadFeed(status());
            ReadAnchors(anchors());
        });
    }

    /// <summary>Counts a fix. Its latency is null if no row brought it about.</summary>
    public void Count(FixStatus status, double? latencySeconds)
    {
        fixes[(int)status].Inc();
        if (latencySeconds is { } seconds)
        {
            latency.Observe(seconds);
        }
    }

    public Task SendAsync(HttpResponse response)
    {
        response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        return registry.CollectAndExportAsTextAsync(response.Body, response.HttpContext.RequestAborted);
    }

    private static double? Measured(AnchorReport anchor, double value) => anchor.Health.IsMeasured ? value : null;

    /// <summary>A value that is unknown has no sample, since a 0 would read as a fault or as perfection.</summary>
    private static void Set(Gauge.Child gauge, double? value)
    {
        if (value is { } known)
        {
            gauge.Set(known);
        }
        else
        {
            gauge.Unpublish();
        }
    }

    /// <summary>The factory gives the same metric again for the same name.</summary>
    private Counter CounterOf(string name, string help, params string[] labels) =>
        factory.CreateCounter($"pulsefix_{name}_total", help, labels);

    private Gauge GaugeOf(string name, string help, params string[] labels) => factory.CreateGauge($"pulsefix_{name}", help, labels);

    private void ReadFeed(LiveStatus status)
    {
        CounterOf("rows", "Good rows.").IncTo(status.Rows);
        CounterOf("bad_rows", "Rows that could not be read.").IncTo(status.BadRows);
        CounterOf("lost_messages", "Datagrams or messages that were dropped unread.").IncTo(status.LostMessages);
        GaugeOf("agents", "Agents that are being located.").Set(status.Agents);
        Set(GaugeOf("row_age_seconds", "How long ago the last good row came.").WithLabels(), status.RowAgeSeconds);
        var states = GaugeOf("feed_state", "1 for the state that the feed is in.", "state");
        foreach (var state in Enum.GetValues<FeedState>())
        {
            states.WithLabels(TomlTable.WordFor(state)).Set(state == status.State ? 1 : 0);
        }

        foreach (var outlet in status.Outlets)
        {
            string kind = TomlTable.WordFor(outlet.Kind);
            GaugeOf("output_up", "1 if the output works.", "output").WithLabels(kind).Set(outlet.Problem is null ? 1 : 0);
            Set(GaugeOf("output_connections", "The output's clients, or its broker.", "output").WithLabels(kind), outlet.Connections);
            CounterOf("output_dropped_fixes", "Fixes that it could not deliver.", "output").WithLabels(kind).IncTo(outlet.DroppedFixes);
        }
    }

    private void ReadAnchors(IReadOnlyList<AnchorReport> reports)
    {
        var counts = GaugeOf("anchors", "Anchors in each state.", "status");
        foreach (var state in Enum.GetValues<AnchorStatus>())
        {
            counts.WithLabels(TomlTable.WordFor(state)).Set(reports.Count(report => report.Status == state));
        }

        var restarts = CounterOf("anchor_restarts", "How often its counter has restarted.", "anchor");
        var gauges = Array.ConvertAll(AnchorGauges, each => (Gauge: GaugeOf($"anchor_{each.Name}", each.Help, "anchor"), each.Value));
        foreach (var report in reports)
        {
            restarts.WithLabels(report.Anchor.Id).IncTo(report.Health.Restarts);
            Array.ForEach(gauges, each => Set(each.Gauge.WithLabels(report.Anchor.Id), each.Value(report)));
        }
    }
}
