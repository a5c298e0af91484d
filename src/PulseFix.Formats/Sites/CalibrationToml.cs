namespace PulseFix.Formats;

/// <summary>A site's <c>[calibration]</c>, with one line for each anchor, pair and spot.</summary>
internal static class CalibrationToml
{
    /// <summary>Twice the whole antenna delay of a DW1000. No bias is larger.</summary>
    private const double LargestMetres = 300;

    private const double LargestScale = 0.5;

    public static SiteCalibration Read(TomlTable table)
    {
        table.AllowOnly(
            "rows", "reference", "sigma_before_m", "sigma_after_m", "range_offset_m", "range_scale", "anchors", "pairs", "spots");
        var rows = table.Choice<RowKind>("rows") ?? throw table.Missing("rows");
        var calibration = new SiteCalibration(rows, table.Boolean("reference") ?? false)
        {
            SigmaBeforeMetres = Within(table, "sigma_before_m", 0, LargestMetres) ?? 0,
            SigmaAfterMetres = Within(table, "sigma_after_m", 0, LargestMetres) ?? 0,
            RangeOffsetMetres = Within(table, "range_offset_m", -LargestMetres, LargestMetres) ?? 0,
            RangeScale = Within(table, "range_scale", -LargestScale, LargestScale) ?? 0,
            Anchors = [.. table.Tables("anchors").Select(ReadAnchor)],
            Pairs = [.. table.Tables("pairs").Select(ReadPair)],
            Spots = [.. table.Tables("spots").Select(ReadSpot)],
        };
        return calibration.Anchors.CountBy(anchor => anchor.Id).FirstOrDefault(id => id.Value > 1).Key is { } doubled
            ? throw table.Error("anchors", $"the calibration lists anchor '{doubled}' twice")
            : calibration;
    }

    public static void Write(SiteCalibration calibration, TomlWriter toml)
    {
        toml.Heading("[calibration]");
        toml.Comment("The radios' lasting errors, from pulsefix calibrate. A bias is how much too long a path reads.");
        toml.Comment("To do without them, delete this table, which runs to the end of the file.");
        toml.Write("rows", TomlTable.WordFor(calibration.Rows));
        toml.Write("reference", calibration.HasReference);
        toml.Write("sigma_before_m", calibration.SigmaBeforeMetres);
        toml.Write("sigma_after_m", calibration.SigmaAfterMetres);
        if (calibration.Rows == RowKind.Ranges)
        {
            toml.Write("range_offset_m", calibration.RangeOffsetMetres);
            toml.Write("range_scale", calibration.RangeScale);
        }

        toml.WriteRows("anchors", calibration.Anchors, (row, anchor) =>
        {
            row.Write("id", anchor.Id);
            row.Write("position", anchor.Position);
            row.Write("bias_m", anchor.Metres);
        });
        toml.WriteRows("pairs", calibration.Pairs, (row, pair) =>
        {
            row.Write("anchors", [pair.AnchorA, pair.AnchorB]);
            row.Write("bias_m", pair.Metres);
        });
        toml.WriteRows("spots", calibration.Spots, (row, spot) =>
        {
            row.Write("position", spot.Position);
            row.Write("time_s", spot.Seconds);
            row.Write("anchors", spot.Anchors);
            row.Write("bias_m", spot.Metres);
        });
    }

    private static AnchorBias ReadAnchor(TomlTable table)
    {
        table.AllowOnly("id", "position", "bias_m");
        return new(table.Id("id") ?? throw table.Missing("id"), table.Point("position") ?? throw table.Missing("position"), Bias(table));
    }

    private static PairBias ReadPair(TomlTable table) => table.AllowOnly("anchors", "bias_m").Texts("anchors") is [var a, var b] && a != b
        ? new(a, b, Bias(table))
        : throw table.Error("anchors", "a pair's anchors must be two different ids");

    private static TaughtSpot ReadSpot(TomlTable table)
    {
        table.AllowOnly("position", "time_s", "anchors", "bias_m");
        var anchors = table.Texts("anchors") ?? throw table.Missing("anchors");
        var metres = table.Numbers("bias_m") ?? throw table.Missing("bias_m");
        if (metres.Count != anchors.Count || metres.Any(bias => Math.Abs(bias) > LargestMetres))
        {
            throw table.Error("bias_m", $"a spot's bias_m must list one number for each of its {anchors.Count} anchors, in metres");
        }

        double seconds = table.Number("time_s") ?? throw table.Missing("time_s");
        return seconds > 0
            ? new(table.Point("position") ?? throw table.Missing("position"), seconds, [.. anchors], [.. metres])
            : throw table.Error("time_s", "a spot's time_s must be above 0");
    }

    private static double Bias(TomlTable table) => Within(table, "bias_m", -LargestMetres, LargestMetres) ?? throw table.Missing("bias_m");

    private static double? Within(TomlTable table, string key, double least, double most) =>
        table.Number(key) is var value && (value < least || value > most)
            ? throw table.Error(key, FormattableString.Invariant($"{key} must be from {least} to {most}"))
            : value;
}
