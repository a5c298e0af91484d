namespace PulseFix.Formats;

/// <summary>Finds a log's format by looking at its start without taking it. It reads no further ahead than it must.</summary>
internal sealed class LogDetector(TextInput input, LogDecoder decoder, RowTally tally, bool isLenient)
{
    /// <summary>
    /// More lines than a device prints as it starts, after which the user of a live feed should hear that nothing is understood.
    /// </summary>
    private const int PatienceLines = 50;

    private int scannedBytes;
    private long lineNumber;
    private bool hasText;

    /// <summary>The format. Null only if a lenient reader met the end of its input first.</summary>
    public LogFormat? Detect()
    {
        do
        {
            if (Scan() is { } format)
            {
                return format;
            }

            if (input.Buffered.Length > 2 * Limits.LineBytes || (lineNumber > Limits.TitleLines && !isLenient))
            {
                GiveUp();
            }
        }
        while (input.Fill());

        if (Scan() is { } atEnd)
        {
            return atEnd;
        }

        if (hasText || !isLenient)
        {
            GiveUp();
        }

        return null;
    }

    /// <summary>What comes first decides, so that binary damage further down a text is not taken for frames.</summary>
    private LogFormat? Scan()
    {
        if (scannedBytes == 0)
        {
            input.SkipFiller();
        }

        LogFormat? framed = SnifferFrames.HoldsFrame(input.Buffered) ? LogFormat.SnifferBinary
            : LinkTrackStream.HoldsFrame(input.Buffered) ? LogFormat.LinkTrack
            : null;
        var rest = input.Buffered[scannedBytes..];
        while (!rest.IsEmpty && (isLenient || lineNumber <= Limits.TitleLines)
            && Line.Take(ref rest, lineNumber + 1) is var line && (line.IsWhole || input.HasEnded)
            && (framed is null || !line.IsBinary))
        {
            scannedBytes = input.Buffered.Length - rest.Length;
            lineNumber = line.Number;
            hasText |= !line.IsBlank;
            if (decoder.Recognize(line) is { } format)
            {
                return format;
            }

            if (isLenient && lineNumber == PatienceLines)
            {
                tally.Warn(new("no_header", $"{input.Name}: {DescribeFailure().Cause}"));
            }
        }

        return framed;
    }

    private void GiveUp()
    {
        var (cause, line) = DescribeFailure();
        tally.Fail(cause, line);
        input.Skip(scannedBytes > 0 ? scannedBytes : input.Buffered.Length);
        scannedBytes = 0;
    }

    private (string Cause, long? Line) DescribeFailure()
    {
        if (TextEncoding.IsBinary(input.Buffered))
        {
            const string Known = "this is binary data, but not a Bitcraze sniffer's, nor has it an intact LinkTrack frame";
            return ($"{Known}; bare samples need --datatype and --sample-rate", null);
        }

        if (lineNumber <= Limits.TitleLines && input.Buffered.Length - scannedBytes > Limits.LineBytes)
        {
            return (TextInput.LongLine, lineNumber + 1);
        }

        if (!hasText)
        {
            return (tally.FillerBytes > 0 ? TableFile.OnlyFiller : "the log is empty", null);
        }

        return decoder.Table.DescribeFailure(lineNumber > Limits.TitleLines && !isLenient);
    }
}
