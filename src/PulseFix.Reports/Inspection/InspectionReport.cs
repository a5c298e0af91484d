using System.Globalization;
using System.Text.Json;
using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Inspection;

/// <summary>What a file holds and what is wrong with it, ready to be printed for a person or as JSON.</summary>
internal sealed class InspectionReport
{
    /// <summary>A person is shown this many rows of a table. JSON has them all.</summary>
    private const int ShownRows = 40;

    private readonly List<Fact> facts = [];
    private readonly List<(string Key, IReadOnlyList<Fact[]> Rows)> tables = [];

    public List<Notice> Findings { get; } = [];

    /// <summary>For a log: its length, and what tells when its faults held. A capture's findings have no times.</summary>
    public (double Seconds, Func<IEnumerable<Notice>, IEnumerable<TimedFinding>> Join)? Log { get; set; }

    public void Add(params IEnumerable<Fact> more) => facts.AddRange(more);

    /// <summary>Adds rows that all have the same facts.</summary>
    public void AddTable(string key, IEnumerable<Fact[]> rows) => tables.Add((key, [.. rows]));

    public void Find(string code, FormattableString message) => Findings.Add(new(code, message.ToString(CultureInfo.InvariantCulture)));

    /// <summary>The lines for a person. What is unknown is left out.</summary>
    public IEnumerable<string> ToLines()
    {
        var known = facts.Where(fact => fact.Value is not null).ToList();
        var findings = Ranked();
        var troubles = Digest.Troubles(findings.Select(finding => finding.Notice));
        int width = known.Max(fact => fact.Label.Length) + 1;
        return
        [
            .. known.Select(fact => $"{(fact.Label + ":").PadRight(width)} {fact.Text}"),
            .. tables.Where(table => table.Rows.Count > 0).SelectMany(table => TableLines(table.Rows, troubles).Prepend("")),
            "",
            findings is [] ? "Nothing wrong was found." : "Findings:",
            .. Digest.Lines(findings, originSeconds: 0).Select(line => Log is null ? $"- {line.Text}" : $"- [{line.When}] {line.Text}"),
        ];
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        facts.ForEach(fact => fact.Write(json));
        foreach (var (key, rows) in tables)
        {
            WriteArray(json, key, rows);
        }

        WriteArray(json, "findings", Ranked().Select(FindingRow));
        json.WriteEndObject();
    }

    private static Fact[] FindingRow(TimedFinding finding)
    {
        static double? Rounded(double? value) => value is { } known ? Math.Round(known, 3) : null;
        return
        [
            new("code", "", finding.Notice.Code),
            new("message", "", finding.Notice.Message),
            new("anchors", "", finding.Notice.Anchors),
            new("time_s", "", finding.Notice.TimeSeconds),
            new("start_s", "", Rounded(finding.Span?.FromSeconds)),
            new("end_s", "", Rounded(finding.Span?.ToSeconds)),
            new("duration_s", "", Rounded(finding.Seconds)),
            new("held_at_end", "", finding.Span is null ? null : finding.HeldAtEnd),
            new("count", "", finding.Count),
            new("size_m", "", Rounded(finding.Metres)),
        ];
    }

    private static void WriteArray(Utf8JsonWriter json, string key, IEnumerable<Fact[]> rows)
    {
        json.WriteStartArray(key);
        foreach (var row in rows)
        {
            json.WriteStartObject();
            Array.ForEach(row, fact => fact.Write(json));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>A row whose id a finding names stands first.</summary>
    private static IEnumerable<string> TableLines(IReadOnlyList<Fact[]> rows, OrderedDictionary<string, string[]> troubles)
    {
        int[] columns = [.. Enumerable.Range(0, rows[0].Length).Where(column => rows.Any(row => row[column].Value is not null))];
        var ranked = rows.TroubledFirst(row => row[0].Value as string ?? "", troubles);
        return new ReportTable(
            [.. columns.Select(column => rows[0][column].Label)],
            [.. ranked.Select(row => columns.Select(column => row[column].Text).ToArray())]).Lines(ShownRows, "--json");
    }

    private TimedFinding[] Ranked() =>
        Log is var (seconds, join) ? join(Findings).LargestFirst(seconds) : [.. Findings.Select(notice => new TimedFinding(notice))];
}
