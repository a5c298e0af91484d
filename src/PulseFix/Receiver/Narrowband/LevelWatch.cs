namespace PulseFix.Receiver.Narrowband;

/// <summary>Tells when the samples' level has risen, since it was last accepted, by more than it flickers from chunk to chunk.</summary>
internal sealed class LevelWatch
{
    /// <summary>With the flicker of noise alone, the two make a rise of 7 %, which a tone 8 dB under the noise gives.</summary>
    private const double MinRise = 1.03, RiseFlickers = 3;

    private const double Smoothing = 1.0 / 8;

    private double accepted;
    private double mean;
    private double flicker;
    private double last;

    /// <summary>Takes the next chunk's level.</summary>
    public bool HasRisen(double level)
    {
        bool hasRisen = level > (MinRise * accepted) + (RiseFlickers * flicker);

        // A step is no flicker, so it counts only in part.
        flicker += Smoothing * (Math.Min(Math.Abs(level - last), Math.Min(level, last) / 4) - flicker);
        mean += Smoothing * (level - mean);
        accepted = Math.Min(accepted, mean);
        last = level;
        return hasRisen;
    }

    /// <summary>The latest chunk has been searched, and has this level now.</summary>
    public void Accept(double level) => accepted = mean = last = level;
}
