using PulseFix.Calibration;

namespace PulseFix.Formats;

/// <summary>Reads what is known of a site before a survey. Any site file will do, and its anchors may also lack coordinates.</summary>
public static class PartialSiteFile
{
    /// <summary>Few anchors hang this high above their floor, while most in a room are more centimetres up.</summary>
    private const double UnlikelyHeightMetres = 100;

    /// <summary>
    /// Reads a table with the columns <c>id,x_m,y_m,z_m</c> or <c>id,z_m</c>, in which cells may be empty, or TOML in which an anchor has a
    /// <c>position</c> of two or three numbers, a <c>height_m</c>, or both.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="onNotice">Takes warnings, such as a doubt about the unit of length.</param>
    /// <exception cref="InputException">The file cannot be read, or a value in it is impossible.</exception>
    public static PartialSite Read(string path, Action<Notice>? onNotice = null)
    {
        using var input = TextInput.Open(path);
        if (!SiteFile.IsToml(input))
        {
            return new(Check(AnchorRows.Read(input, isPartial: true, onNotice), path, onNotice));
        }

        var root = TomlTable.Parse(input.ReadToEnd(Limits.SettingsBytes), path);
        var (space, waveform, radio, origin) = SiteToml.ReadSettings(root);
        if (root.Tables("anchor") is [] && (space, waveform, radio, origin) is (null, null, null, null))
        {
            throw new InputException("the file has no anchors and no settings", path);
        }

        return new(Check(root.Tables("anchor").Select(table => (ReadAnchor(table), (long?)table.Line)), path, onNotice))
        {
            Space = space,
            Waveform = waveform,
            Radio = radio ?? new(),
            Origin = origin,
        };
    }

    private static KnownAnchor ReadAnchor(TomlTable table)
    {
        table.AllowOnly(["id", "position", "height_m", "antenna_delay_m", "hop_code", .. ScenarioKeys.Anchor]);
        var position = table.Numbers("position");
        double? height = table.Number("height_m");
        if (position is { Count: not (2 or 3) })
        {
            throw table.Error("position", "position must be [x, y, z] or [x, y], with decimal points; for a height alone, write height_m");
        }

        if (position is { Count: 3 } && height is not null)
        {
            throw table.Error("height_m", "the height is given twice, in position and as height_m");
        }

        return new(table.Id("id") ?? throw table.Missing("id"))
        {
            X = position?[0],
            Y = position?[1],
            Z = position is [_, _, var z] ? z : height,
            AntennaDelayMetres = table.Number("antenna_delay_m"),
            HopCode = table.Integers("hop_code"),
        };
    }

    /// <summary>Applies the checks of a whole site: doubled ids, and lengths in other units.</summary>
    private static List<KnownAnchor> Check(IEnumerable<(KnownAnchor Anchor, long? Line)> rows, string path, Action<Notice>? onNotice)
    {
        List<KnownAnchor> anchors = [];
        AnchorList all = new(path), placed = new(path);
        foreach (var (known, line) in rows)
        {
            try
            {
                known.Validate();
            }
            catch (InputException fault)
            {
                throw fault.In(path, line);
            }

            var anchor = new Anchor(known.Id, new(known.X ?? 0, known.Y ?? 0, 0));
            all.Add(anchor, line);
            anchors.Add(known);
            if (known.X is not null)
            {
                placed.Add(anchor, line);
            }
        }

        // A few known anchors may rightly be far apart, so only the refusal of millimetres applies, and not the doubt about centimetres.
        if (anchors.Exists(anchor => anchor.X is not null))
        {
            placed.ToSite(each => new Site(each), onNotice: null);
        }

        if (anchors.Max(anchor => anchor.Z) is > UnlikelyHeightMetres and var highest)
        {
            onNotice?.Invoke(new(
                "site_units", FormattableString.Invariant($"{path}: a height is {highest:0} m; if that is centimetres, give metres")));
        }

        return anchors;
    }
}
