using static System.FormattableString;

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

    /// <summary>The pulse as it was measured, in place of that one. Without it, the default receiver learns how the two differ.</summary>
    public MeasuredPulse? PulseShape { get; init; }

    /// <summary>The start-of-frame delimiter, as the characters 0 and 1.</summary>
    public string Sfd { get; init; } = "01001101";

    /// <summary>What the payload is.</summary>
    public FrameFormat Frame { get; init; } = FrameFormat.Beacon;

    /// <summary>The length of a raw frame's payload.</summary>
    public int PayloadBits { get; init; } = 300;

    /// <summary>How many bytes of the user's data a beacon has room for.</summary>
    public int DataBytes { get; init; } = 8;

    /// <summary>How much later than the first chip the last one is.</summary>
    internal double HopSpanNs => (HopPositions - 1) * ChipNs;

    internal void Validate()
    {
        RequireDuration(PriNs, "pri_ns");
        RequireDuration(PpmShiftNs, "ppm_shift_ns");
        RequireDuration(ChipNs, "chip_ns");
        RequireDuration(PulseNs, "pulse_ns");
        PulseShape?.RequireWidthNear(PulseNs);
        RequireCount(Repetitions, "repetitions", 1, 1024);
        RequireCount(HopPositions, "hop_positions", 1, 1024);
        RequireCount(PayloadBits, "payload_bits", 1, 1_000_000);
        RequireCount(DataBytes, "data_bytes", 0, 1023);
        InputException.Require(Enum.IsDefined(Frame), "frame must be \"beacon\" or \"raw\"");
        InputException.Require(
            Sfd is { Length: >= 2 and <= 256 } && !Sfd.AsSpan().ContainsAnyExcept('0', '1'),
            "sfd must be 2 to 256 characters, each 0 or 1, such as \"01001101\"");
        InputException.Require(
            PpmShiftNs >= PulseNs,
            Invariant($"ppm_shift_ns ({PpmShiftNs}) must be at least pulse_ns ({PulseNs}), or a 1 overlaps a 0"));
        RequireRoomFor(delaySpreadNs: 0, "");
    }

    /// <summary>Checks that the latest pulse of an interval, with its echoes, is over before the next interval begins.</summary>
    internal void RequireRoomFor(double delaySpreadNs, string channel)
    {
        double neededNs = PpmShiftNs + HopSpanNs + PulseNs + delaySpreadNs;
        if (neededNs >= PriNs)
        {
            string echoes = delaySpreadNs > 0 ? Invariant($" + delay spread of {channel} {delaySpreadNs:0.#}") : "";
            throw new InputException(
                Invariant($"the waveform does not fit its pulse interval: shift {PpmShiftNs} + hop span {HopSpanNs:0.###}")
                + Invariant($" + pulse {PulseNs}{echoes} = {neededNs:0.#} ns, but pri_ns is {PriNs};")
                + Invariant($" set pri_ns to at least {Math.Floor(neededNs) + 1}, or lower hop_positions or ppm_shift_ns"));
        }
    }

    private static void RequireDuration(double valueNs, string key) =>
        InputException.Require(valueNs is >= 0.01 and <= 100_000, Invariant($"{key} must be from 0.01 to 100000 ns, not {valueNs}"));

    private static void RequireCount(int value, string key, int min, int max) =>
        InputException.Require(value >= min && value <= max, Invariant($"{key} must be from {min} to {max}, not {value}"));
}
