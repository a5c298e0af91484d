namespace PulseFix.Waveform;

/// <summary>Where the pulses of a site's frames lie. Times count from the frame's start, on the sender's clock.</summary>
internal sealed class FrameLayout(Site site)
{
    private readonly WaveformSettings waveform = site.Waveform;

    /// <summary>The symbols after the delimiter: bare bits, or a whole beacon with its CRC.</summary>
    public int PayloadBits { get; } = site.Waveform.Frame == FrameFormat.Raw ? site.Waveform.PayloadBits : new BeaconCodec(site).BitCount;

    /// <summary>The delimiter's symbols and the payload's.</summary>
    public int SymbolCount => waveform.Sfd.Length + PayloadBits;

    public int PulseCount => SymbolCount * waveform.Repetitions;

    public double SymbolNs => waveform.Repetitions * waveform.PriNs;

    public double DurationNs => SymbolCount * SymbolNs;

    /// <summary>The centre of a pulse, counted from 0 through the whole frame.</summary>
    public double PulseTimeNs(ReadOnlySpan<int> hopCode, int pulse, bool bit) =>
        (pulse * waveform.PriNs) + (hopCode[pulse % hopCode.Length] * waveform.ChipNs) + (bit ? waveform.PpmShiftNs : 0);
}
