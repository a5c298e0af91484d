namespace PulseFix;

/// <summary>The time-hopping pulse-position waveform. The defaults are the paper's.</summary>
public sealed record WaveformSettings
{
    /// <summary>The pulse repetition interval, T_f.</summary>
    public double PriNs { get; init; } = 160;

    /// <summary>How much later the pulses of a 1 leave than those of a 0, ξ.</summary>
    public double PpmShiftNs { get; init; } = 45;

    /// <summary>Pulses in a symbol, N_r.</summary>
    public int Repetitions { get; init; } = 3;

    /// <summary>The step of the hop code, T_c.</summary>
    public double ChipNs { get; init; } = 2;

    /// <summary>How many chips a pulse can hop between.</summary>
    public int HopPositions { get; init; } = 32;

    /// <summary>The shape factor τ of the second-order Gaussian pulse.</summary>
    public double PulseNs { get; init; } = 1;

    /// <summary>The start-of-frame delimiter, as the characters 0 and 1.</summary>
    public string Sfd { get; init; } = "01001101";

    /// <summary>What the payload is.</summary>
    public FrameFormat Frame { get; init; } = FrameFormat.Beacon;

    /// <summary>The length of a raw frame's payload.</summary>
    public int PayloadBits { get; init; } = 300;

    internal void Validate()
    {
        double span = PpmShiftNs + ((HopPositions - 1) * ChipNs) + PulseNs;
        InputException.Require(span < PriNs, FormattableString.Invariant($"the pulses span {span} ns, but pri_ns is {PriNs}"));
    }
}
