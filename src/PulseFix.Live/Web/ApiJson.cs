using System.Text.Json;
using PulseFix.Formats;
using PulseFix.Live.Outlets;
using PulseFix.Live.State;

namespace PulseFix.Live.Web;

/// <summary>The JSON of the HTTP interface. Its names are a contract with other programs.</summary>
internal static class ApiJson
{
    private const int Decimals = 3;

    public static void WriteFixes(Utf8JsonWriter json, IEnumerable<Fix> fixes) =>
        WriteArray(json, fixes, static (json, fix) => FixText.WriteJson(json, fix));

    public static void WriteAnchors(Utf8JsonWriter json, IEnumerable<AnchorReport> anchors) => WriteArray(json, anchors, WriteAnchor);

    public static void WriteHealth(Utf8JsonWriter json, LiveStatus status)
    {
        json.WriteStartObject();
        json.WriteString("status", "ok");
        json.WriteString("feed", TomlTable.WordFor(status.State));
        json.WriteEndObject();
    }

    public static void WriteStatus(Utf8JsonWriter json, WebContent content)
    {
        var status = content.Status();
        json.WriteStartObject();
        json.WriteString("input", status.Input);
        json.WriteBoolean("simulated", content.Options.IsSimulated);
        json.WriteString("feed", TomlTable.WordFor(status.State));
        json.WriteString("problem", status.Problem);
        json.WriteNumber("rows", status.Rows);
        json.WriteNumber("bad_rows", status.BadRows);
        json.WriteNumber("lost_messages", status.LostMessages);
        json.WriteRounded("row_age_s", status.RowAgeSeconds, Decimals);
        json.WriteNumber("agents", status.Agents);
        WriteBounds(json, "space", content.Site.Space);
        WriteBounds(json, "area", content.Options.Area);
        WriteBounds(json, "floor_plan", content.FloorPlan?.Bounds);
        json.WritePropertyName("outputs");
        WriteArray(json, status.Outlets, WriteOutlet);
        json.WritePropertyName("warnings");
        WriteArray(json, status.Warnings, WriteWarning);
        json.WriteEndObject();
    }

    private static void WriteAnchor(Utf8JsonWriter json, AnchorReport report)
    {
        var (anchor, health, ageSeconds) = report;
        json.WriteStartObject();
        json.WriteString("id", anchor.Id);
        json.WriteRounded(Column.X.Name, anchor.Position.X, FixText.MetreDecimals);
        json.WriteRounded(Column.Y.Name, anchor.Position.Y, FixText.MetreDecimals);
        json.WriteRounded(Column.Z.Name, anchor.Position.Z, FixText.MetreDecimals);
        json.WriteString("status", TomlTable.WordFor(report.Status));
        json.WriteRounded("drift_ppm", health.DriftPpm, Decimals);
        json.WriteRounded("confidence", health.Confidence, Decimals);
        json.WriteRounded("packet_rate_hz", health.PacketRateHz, Decimals);
        json.WriteRounded("last_heard_s", health.LastHeardSeconds, Decimals);
        json.WriteRounded("age_s", ageSeconds, Decimals);
        json.WriteRounded("loss", health.LossFraction, Decimals);
        json.WriteRounded("residual_m", health.ResidualMetres, Decimals);
        json.WriteRounded("bias_m", health.BiasMetres, Decimals);
        json.WriteNumber("restarts", health.Restarts);
        json.WriteRounded("host_offset_s", health.HostOffsetSeconds, Decimals);
        json.WriteRounded("host_delay_s", health.HostDelaySeconds, Decimals);
        json.WriteBoolean("measured", health.IsMeasured);
        json.WriteEndObject();
    }

    private static void WriteOutlet(Utf8JsonWriter json, OutletReport outlet)
    {
        json.WriteStartObject();
        json.WriteString("kind", TomlTable.WordFor(outlet.Kind));
        json.WriteString("name", outlet.Name);
        json.WriteRounded("connections", outlet.Connections, decimals: 0);
        json.WriteNumber("dropped_fixes", outlet.DroppedFixes);
        json.WriteString("problem", outlet.Problem);
        json.WriteEndObject();
    }

    private static void WriteWarning(Utf8JsonWriter json, (Notice Notice, double AgeSeconds) warning)
    {
        json.WriteStartObject();
        json.WriteString("code", warning.Notice.Code);
        json.WriteString("message", warning.Notice.Message);
        json.WriteRounded("age_s", warning.AgeSeconds, Decimals);
        json.WriteEndObject();
    }

    /// <summary>Writes [xmin, ymin, xmax, ymax], or null.</summary>
    private static void WriteBounds(Utf8JsonWriter json, string name, Space? box)
    {
        json.WritePropertyName(name);
        if (box is null)
        {
            json.WriteNullValue();
        }
        else
        {
            WriteArray(json, [box.Min.X, box.Min.Y, box.Max.X, box.Max.Y], static (json, metres) => json.WriteNumberValue(metres));
        }
    }

    private static void WriteArray<T>(Utf8JsonWriter json, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray();
        foreach (var item in items)
        {
            write(json, item);
        }

        json.WriteEndArray();
    }
}
