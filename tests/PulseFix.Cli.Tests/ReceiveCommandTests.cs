using System.Text.Json;
using PulseFix.Formats;

namespace PulseFix.Cli.Tests;

public sealed class ReceiveCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    // The paper's receiver times to whole samples. One sample over this frame is 0.68 ppm, and the paper's own figure is 0.1 m.
    [SkippableTheory]
    [InlineData("tracking", 0, 0.1, 0.03)]
    [InlineData("paper", 6, 0.68, 0.1)]
    public void Another_transmitters_capture_is_decoded_and_located(string method, int wrongBits, double driftPpm, double metres)
    {
        string folder = Needs.Data("capture");
        Tool.Run("receive", $"{folder}/capture.sigmf-meta", "--site", $"{folder}/site.toml", "-o", scratch["out"], "--method", method)
            .Succeeded();

        var truth = JsonElement.Parse(File.ReadAllText($"{folder}/truth.json")).GetProperty("frames");
        Assert.Equal(4, Frames().Length);
        Assert.All(Frames(), frame =>
        {
            var sent = truth.GetProperty(frame.GetProperty("anchor").GetString()!);
            Assert.InRange(Bits(sent).Zip(Bits(frame)).Count(pair => pair.First != pair.Second), 0, wrongBits);
            Assert.Equal(sent.GetProperty("drift_ppm").GetDouble(), frame.GetProperty("drift_ppm").GetDouble(), driftPpm);
            Assert.Equal(sent.GetProperty("arrival_s").GetDouble(), frame.GetProperty("arrival_s").GetDouble(), 0.1e-9);
        });
        Assert.All(FixFile.Read(scratch["out/fixes.csv"]), fix => Assert.InRange(fix.Position!.Value.DistanceTo(new(4, 5, 1)), 0, metres));

        static string Bits(JsonElement frame) => frame.GetProperty("bits").GetString()!;
    }

    [Fact]
    public void A_simulated_tone_is_named_by_inspect_and_by_receive_which_removes_it()
    {
        string capture = scratch["capture.sigmf-meta"];
        Tool.Run("simulate", "paper", "-o", scratch.Root, "--set", "tone.frequency_hz=0.9e9", "--set", "tone.level_db=20").Succeeded();
        var report = JsonElement.Parse(Tool.Run("inspect", capture, "--json").Succeeded().Out);
        var tone = Assert.Single(report.GetProperty("tones").EnumerateArray());
        Assert.Equal(0.9e9, tone.GetProperty("frequency_hz").GetDouble(), 1e4);
        Assert.Equal(20, tone.GetProperty("level_db").GetDouble(), 1.0);

        Assert.Matches(@"at 900 MHz, (19|20)\.\d dB above the noise", Receive("capture.sigmf-meta").Succeeded().Error);
        Assert.InRange(Assert.Single(FixFile.Read(scratch["out/fixes.csv"])).Position!.Value.DistanceTo(new(4, 5, 1)), 0, 0.01);
    }

    [Fact]
    public void Only_the_papers_receiver_takes_a_rule()
    {
        Simulate("--set", "waveform.repetitions=1");

        Receive("capture.sigmf-meta", "--rule", "strongest").FailedWith("--method paper");

        // With one pulse a symbol, the strongest output is often another anchor's, far from where a symbol is expected.
        Receive("capture.sigmf-meta", "--method", "paper", "--rule", "strongest").Succeeded();
        Assert.InRange(Frames().Average(frame => frame.GetProperty("confidence").GetDouble()), 0, 0.7);
        Receive("capture.sigmf-meta", "--method", "paper").Succeeded();
        Assert.InRange(Frames().Average(frame => frame.GetProperty("confidence").GetDouble()), 0.9, 1);
    }

    [Fact]
    public void The_warm_up_goes_all_the_way_to_a_fix() => Assert.Equal(1, ReceiverWarmUp.Receive());

    [Fact]
    public void Bare_samples_are_received_and_summed_up_on_standard_error()
    {
        Simulate();
        File.Move(scratch["capture.sigmf-data"], scratch["samples.bin"]);
        var result = Receive("samples.bin", "--sample-rate", "10e9", "--datatype", "rf32_le", "--height", "1").Succeeded();
        Assert.Equal("", result.Out);
        Assert.StartsWith("4 frames from 4 anchors; 1 fix", result.Error, StringComparison.Ordinal);
        Assert.InRange(Assert.Single(FixFile.Read(scratch["out/fixes.csv"])).Position!.Value.DistanceTo(new(4, 5, 1)), 0, 0.01);
    }

    [Theory]
    [InlineData("tracking")]
    [InlineData("paper")]
    public void Wide_fixes_from_raw_frames_have_a_vertical_bound_and_no_velocity(string method)
    {
        Simulate();
        Receive("capture.sigmf-meta", "--method", method, "--wide").Succeeded();
        var free = FixFile.Read(scratch["out/fixes.csv"]);
        Receive("capture.sigmf-meta", "--method", method, "--wide", "--height", "1").Succeeded();
        var level = FixFile.Read(scratch["out/fixes.csv"]);

        Assert.NotEmpty(free);
        Assert.All(free, fix => Assert.InRange(Math.Abs(fix.Position!.Value.Z - 1) / fix.Vertical95Metres!.Value, 0, 3));
        Assert.Equal([0], level.Select(fix => fix.Vertical95Metres).Distinct());
        Assert.All(free.Concat(level), fix => Assert.Null(fix.VelocityMetresPerSecond));
    }

    [Fact]
    public void Noise_gives_empty_results_and_says_so()
    {
        Simulate("--set", "channel.ebn0_db=-100");
        Assert.Contains("warning: no frame was found", Receive("capture.sigmf-meta").Succeeded().Error, StringComparison.Ordinal);
        Assert.Empty(Frames());
        Assert.Single(File.ReadAllLines(scratch["out/fixes.csv"]));
    }

    [Fact]
    public void A_sample_rate_too_low_for_the_pulse_is_refused_before_anything_is_written()
    {
        Simulate();
        Receive("capture.sigmf-meta", "--sample-rate", "1e9").FailedWith("capture.sigmf-meta", "too low", "4 GS/s");
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void Too_few_anchors_are_refused_unless_only_frames_are_wanted()
    {
        Simulate();
        scratch.Write("site.toml", "[waveform]\nframe = \"raw\"\npayload_bits = 40\n[[anchor]]\nid = \"A1\"\nposition = [2, 5, 2]\n");
        Receive("capture.sigmf-meta").FailedWith("site.toml", "too few anchors", "--frames-only");
        Receive("capture.sigmf-meta", "--frames-only").Succeeded();
        Assert.Single(Frames());
        Assert.False(File.Exists(scratch["out/fixes.csv"]));
    }

    [Fact]
    public void A_missing_capture_and_an_unknown_method_each_get_one_message()
    {
        Simulate();
        Receive("nothing.sigmf-meta").FailedWith("nothing.sigmf-meta");
        Receive("capture.sigmf-meta", "--method", "best").FailedWith("tracking", "paper");
    }

    private void Simulate(params string[] settings) =>
        Tool.Run(["simulate", "paper", "-o", scratch.Root, "--set", "waveform.payload_bits=40", .. settings]).Succeeded();

    private ToolResult Receive(string capture, params string[] flags) =>
        Tool.Run(["receive", scratch[capture], "--site", scratch["site.toml"], "-o", scratch["out"], .. flags]);

    private JsonElement[] Frames() => [.. File.ReadLines(scratch["out/frames.jsonl"]).Select(line => JsonElement.Parse(line))];
}
