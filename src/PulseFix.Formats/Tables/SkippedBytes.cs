namespace PulseFix.Formats;

/// <summary>The bytes between the frames of a binary stream. Each run of them is reported as one bad row.</summary>
internal sealed class SkippedBytes(RowTally tally)
{
    private long count;

    public void Skip(TextInput input)
    {
        input.Skip(1);
        count++;
    }

    /// <summary>Reports the run that ends where the input now stands, if there is one.</summary>
    /// <param name="input">The stream.</param>
    /// <param name="complaint">What the bytes are, or are not.</param>
    /// <param name="frameBytes">The length of the frame that follows.</param>
    public void EndRun(TextInput input, string complaint, int frameBytes = 0)
    {
        // A stream is joined anywhere, so it may begin with the end of a frame, which can be somewhat longer than the next.
        bool isJoin = count == input.Position && count < 2 * frameBytes;
        if (count > 0 && !isJoin)
        {
            tally.Reject($"at byte {input.Position - count}, {count} bytes {complaint}", line: null);
        }

        count = 0;
    }
}
