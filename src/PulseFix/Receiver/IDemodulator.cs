namespace PulseFix.Receiver;

/// <summary>Finds and decodes every anchor's frames in a stream of finite samples, and hands them to a callback.</summary>
internal interface IDemodulator
{
    /// <summary>Takes the next samples, in a block of any length.</summary>
    void Push(ReadOnlySpan<float> samples);

    /// <summary>Finishes the samples so far. Any that follow start at this index, counted from the capture's first sample.</summary>
    void Restart(long sampleIndex);
}
