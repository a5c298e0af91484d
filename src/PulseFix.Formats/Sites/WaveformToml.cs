namespace PulseFix.Formats;

/// <summary>The <c>[waveform]</c> table of a site.</summary>
internal static class WaveformToml
{
    public static WaveformSettings Read(TomlTable table)
    {
        table.AllowOnly(
            "pri_ns", "ppm_shift_ns", "repetitions", "chip_ns", "hop_positions", "pulse_ns", "sfd", "frame", "payload_bits", "data_bytes");
        var defaults = new WaveformSettings();
        var waveform = new WaveformSettings
        {
            PriNs = table.Number("pri_ns") ?? defaults.PriNs,
            PpmShiftNs = table.Number("ppm_shift_ns") ?? defaults.PpmShiftNs,
            Repetitions = table.Integer("repetitions") ?? defaults.Repetitions,
            ChipNs = table.Number("chip_ns") ?? defaults.ChipNs,
            HopPositions = table.Integer("hop_positions") ?? defaults.HopPositions,
            PulseNs = table.Number("pulse_ns") ?? defaults.PulseNs,
            Sfd = table.Text("sfd") ?? defaults.Sfd,
            Frame = table.Choice<FrameFormat>("frame") ?? defaults.Frame,
            PayloadBits = table.Integer("payload_bits") ?? defaults.PayloadBits,
            DataBytes = table.Integer("data_bytes") ?? defaults.DataBytes,
        };
        table.Check(waveform.Validate);
        return waveform;
    }

    public static void Write(WaveformSettings waveform, TomlWriter toml)
    {
        toml.Heading("[waveform]");
        toml.Write("pri_ns", waveform.PriNs);
        toml.Write("ppm_shift_ns", waveform.PpmShiftNs);
        toml.Write("repetitions", waveform.Repetitions);
        toml.Write("chip_ns", waveform.ChipNs);
        toml.Write("hop_positions", waveform.HopPositions);
        toml.Write("pulse_ns", waveform.PulseNs);
        toml.Write("sfd", waveform.Sfd);
        toml.Write("frame", TomlTable.WordFor(waveform.Frame));
        toml.Write("payload_bits", waveform.PayloadBits);
        toml.Write("data_bytes", waveform.DataBytes);
    }
}
