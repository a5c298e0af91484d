using System.Text;

namespace PulseFix.Formats;

/// <summary>Where an oscilloscope's text export keeps its samples, and what the lines above them say.</summary>
internal sealed class ScopeLayout
{
    /// <summary>
    /// A Tektronix TBS puts its settings in the first two columns, leaves the third empty, and goes on with time and volts.
    /// </summary>
    private const int TimeColumnBesideSettings = 3;

    /// <summary>A radio's packet lasts over ten times as long, so no log has rows this close.</summary>
    private const double WidestSpacingSeconds = 1e-5;

    private readonly List<string[]> titles = [];

    private ScopeLayout()
    {
    }

    public byte Delimiter { get; private set; }

    /// <summary>The line of the first sample.</summary>
    public long FirstLine { get; private set; }

    /// <summary>The column of the time or the sample's index. The channels follow it.</summary>
    public int TimeColumn { get; private set; }

    public int ChannelCount { get; private set; }

    /// <summary>The channels' headings, from the nearest line above that tells them apart.</summary>
    public IReadOnlyList<string> ChannelNames => TimeColumn > 0
        ? []
        : titles.Select(title => title.Skip(1).Take(ChannelCount).Where(name => name != "").Distinct().ToArray())
            .LastOrDefault(names => names.Length == ChannelCount && !names.Any(name => Spelling.Normalize(name) is "volt" or "v")) ?? [];

    /// <summary>The time between samples, as Tektronix states it beside its name and Rigol below.</summary>
    public double? IntervalSeconds => Setting("sampleinterval") ?? Below("increment");

    /// <summary>How many samples the oscilloscope says that it wrote.</summary>
    public double? RecordLength => Setting("recordlength");

    /// <summary>How many of the time column's units make a second, from <c>Time (ms)</c>, <c>(ms)</c> or <c>in ms</c>.</summary>
    public double TimeUnitsPerSecond => titles.Select(title => Heading.Of(title[0]))
        .Select(heading => Column.Time.Match(heading)?.PerUnit ?? Column.Time.MatchUnit(heading.Text.Replace("in ", "")))
        .OfType<double>()
        .LastOrDefault(1);

    /// <summary>Whether the first rows are as close in time as only samples are.</summary>
    public bool HasSampleSpacing { get; private set; }

    /// <summary>Whether the lines above the numbers name columns of a log or another table of ours.</summary>
    public bool HasHeading(Column column) =>
        titles.SelectMany(title => title).Any(name => column.Match(Heading.Of(name)) is not null);

    /// <summary>Reads down to the first row of samples; null if there is none near the start.</summary>
    public static ScopeLayout? Find(ReadOnlySpan<byte> start)
    {
        var layout = new ScopeLayout();
        var fields = new Fields();
        var rest = start;
        for (long number = 1; !rest.IsEmpty && number <= Limits.TitleLines; number++)
        {
            if (layout.TryFirstRow(Line.Take(ref rest, number), fields))
            {
                double first = layout.TimeIn(fields);
                fields.Split(Line.Take(ref rest, number + 1).Text, layout.Delimiter);
                double step = layout.TimeIn(fields) - first;
                layout.ReadTitles(start, fields);
                layout.HasSampleSpacing = step / layout.TimeUnitsPerSecond is > 0 and <= WidestSpacingSeconds;
                return layout;
            }
        }

        return null;
    }

    private static bool IsNumber(ReadOnlySpan<byte> text) => NumberText.TryReadReal(text, out _, out _);

    private static double? NumberAt(string[] title, int index) =>
        index < title.Length && NumberText.TryReadReal(Encoding.UTF8.GetBytes(title[index]), out double value, out _) ? value : null;

    private double TimeIn(Fields row) => NumberText.TryReadReal(row[TimeColumn], out double time, out _) ? time : double.NaN;

    private bool TryFirstRow(in Line line, Fields fields)
    {
        // The comma comes last, since with any other delimiter it may be the decimal mark.
        foreach (byte delimiter in ";\t ,"u8)
        {
            if (!fields.Split(line.Text, delimiter) || (delimiter == ' ' && fields[0].EndsWith((byte)',')))
            {
                continue;
            }

            int time = fields[TimeColumnBesideSettings - 1].IsEmpty && !IsNumber(fields[0]) ? TimeColumnBesideSettings : 0;
            int count = 0;
            while (IsNumber(fields[time + count]))
            {
                count++;
            }

            if (count >= 2 && fields.IsEmptyFrom(time + count))
            {
                Delimiter = delimiter;
                FirstLine = line.Number;
                TimeColumn = time;
                ChannelCount = count - 1;
                return true;
            }
        }

        return false;
    }

    private void ReadTitles(ReadOnlySpan<byte> rest, Fields fields)
    {
        for (long number = 1; !rest.IsEmpty && (number < FirstLine || (TimeColumn > 0 && number <= Limits.TitleLines)); number++)
        {
            if (fields.Split(Line.Take(ref rest, number).Text, Delimiter) && !fields.IsEmptyFrom(0))
            {
                titles.Add(fields.ToStrings());
            }
        }
    }

    private double? Setting(string name) =>
        titles.Find(title => Spelling.Normalize(title[0]) == name) is { } found ? NumberAt(found, 1) : null;

    private double? Below(string name) => titles.Zip(titles.Skip(1))
        .SelectMany(pair => pair.First.Select((word, at) => Spelling.Normalize(word) == name ? NumberAt(pair.Second, at) : null))
        .FirstOrDefault(value => value is not null);
}
