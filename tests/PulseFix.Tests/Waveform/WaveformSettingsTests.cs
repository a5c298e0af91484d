namespace PulseFix.Tests.Waveform;

public sealed class WaveformSettingsTests
{
    [Fact]
    public void An_impossible_waveform_is_refused_by_its_key()
    {
        (WaveformSettings Waveform, string Words)[] cases =
        [
            (new() { PriNs = double.NaN }, "pri_ns"),
            (new() { PriNs = 100 }, "set pri_ns to at least 109"),
            (new() { HopPositions = 64 }, "does not fit"),
            (new() { HopPositions = 0 }, "hop_positions"),
            (new() { PpmShiftNs = 0.5 }, "overlaps"),
            (new() { ChipNs = -2 }, "chip_ns"),
            (new() { PulseNs = 0 }, "pulse_ns"),
            (new() { Repetitions = 0 }, "repetitions"),
            (new() { Sfd = "01x1" }, "sfd"),
            (new() { Sfd = "" }, "sfd"),
            (new() { PayloadBits = 0 }, "payload_bits"),
            (new() { DataBytes = -1 }, "data_bytes"),
        ];
        Assert.All(cases, each => Assert.Contains(each.Words, Assert.Throws<InputException>(each.Waveform.Validate).Message));
    }
}
