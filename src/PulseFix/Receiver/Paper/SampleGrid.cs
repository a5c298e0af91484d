using PulseFix.Waveform;

namespace PulseFix.Receiver.Paper;

/// <summary>A site's waveform, with its times in samples.</summary>
internal sealed class SampleGrid
{
    /// <summary>The search keeps a whole delimiter in memory. This is 1,000 times the paper's, and a quarter of a gigabyte.</summary>
    private const double MostSfdSamples = 32e6;

    public SampleGrid(Site site, double sampleRateHz)
    {
        Waveform = site.Waveform;
        Layout = new(site);
        SamplesPerNs = sampleRateHz * 1e-9;
        Symbol = Layout.SymbolNs * SamplesPerNs;
        Shift = Waveform.PpmShiftNs * SamplesPerNs;
        InputException.Require(
            Symbol * Waveform.Sfd.Length <= MostSfdSamples,
            "the delimiter lasts more than 32 million samples, which is more than the paper's receiver can search");
    }

    public WaveformSettings Waveform { get; }

    public FrameLayout Layout { get; }

    public double SamplesPerNs { get; }

    /// <summary>A symbol's length, N_r·T_f.</summary>
    public double Symbol { get; }

    /// <summary>The shift of a 1, ξ.</summary>
    public double Shift { get; }

    /// <summary>How far a symbol may lie from where it is expected, e = ξ/2.</summary>
    public int Tolerance => (int)(Shift / 2);

    /// <summary>Enough to hold a delimiter, the symbol for which a find is held back, and one symbol of margin.</summary>
    public int History => (int)((Waveform.Sfd.Length + 2) * Symbol);

    public bool SfdBit(int symbol) => Waveform.Sfd[symbol] == '1';

    /// <summary>Where a symbol lies after the frame's start, hops aside.</summary>
    public double Place(int symbol, bool bit) => (symbol * Symbol) + (bit ? Shift : 0);
}
