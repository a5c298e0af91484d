using PulseFix.Simulation;

namespace PulseFix.Formats.Tests.Scenarios;

public sealed class FrontEndFileTests : IDisposable
{
    private const string Anchor = "[[anchor]]\nid = 'A'\nposition = [0, 0, 2]\n";
    private const string Shape = "pulse_shape = [[-1, 0], [-0.5, -0.4], [0, 1], [0.5, -0.6], [1, 0]]\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_keys_of_tones_and_of_a_front_end_reach_their_settings()
    {
        var channel = ScenarioFile.Read(folder.Write("scenario.toml", Anchor + """
            [front_end]
            low_pass_hz = 2e9
            high_pass_hz = 1e8
            filter_order = 3
            adc_bits = 8
            full_scale = 50
            [[tone]]
            frequency_hz = 0.9e9
            level_db = 20
            start_s = 1
            end_s = 2
            drift_hz_s = 3
            modulation_hz = 4
            deviation_hz = 5
            depth = 0.5
            """)).Channel;

        Assert.Equal(new() { LowPassHz = 2e9, HighPassHz = 1e8, FilterOrder = 3, AdcBits = 8, FullScale = 50 }, channel.FrontEnd);
        Assert.Equal(
            new Tone(0.9e9, 20) { StartSeconds = 1, EndSeconds = 2, DriftHzPerSecond = 3, ModulationHz = 4, DeviationHz = 5, Depth = 0.5 },
            Assert.Single(channel.Tones));
    }

    [Theory]
    [InlineData("[[tone]]\nfrequency_hz = 6e9\nlevel_db = 0", "frequency_hz must be")]
    [InlineData("[[tone]]\nfrequency_hz = 1e9", "'level_db' is missing")]
    [InlineData("[front_end]\nlow_pass_hz = 2", "low_pass_hz must be")]
    [InlineData("[front_end]\nfull_scale = 2", "needs adc_bits")]
    [InlineData("[channel]\nadc_bits = 8", "belongs under [front_end]")]
    [InlineData("[waveform]\npulse_shape = [1, 2, 3, 4, 5]", "pairs of numbers")]
    [InlineData("[waveform]\npulse_shape = [[0, 0], [1e-10, 1], [2e-10, -2], [3e-10, 1], [4e-10, 0]]", "in nanoseconds")]
    [InlineData("[waveform]\npulse_shape = [[0, 0], [1, 1], [1, -2], [3, 1], [4, 0]]", "must rise")]
    [InlineData("[waveform]\npulse_shape = [[0, 1], [1, 1], [2, 1], [3, 1], [4, 1]]", "flat")]
    [InlineData("[waveform]\npulse_file = 'p.csv'\n" + Shape, "not both")]
    public void A_mistake_is_named_with_its_line(string table, string cause) =>
        Assert.NotNull(Refusal.Of(() => ScenarioFile.Read(folder.Write("scenario.toml", Anchor + table)), cause).Line);

    [Fact]
    public void A_measured_pulse_is_read_from_a_table_and_written_into_a_site_of_version_2()
    {
        folder.Write("pulse.csv", "time_ns,amplitude\n-1,0\n-0.5,-0.4\n0,1\n0.5,-0.6\n1,0\n");
        var site = SiteFile.Read(folder.Write("site.toml", Anchor + "[waveform]\npulse_file = 'pulse.csv'"));
        Assert.Equal(SiteFile.Read(folder.Write("inline.toml", Anchor + "[waveform]\n" + Shape)).Waveform, site.Waveform);

        using var text = new StringWriter();
        SiteFile.Write(site, text);
        File.Delete(folder["pulse.csv"]);
        Assert.StartsWith("version = 2", text.ToString(), StringComparison.Ordinal);
        Assert.Equal(site.Waveform, SiteFile.Read(folder.Write("again.toml", text.ToString())).Waveform);
    }
}
