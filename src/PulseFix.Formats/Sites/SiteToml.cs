namespace PulseFix.Formats;

/// <summary>A site as TOML.</summary>
internal static class SiteToml
{
    /// <summary>The newest layout of the file that this release knows.</summary>
    private const int Version = 2;

    /// <summary>Reads the site of a site file or a scenario.</summary>
    public static Site Read(TomlTable root, Action<Notice>? onNotice = null)
    {
        var (space, waveform, radio, origin) = ReadSettings(root);
        var anchors = new AnchorList(root.File);
        foreach (var table in root.Tables("anchor"))
        {
            anchors.Add(ReadAnchor(table), table.Line);
        }

        double? surveySigma = root.Number("survey_sigma_m");
        root.Check(() => Site.RequireSurveySigma(surveySigma));
        var calibration = root.Table("calibration") is { } taught ? CalibrationToml.Read(taught) : null;
        return anchors.ToSite(
            all => new Site(all, space, waveform, radio, origin) { SurveySigmaMetres = surveySigma, Calibration = calibration }, onNotice);
    }

    /// <summary>Reads all but the anchors.</summary>
    public static (Space? Space, WaveformSettings? Waveform, RadioSettings? Radio, GeoOrigin? Origin) ReadSettings(TomlTable root)
    {
        RequireKnownVersion(root);
        root.AllowOnly(
            ["version", "survey_sigma_m", "calibration", "anchor", "space", "waveform", "radio", "origin", .. ScenarioKeys.Root]);
        return (
            root.Table("space") is { } box ? ReadSpace(box) : null,
            root.Table("waveform") is { } signal ? WaveformToml.Read(signal) : null,
            root.Table("radio") is { } counter ? ReadRadio(counter) : null,
            root.Table("origin") is { } place ? ReadOrigin(place) : null);
    }

    /// <summary>Writes a site, with a comment under each anchor if <paramref name="remark"/> is given.</summary>
    public static void Write(Site site, TomlWriter toml, Action<Anchor>? remark = null)
    {
        toml.Write("version", OldestVersionFor(site));
        toml.Write("survey_sigma_m", site.SurveySigmaMetres);
        if (site.Space is { } space)
        {
            toml.Heading("[space]");
            toml.Write("min", space.Min);
            toml.Write("max", space.Max);
        }

        if (site.Origin is { } origin)
        {
            toml.Heading("[origin]");
            toml.Write("latitude_deg", origin.LatitudeDegrees);
            toml.Write("longitude_deg", origin.LongitudeDegrees);
            toml.Write("height_m", origin.HeightMetres);
            toml.Write("heading_deg", origin.HeadingDegrees);
            toml.Write("geoid_separation_m", origin.GeoidSeparationMetres == 0 ? null : origin.GeoidSeparationMetres);
        }

        toml.Heading("[radio]");
        toml.Write("tick_rate_hz", site.Radio.TickRateHz);
        toml.Write("counter_bits", site.Radio.CounterBits);
        WaveformToml.Write(site.Waveform, toml);
        foreach (var anchor in site.Anchors)
        {
            toml.Heading("[[anchor]]");
            toml.Write("id", anchor.Id);
            toml.Write("position", anchor.Position);
            toml.Write("antenna_delay_m", anchor.AntennaDelayMetres);
            toml.Write("hop_code", anchor.HopCode);
            remark?.Invoke(anchor);
        }

        if (site.Calibration is { } calibration)
        {
            CalibrationToml.Write(calibration, toml);
        }
    }

    /// <summary>A site that uses no newer key can be read by every release.</summary>
    private static int OldestVersionFor(Site site) =>
        site is { SurveySigmaMetres: null, Calibration: null, Waveform.PulseShape: null, Origin: null or { GeoidSeparationMetres: 0 } }
            ? 1
            : 2;

    private static void RequireKnownVersion(TomlTable root)
    {
        if (root.Integer("version") is { } version and (< 1 or > Version))
        {
            throw root.Error("version", version > Version
                ? $"the file has format version {version}, but this PulseFix reads up to version {Version}; install a newer one"
                : $"there is no format version {version}; the first is 1");
        }
    }

    private static Anchor ReadAnchor(TomlTable table)
    {
        table.AllowOnly(["id", "position", "antenna_delay_m", "hop_code", .. ScenarioKeys.Anchor]);
        return new Anchor(table.Id("id") ?? throw table.Missing("id"), table.Point("position") ?? throw table.Missing("position"))
        {
            AntennaDelayMetres = table.Number("antenna_delay_m"),
            HopCode = table.Integers("hop_code"),
        };
    }

    private static Space ReadSpace(TomlTable table)
    {
        table.AllowOnly("min", "max");
        return new Space(table.Point("min") ?? throw table.Missing("min"), table.Point("max") ?? throw table.Missing("max"));
    }

    private static RadioSettings ReadRadio(TomlTable table)
    {
        table.AllowOnly("tick_rate_hz", "counter_bits");
        var defaults = new RadioSettings();
        var radio = new RadioSettings
        {
            TickRateHz = table.Number("tick_rate_hz") ?? defaults.TickRateHz,
            CounterBits = table.Integer("counter_bits") ?? defaults.CounterBits,
        };
        table.Check(radio.Validate);
        return radio;
    }

    private static GeoOrigin ReadOrigin(TomlTable table)
    {
        table.AllowOnly("latitude_deg", "longitude_deg", "height_m", "heading_deg", "geoid_separation_m");
        return new GeoOrigin(
            table.Number("latitude_deg") ?? throw table.Missing("latitude_deg"),
            table.Number("longitude_deg") ?? throw table.Missing("longitude_deg"),
            table.Number("height_m") ?? 0,
            table.Number("heading_deg") ?? 0)
        {
            GeoidSeparationMetres = table.Number("geoid_separation_m") ?? 0,
        };
    }
}
