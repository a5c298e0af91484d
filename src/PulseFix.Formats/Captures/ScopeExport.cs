using System.Text.RegularExpressions;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>
/// An oscilloscope's text export. It is read twice, once to count and check and once for the samples, so memory stays constant.
/// </summary>
internal sealed partial class ScopeExport(FileStream file, string name, ScopeLayout layout, long sampleCount) : Capture
{
    private const int BlockSamples = 1 << 14;

    private delegate void RowHandler(long index, long line, ReadOnlySpan<double> timeAndChannels);

    public override long SampleCount => sampleCount;

    /// <summary>Samples differ from any other table of numbers by their spacing, or by the words that oscilloscopes use.</summary>
    public static bool Resembles(ReadOnlySpan<byte> start) =>
        ScopeLayout.Find(start) is { } layout
        && (layout.HasSampleSpacing || ScopeWords().IsMatch(TextEncoding.Decode(start).ToLowerInvariant()));

    public static ScopeExport Open(FileStream file, string name, List<Notice> notices)
    {
        var layout = FindLayout(file, name);
        var tally = new RowTally(name, BadRowPolicy.SkipFew, notices.Add);
        var times = new TimeColumn(name);
        double unitsPerSecond = layout.TimeUnitsPerSecond;
        long count = 0;
        ReadRows(file, layout, tally, (index, line, row) =>
        {
            times.Add(index, row[0] / unitsPerSecond, line);
            count = index + 1;
        });
        if (layout.RecordLength > count)
        {
            notices.Add(new("capture_cut_off", Invariant($"{name}: the file announces {layout.RecordLength} samples, but has {count}")));
        }

        return new ScopeExport(file, name, layout, count)
        {
            Format = "oscilloscope export",
            SampleRateHz = layout.IntervalSeconds is > 1e-300 and var interval ? TimeColumn.RateOf(interval) : times.SampleRateHz(),
            ChannelCount = layout.ChannelCount,
            ChannelNames = layout.ChannelNames,
        };
    }

    public override void Read(int channel, Action<ReadOnlySpan<float>> push, Action<long> startBurst)
    {
        float[] block = new float[BlockSamples];
        long count = 0;
        startBurst(0);
        ReadRows(file, layout, new RowTally(name, BadRowPolicy.SkipAll, onNotice: null), (index, _, row) =>
        {
            // A bad row keeps its place as NaN, since dropping it would shift the time of every later sample.
            while (count <= index)
            {
                block[count % BlockSamples] = count == index ? (float)row[1 + channel] : float.NaN;
                if (++count % BlockSamples == 0 || count == sampleCount)
                {
                    push(block.AsSpan(0, (int)((count - 1) % BlockSamples) + 1));
                }
            }
        });
    }

    private static ScopeLayout FindLayout(FileStream file, string name)
    {
        using var input = new TextInput(file, name);
        var layout = ScopeLayout.Find(input.Peek()) ?? throw new InputException(
            "this is neither SigMF nor an oscilloscope's export of time and volts; for bare samples, give --datatype and --sample-rate",
            name);
        return LogColumns.Schemas.Any(schema => schema.Required.All(layout.HasHeading))
            ? throw new InputException("this is a radio log, not a capture of samples; give it to locate", name)
            : layout;
    }

    private static void ReadRows(FileStream file, ScopeLayout layout, RowTally tally, RowHandler onRow)
    {
        file.Position = 0;
        using var input = new TextInput(file, tally.Name);
        tally.Watch(input);
        var fields = new Fields();
        double[] row = new double[1 + layout.ChannelCount];
        while (input.TryReadLine(out var line))
        {
            bool isSplit = fields.Split(line.Text, layout.Delimiter);
            if (line.Number < layout.FirstLine || line.IsBlankOrComment || (isSplit && fields.IsEmptyFrom(0)))
            {
                continue;
            }

            if (isSplit && TryReadNumbers(fields, layout.TimeColumn, row))
            {
                onRow(tally.Good + tally.Bad, line.Number, row);
                tally.Accept();
            }
            else
            {
                tally.Reject(line, $"{TextEncoding.Quote(line.Text)} is not {row.Length} numbers");
            }
        }

        tally.Complete();
    }

    private static bool TryReadNumbers(Fields fields, int first, Span<double> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            if (!NumberText.TryReadReal(fields[first + i], out row[i], out _))
            {
                return false;
            }
        }

        return fields.IsEmptyFrom(first + row.Length);
    }

    [GeneratedRegex(@"\b(ch ?[0-9]|channel|volt|ampl|sample.interval|x-axis)|[(\[]m?v[)\]]|\bin m?v\b")]
    private static partial Regex ScopeWords();
}
