using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Formats;

/// <summary>The <c>[waveform]</c> table of a site.</summary>
internal static class WaveformToml
{
    public static WaveformSettings Read(TomlTable table)
    {
        table.AllowOnly(
            "pri_ns", "ppm_shift_ns", "repetitions", "chip_ns", "hop_positions", "pulse_ns", "sfd", "frame", "payload_bits", "data_bytes",
            "pulse_shape", "pulse_file");
        var defaults = new WaveformSettings();
        var waveform = new WaveformSettings
        {
            PriNs = table.Number("pri_ns") ?? defaults.PriNs,
            PpmShiftNs = table.Number("ppm_shift_ns") ?? defaults.PpmShiftNs,
            Repetitions = table.Integer("repetitions") ?? defaults.Repetitions,
            ChipNs = table.Number("chip_ns") ?? defaults.ChipNs,
            HopPositions = table.Integer("hop_positions") ?? defaults.HopPositions,
            PulseNs = table.Number("pulse_ns") ?? defaults.PulseNs,
            PulseShape = ReadPulse(table),
            Sfd = table.Text("sfd") ?? defaults.Sfd,
            Frame = table.Choice<FrameFormat>("frame") ?? defaults.Frame,
            PayloadBits = table.Integer("payload_bits") ?? defaults.PayloadBits,
            DataBytes = table.Integer("data_bytes") ?? defaults.DataBytes,
        };
        table.Check(waveform.Validate);
        table.Check(() => _ = new Pulse(waveform));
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
        toml.Write("pulse_shape", waveform.PulseShape?.Points.Select(point => (point.TimeNs, point.Amplitude)));
    }

    private static MeasuredPulse? ReadPulse(TomlTable table)
    {
        if (table.Path("pulse_file") is { } path)
        {
            return table.Has("pulse_shape")
                ? throw table.Error("pulse_file", "give the pulse either as pulse_file or as pulse_shape, not both")
                : TapFile.ReadMeasured(path);
        }

        MeasuredPulse? pulse = null;
        if (table.Value("pulse_shape") is { } shape)
        {
            table.Check(() => pulse = new((shape.Items ?? [shape]).Select(ReadPoint)));
        }

        return pulse;
    }

    private static Tap ReadPoint(TomlValue point) => point.Items is [{ Number: { } timeNs }, { Number: { } amplitude }]
        ? new(timeNs, amplitude)
        : throw point.Error("pulse_shape must be a list of pairs of numbers, as [[time_ns, amplitude], ...]; pulse_file names a table");
}
