using PulseFix.Simulation;

namespace PulseFix.Formats;

/// <summary>A user's own impulse response or pulse shape, as a table.</summary>
internal static class TapFile
{
    public static IReadOnlyList<Tap> ReadRays(string path) => Read(path, "a table of rays", Column.RayDelay, ChannelSettings.ValidateRays);

    public static IReadOnlyList<Tap> ReadPulse(string path) =>
        Read(path, "a pulse shape", Column.PulseTime, ChannelSettings.ValidatePulseShape);

    /// <summary>A site's pulse, whose times may have any origin.</summary>
    public static MeasuredPulse ReadMeasured(string path) =>
        new(Read(path, "a pulse shape", Column.PulseTime, points => _ = new MeasuredPulse(points)));

    private static Tap[] Read(string path, string description, Column time, Action<IReadOnlyList<Tap>> validate)
    {
        using var input = TextInput.Open(path);
        var schema = new Schema(description, required: [time, Column.Amplitude], optional: []);
        var rows = TableFile.Read(input, schema, row => new Tap(row.Number(time), row.Number(Column.Amplitude)), onNotice: null);
        Tap[] taps = [.. rows.Take(ChannelSettings.MaxTaps + 1)];
        return InputException.Blaming(path, () =>
        {
            validate(taps);
            return taps;
        });
    }
}
