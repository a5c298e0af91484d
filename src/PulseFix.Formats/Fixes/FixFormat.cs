namespace PulseFix.Formats;

/// <summary>A format in which fixes can be written.</summary>
internal sealed class FixFormat
{
    public const string NeedsFile = "MCAP is binary, so it needs a file; give -o FILE.mcap";

    private readonly Func<FixOutput, Site, Action<Notice>, IFixWriter> create;

    private FixFormat(string name, Func<FixOutput, Site, Action<Notice>, IFixWriter> create)
    {
        Name = name;
        this.create = create;
    }

    public static FixFormat Csv { get; } = new("csv", (output, _, _) => new FixCsvWriter(output.Text));

    public static FixFormat WideCsv { get; } = new("csv", (output, _, _) => new FixCsvWriter(output.Text) { IsWide = true });

    public static FixFormat JsonLines { get; } = new("jsonl", (output, _, _) => new FixJsonLinesWriter(output.Text));

    public static FixFormat Tum { get; } = new("tum", (output, _, warn) => new TumWriter(output.Text, warn)) { HoldsOneAgent = true };

    public static FixFormat GeoJson { get; } =
        new("geojson", (output, site, _) => new GeoJsonWriter(output.Text, EarthFrame.Of(site, "GeoJSON")));

    public static FixFormat Nmea { get; } = NmeaWith(leastSatellites: 0);

    public static FixFormat Mcap { get; } =
        new("mcap", (output, site, warn) => new McapWriter(output.Bytes ?? throw new InputException(NeedsFile), site, warn));

    public static IReadOnlyList<FixFormat> All { get; } = [Csv, JsonLines, Tum, GeoJson, Nmea, Mcap];

    /// <summary>What <c>--format</c> calls it, which is also the extension of its files.</summary>
    public string Name { get; }

    /// <summary>Whether it has no field for the agent, so that the fixes of two could not be told apart.</summary>
    public bool HoldsOneAgent { get; private init; }

    /// <summary>The format with this name, in any letter case, or null.</summary>
    public static FixFormat? Named(string? name) => All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The format that a file's extension names; CSV for any other file, and for none.</summary>
    public static FixFormat OfPath(string? path) => Named(Path.GetExtension(path)?.TrimStart('.')) ?? Csv;

    /// <summary>This format under <c>--wide</c>. Only CSV has two widths: JSON is always wide, and the others have no room.</summary>
    public FixFormat Widened(bool isWide) => isWide && this == Csv ? WideCsv : this;

    /// <summary>This format under <c>--satellites</c>, which only NMEA has.</summary>
    public FixFormat WithSatellites(int least) => this == Nmea ? NmeaWith(least) : this;

    /// <summary>Makes a writer, which has written nothing yet. One that holds one agent refuses the first fix of a second.</summary>
    /// <exception cref="InputException">The format needs the site's place on Earth, and the site has none; or it needs bytes.</exception>
    public IFixWriter CreateWriter(TextWriter text, Site site, Action<Notice> onNotice, Action<ReadOnlySpan<byte>>? bytes = null)
    {
        var writer = create(new(text, bytes), site, onNotice);
        return HoldsOneAgent ? new OneAgentWriter(writer, Name) : writer;
    }

    private static FixFormat NmeaWith(int leastSatellites) =>
        new("nmea", (output, site, _) => new NmeaWriter(output.Text, EarthFrame.Of(site, "NMEA"), leastSatellites))
        {
            HoldsOneAgent = true,
        };

    /// <summary>One output, as text and, where it can take them, as bytes. A writer uses one of the two.</summary>
    private readonly record struct FixOutput(TextWriter Text, Action<ReadOnlySpan<byte>>? Bytes);

    private sealed class OneAgentWriter(IFixWriter inner, string format) : IFixWriter
    {
        private string? agent;

        public void Write(in Fix fix)
        {
            agent ??= fix.Agent;
            if (fix.Agent != agent)
            {
                throw new InputException($"{format} holds one agent, but there are '{agent}' and '{fix.Agent}'; choose one with --agent");
            }

            inner.Write(fix);
        }

        public void Complete() => inner.Complete();
    }
}
