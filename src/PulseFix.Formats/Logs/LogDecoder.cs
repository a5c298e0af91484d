namespace PulseFix.Formats;

/// <summary>Turns the lines of a log, in any of the text formats, into measurements.</summary>
internal sealed class LogDecoder
{
    private readonly RowTally tally;
    private readonly bool isLenient;
    private readonly LogTimeColumn times;
    private readonly SnifferYaml yaml;
    private readonly SnifferLines lines;

    public LogDecoder(LogOptions options, RowTally tally)
    {
        InputException.Require(options.KitRateHz is null or (>= 0.001 and <= 1000), "the kit's rate must be from 0.001 to 1000 a second");
        this.tally = tally;
        isLenient = options.Lenient;
        times = new(tally);
        Kit = new KitDecoder(tally, options.KitRateHz);
        Table = new TableParser(LogColumns.Schemas, ColumnMap.Parse(options.Columns, LogColumns.Schemas), tally);
        Packets = new LocoDecoder(tally);
        yaml = new SnifferYaml(Packets, tally);
        lines = new SnifferLines(Packets, tally);
        Frames = new SnifferFrames(Packets, lines, tally);
    }

    public TableParser Table { get; }

    public LocoDecoder Packets { get; }

    public SnifferFrames Frames { get; }

    public KitDecoder Kit { get; }

    /// <summary>The form in which a sniffer's serial output has come so far.</summary>
    public string SnifferForm => !Frames.HasRead ? "text" : lines.HasRead ? "text and binary" : "binary";

    /// <summary>The format that this line gives away, if it does.</summary>
    public LogFormat? Recognize(in Line line)
    {
        if (lines.Recognizes(line))
        {
            return LogFormat.SnifferLines;
        }

        if (SnifferYaml.Recognizes(line))
        {
            return LogFormat.SnifferYaml;
        }

        if (Table.Recognizes(line))
        {
            return LogFormat.Table;
        }

        return !line.IsBlankOrComment && Kit.Recognizes(line) ? LogFormat.KitConsole
            : Table.FitsHeader(line) ? LogFormat.Table
            : null;
    }

    public void Decode(in Line line, LogFormat format, IMeasurementSink sink)
    {
        if (format == LogFormat.Table)
        {
            DecodeRow(line, sink);
        }
        else if (format == LogFormat.KitConsole)
        {
            Kit.Decode(line, sink);
        }
        else if (Line.Trim(line.Text).SequenceEqual("Out of sync!"u8))
        {
            Packets.CountLostSync();
        }
        else if (format == LogFormat.SnifferYaml)
        {
            yaml.Decode(line, sink);
        }
        else if (!line.IsBlankOrComment)
        {
            lines.Decode(line, sink);
        }
    }

    /// <summary>Passes over a line above the log's first, and reports it if it is more like data than like a title.</summary>
    public void SkipTitle(in Line line)
    {
        if (line.LooksLikeData)
        {
            tally.RejectStray(line, "the line is neither a header nor a whole record");
        }
    }

    public void Complete(IMeasurementSink sink)
    {
        yaml.EndDocument(sink);
        Packets.Complete();
        Kit.Complete(isLenient);
        tally.Complete();
    }

    private void DecodeRow(in Line line, IMeasurementSink sink)
    {
        if (!Table.TrySplit(line, out var row))
        {
            return;
        }

        if (row.Header.Schema == LogColumns.Receptions)
        {
            var reception = LogColumns.ReadReception(row, times);
            if (Table.Accept(line))
            {
                sink.Push(reception);
            }
        }
        else if (row.Header.Schema == LogColumns.Ranges)
        {
            var range = LogColumns.ReadRange(row, times);
            if (Table.Accept(line))
            {
                sink.Push(range);
            }
        }
        else
        {
            var difference = LogColumns.ReadDifference(row, times);
            if (Table.Accept(line))
            {
                sink.Push(difference);
            }
        }
    }
}
