namespace PulseFix.Receiver;

/// <summary>Finds and decodes every anchor's frames in a stream of finite samples, and hands them to a callback.</summary>
internal interface IDemodulator
{
    /// <summary>Where the next samples will be kept, if it says. Those that are written there and then pushed need no copy.</summary>
    Span<float> Room => default;

    /// <summary>Takes the next samples, in a block of any length.</summary>
    void Push(ReadOnlySpan<float> samples);

    /// <summary>A hint that these samples are soon to be read, so that they can be fetched from memory during the next push.</summary>
    void Expect(ReadOnlySpan<float> samples)
    {
    }

    /// <summary>Finishes the samples so far. Any that follow start at this index, counted from the capture's first sample.</summary>
    void Restart(long sampleIndex);
}
