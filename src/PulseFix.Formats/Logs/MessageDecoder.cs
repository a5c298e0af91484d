namespace PulseFix.Formats;

/// <summary>
/// Decodes the datagrams or MQTT messages of one feed: CSV rows under their header, or JSON lines. A message without a header keeps the
/// last one. Bad rows are only ever counted. Not thread-safe.
/// </summary>
internal sealed class MessageDecoder
{
    private readonly RowTally tally;
    private readonly LogDecoder decoder;

    public MessageDecoder(string name, LogOptions? options = null)
    {
        tally = new RowTally(name, BadRowPolicy.SkipAll, notice => NoticeRaised?.Invoke(notice));
        decoder = new LogDecoder(options ?? new(), tally);
    }

    /// <summary>Raised for the first few bad rows.</summary>
    public event Action<Notice>? NoticeRaised;

    public long RowCount => tally.Good;

    public long BadRowCount => tally.Bad;

    public void Decode(ReadOnlySpan<byte> message, IMeasurementSink sink)
    {
        bool hasBadHeader = false;
        for (long number = 1; !message.IsEmpty; number++)
        {
            // A message arrives whole, so its last line needs no line end.
            var text = Line.Take(ref message, number).Text;
            long badBefore = tally.Bad;
            if (text.Length > Limits.LineBytes || hasBadHeader)
            {
                tally.Reject(hasBadHeader ? "the message's header is not understood" : TextInput.LongLine, number);
            }
            else
            {
                decoder.Decode(new Line(text, number), LogFormat.Table, sink);
            }

            // Rows under a header that was not understood must not be read under an earlier message's.
            hasBadHeader |= number == 1 && tally.Bad > badBefore && LooksLikeHeader(text);
        }
    }

    private static bool LooksLikeHeader(ReadOnlySpan<byte> text) =>
        text.ContainsAny(",;\t"u8) && !text.ContainsAnyInRange((byte)'0', (byte)'9');
}
