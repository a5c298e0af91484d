namespace PulseFix.Formats;

/// <summary>Finds a LinkTrack's frames in a stream that may be joined in mid-frame, or lose bytes.</summary>
internal sealed class LinkTrackStream(KitDecoder kit, RowTally tally)
{
    private readonly SkippedBytes skipped = new(tally);

    /// <summary>Text never passes this test, since a frame's type is a control character.</summary>
    public static bool HoldsFrame(ReadOnlySpan<byte> bytes)
    {
        for (; bytes.IndexOf(LinkTrackFrame.Start) is >= 0 and var at; bytes = bytes[(at + 1)..])
        {
            if (LinkTrackFrame.Measure(bytes[at..]) > 0 && LinkTrackFrame.IsDistinctive(bytes[at..]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Decodes the next frame. False at the end of the input.</summary>
    public bool ReadNext(TextInput input, IMeasurementSink sink)
    {
        while (!input.Buffered.IsEmpty || input.Fill())
        {
            int length = LinkTrackFrame.Measure(input.Buffered);
            if (length > 0)
            {
                skipped.EndRun(input, "are no frame: its checksum or its length is wrong", length);
                kit.Deliver(LinkTrackFrame.Read(input.Buffered[..length]), line: null, sink);
                input.Skip(length);
                return true;
            }

            if (length == LinkTrackFrame.NoFrame || !input.Fill())
            {
                skipped.Skip(input);
            }
        }

        skipped.EndRun(input, "at the end are a frame that is cut off, or whose checksum is wrong");
        return false;
    }
}
