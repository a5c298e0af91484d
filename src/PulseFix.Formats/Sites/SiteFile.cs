using System.Text;

namespace PulseFix.Formats;

/// <summary>Reads and writes sites.</summary>
public static class SiteFile
{
    /// <summary>
    /// Reads a site or a scenario in TOML, a table of anchors with the columns <c>id,x_m,y_m,z_m</c>, the Crazyflie client's YAML, or a
    /// survey of the UTIL data set.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="onNotice">Takes warnings, such as a doubt about the unit of length.</param>
    /// <exception cref="InputException">The file cannot be read, or describes no possible site.</exception>
    public static Site Read(string path, Action<Notice>? onNotice = null)
    {
        using var input = TextInput.Open(path);
        return IsToml(input)
            ? SiteToml.Read(TomlTable.Parse(input.ReadToEnd(Limits.SettingsBytes), path), onNotice)
            : ReadTable(input, onNotice);
    }

    /// <summary>Writes a site as TOML, from which <see cref="Read"/> gives the same site.</summary>
    public static void Write(Site site, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(site);
        ArgumentNullException.ThrowIfNull(output);
        SiteToml.Write(site, new TomlWriter(output));
    }

    /// <summary>Goes by the content, since a site may come through a pipe or under any name.</summary>
    internal static bool IsToml(TextInput input)
    {
        bool isToml = input.Name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);
        for (var rest = input.Peek(); !isToml && !rest.IsEmpty;)
        {
            var text = Line.Trim(Line.Take(ref rest, 0).Text);
            var key = Line.Trim(text[..Math.Max(0, text.IndexOf((byte)'='))]);
            isToml = text.StartsWith("[["u8) || Ascii.EqualsIgnoreCase(key, "anchor"u8);
        }

        return isToml;
    }

    internal static Site ReadTable(TextInput input, Action<Notice>? onNotice)
    {
        var anchors = new AnchorList(input.Name);
        foreach (var (row, line) in AnchorRows.Read(input, isPartial: false, onNotice))
        {
            anchors.Add(new(row.Id, new(row.X!.Value, row.Y!.Value, row.Z!.Value)) { AntennaDelayMetres = row.AntennaDelayMetres }, line);
        }

        return anchors.ToSite(all => new Site(all), onNotice);
    }
}
