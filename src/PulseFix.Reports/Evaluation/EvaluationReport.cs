using System.Text.Json;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Evaluation;

/// <summary>The errors of fixes against the truth, as tables, as JSON and as a page.</summary>
internal sealed class EvaluationReport(IReadOnlyList<ScoredAgent> agents, AlignmentReport? alignment = null)
{
    private const int MostAgentsDrawn = 6;
    private const int MostAgentsPrinted = 20;

    private static readonly double[] CdfMetres = [0.02, 0.05, 0.1, 0.2, 0.5, 1];

    private readonly TrackScore pooled = TrackScore.Pool(agents.Select(agent => agent.Score));
    private readonly HonestyReport honesty = new(agents);

    /// <summary>More agents than are drawn come with the worst first: by their misleading fixes, and then by their p90.</summary>
    private readonly IReadOnlyList<ScoredAgent> ranked = agents.Count <= MostAgentsDrawn
        ? agents
        : [.. agents.OrderByDescending(agent => agent.Honesty.Misleading).ThenByDescending(agent => agent.Score.Horizontal.P90)];

    public IEnumerable<string> Lines()
    {
        ScoredAgent[] printed = [.. ranked.Take(MostAgentsPrinted)];
        string[] rest = agents.Count > printed.Length
            ? [$"These are the worst {printed.Length} of {agents.Count} agents. --json and --report list them all."]
            : [];
        string[] aligned = alignment is { IsApplied: true } ? [alignment.Message, ""] : [];
        return [.. aligned, .. Summary(printed).Lines(), "", .. Cdf().Lines(), "", .. Bounds(printed).Lines(), .. rest, .. honesty.Notes()];
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteScore(json, pooled);
        honesty.WriteJson(json);
        if (alignment is not null)
        {
            json.WritePropertyName("alignment");
            alignment.WriteJson(json);
        }

        json.WriteStartArray("cdf");
        foreach (double metres in CdfMetres)
        {
            json.WriteStartObject();
            json.WriteNumber("error_m", metres);
            json.WriteRounded("horizontal", pooled.Horizontal.ShareWithin(metres), 4);
            json.WriteRounded("spatial", pooled.Spatial.ShareWithin(metres), 4);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("agents");
        foreach (var agent in agents)
        {
            json.WriteStartObject();
            json.WriteString("agent", agent.Id);
            WriteScore(json, agent.Score);
            new HonestyReport([agent]).WriteJson(json);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    public HtmlPage Page(string fixesName, string truthName, Site? site)
    {
        var page = new HtmlPage($"Errors of {fixesName} against {truthName}");
        if (alignment is not null)
        {
            page.Paragraph(alignment.IsApplied ? alignment.Message : $"Check the truth: {alignment.Message}.");
        }

        page.Paragraph("Errors are horizontal unless marked 3-D. A moment without a fix counts as a miss in the percentiles and the CDF. "
                + "Coverage is the share of fixes that lie within their stated 95 % radius.")
            .Table(Summary(ranked))
            .Table(Cdf())
            .Paragraph("The shares inside the two 95 % bounds are of the ok fixes. The ok and the misleading shares are of all fixes. "
                + HonestyReport.Definition)
            .Table(Bounds(ranked));
        foreach (string note in honesty.Notes().Except([HonestyReport.Definition]))
        {
            page.Paragraph(note);
        }

        if (agents.Count > MostAgentsDrawn)
        {
            page.Paragraph($"The worst agents stand first, and the first {MostAgentsDrawn} are drawn. --agent selects any other.");
        }

        return new EvaluationCharts([.. ranked.Take(MostAgentsDrawn)], pooled).AddTo(page, site);
    }

    private static string[] Row(string name, TrackScore score) =>
    [
        name, Count(score.Moments.Count),
        Metres(score.Horizontal.Median), Metres(score.Horizontal.P90), Metres(score.Horizontal.Rmse),
        Metres(score.Spatial.Median), Metres(score.Spatial.P90), Metres(score.Spatial.Rmse),
        Percent(score.Availability), Metres(score.Radius.Median), Percent(score.Coverage),
    ];

    private static string[] CdfRow(string name, ErrorDistribution errors) =>
        [name, .. CdfMetres.Select(metres => Percent(errors.ShareWithin(metres)))];

    private static void WriteScore(Utf8JsonWriter json, TrackScore score)
    {
        json.WriteNumber("scored", score.Moments.Count);
        foreach (var (suffix, errors) in new[] { ("_m", score.Horizontal), ("_3d_m", score.Spatial) })
        {
            json.WriteRounded($"median{suffix}", errors.Median, FixText.MetreDecimals);
            json.WriteRounded($"p90{suffix}", errors.P90, FixText.MetreDecimals);
            json.WriteRounded($"rmse{suffix}", errors.Rmse, FixText.MetreDecimals);
        }

        json.WriteRounded("availability", score.Availability, 4);
        json.WriteRounded("median_radius95_m", score.Radius.Median, FixText.MetreDecimals);
        json.WriteRounded("coverage", score.Coverage, 4);
    }

    private ReportTable Summary(IEnumerable<ScoredAgent> listed) => new(
        ["agent", "scored", "median", "p90", "RMSE", "3-D median", "3-D p90", "3-D RMSE", "availability", "median radius", "coverage"],
        WithTotal([.. listed.Select(agent => Row(agent.Id, agent.Score))], Row("(all)", pooled)));

    private ReportTable Cdf() => new(
        ["error CDF", .. CdfMetres.Select(metres => Number(metres, 2, " m"))],
        [CdfRow("horizontal", pooled.Horizontal), CdfRow("3-D", pooled.Spatial)]);

    /// <summary>How the fixes keep their bounds.</summary>
    private ReportTable Bounds(IEnumerable<ScoredAgent> listed) =>
        new(HonestyReport.Header, WithTotal([.. listed.Select(agent => new HonestyReport([agent]).Row(agent.Id))], honesty.Row("(all)")));

    /// <summary>Several agents get a row for all of them. It ends a short table, and heads a long one, where it would be missed.</summary>
    private string[][] WithTotal(string[][] rows, string[] total) =>
        agents.Count == 1 ? rows : agents.Count <= MostAgentsPrinted ? [.. rows, total] : [total, .. rows];
}
