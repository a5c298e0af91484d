namespace PulseFix.Formats;

/// <summary>How much the readers take. Each limit lies far above real use, and keeps a broken file from exhausting the machine.</summary>
internal static class Limits
{
    /// <summary>The longest line of a table or log.</summary>
    public const int LineBytes = 64 << 10;

    /// <summary>The most columns in a header.</summary>
    public const int Columns = 1024;

    /// <summary>The longest id.</summary>
    public const int IdBytes = 128;

    /// <summary>The most title and comment lines above a header.</summary>
    public const int TitleLines = 1000;

    /// <summary>The deepest nesting in TOML, JSON and YAML.</summary>
    public const int Nesting = 32;

    /// <summary>The largest file that is read whole as text: a site, scenario or study.</summary>
    public const int SettingsBytes = 16 << 20;

    /// <summary>The most values in such a file. Each takes some 80 bytes.</summary>
    public const int SettingsValues = 4_000_000;

    /// <summary>The largest SigMF metadata, which grows with its annotations.</summary>
    public const int MetadataBytes = 256 << 20;

    /// <summary>How many times its own size a gzip file may unpack to. Real logs reach about ten.</summary>
    public const int UnpackRatio = 200;

    /// <summary>Below this unpacked size any ratio is harmless.</summary>
    public const int UnpackAllowanceBytes = 16 << 20;

    /// <summary>The most that a gzip file may unpack to.</summary>
    public const long UnpackedBytes = 64L << 30;

    /// <summary>UWB does not reach this far: kits with an amplifier claim 500 m.</summary>
    public const double ReachMetres = 1000;
}
