using System.Globalization;
using System.Text.RegularExpressions;
using PulseFix.Receiver.Narrowband;
using PulseFix.Simulation;

namespace PulseFix.Tests.Receiver.Narrowband;

public sealed class InterferenceTests
{
    private static readonly Tone Strong = new(0.9e9, 20);

    private static readonly Dictionary<string, Tone[]> Cases = new()
    {
        ["two"] = [Strong, new(2.44e9, 20)],
        ["six"] = [Strong, new(0.1e9, 20), new(0.5e9, 10), new(0.72e9, 0), new(1e9, 15), new(1.84e9, 20)],
        ["unresolved"] = [Strong, new(0.903e9, 20)],
        ["close"] = [Strong, new(0.907e9, 20)],
        ["low"] = [new(0.02e9, 20)],
        ["overwhelming"] = [new(0.8e9, 50)],
        ["drifting"] = [Strong with { DriftHzPerSecond = 2e11 }],
        ["frequency modulated"] = [Strong with { DeviationHz = 250e3, ModulationHz = 500e3 }],
        ["amplitude modulated"] = [Strong with { Depth = 0.8, ModulationHz = 1e6 }],
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Tones_cost_no_bit_and_move_no_first_path(string name)
    {
        With(Links.Paper(bits: 100), Cases[name]).AssertReceived(withinMetres: 0.01);
        With(Links.Paper(bits: 200, model: ChannelModel.CM1), Cases[name]).AssertReceived(withinMetres: 0.1);
    }

    [Fact]
    public void A_tone_that_is_switched_within_a_frame_costs_at_most_a_bit_each_time() => Assert.All(Enumerable.Range(1, 6), seed =>
    {
        var scenario = With(Links.Paper(bits: 200, seed: seed), Strong with { StartSeconds = seed * 7.3e-6, EndSeconds = seed * 15.1e-6 });
        var received = Received.From(scenario);
        Assert.All(scenario.Sent(), sent => Assert.InRange(received.BitErrors(sent), 0, 2));
        Assert.All(scenario.Sent(), sent => Assert.InRange(received.RangeError(sent), -0.01, 0.01));
    });

    [Fact]
    public void Each_line_is_named_once_with_its_frequency_and_level()
    {
        Tone[] tones = [new(0.6123e9, 20), new(1.3e9, -12), new(4.2e9, 5)];
        var notices = Received.From(With(Links.Paper() with { DurationSeconds = 0.3 }, tones)).Notices;
        var named = notices.Select(notice => Regex.Match(notice.Message, @"at (\S+) MHz, (\S+) dB (above|below)").Groups)
            .Select(words => (Megahertz: Number(words[1]), LevelDb: Number(words[2]) * (words[3].Value == "above" ? 1 : -1)))
            .Order();
        Assert.Equal(tones.Length, notices.Count);
        Assert.All(tones.Zip(named), pair => Assert.Equal(pair.First.FrequencyHz / 1e6, pair.Second.Megahertz, 0.15));
        Assert.All(tones.Zip(named), pair => Assert.Equal(pair.First.LevelDb, pair.Second.LevelDb, 1.5));

        static double Number(Group word) => double.Parse(word.Value, CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4099)]
    public void The_length_of_the_blocks_changes_nothing(int length)
    {
        var scenario = With(Links.Paper(), Strong with { StartSeconds = 9e-6 });
        float[] samples = scenario.Samples();
        Assert.Equal(Received.From(scenario.Site, samples).Fixes, Received.From(scenario.Site, samples, length).Fixes);
    }

    [Theory]
    [InlineData(1e-25, 0)]
    [InlineData(-1e25, 0)]
    [InlineData(0.001, 2.5)]
    public void Scale_sign_and_offset_do_not_matter(float scale, float offset)
    {
        var scenario = With(Links.Paper(), Strong);
        Received.From(scenario.Site, [.. scenario.Samples().Select(sample => (scale * sample) + offset)]).AssertAre(scenario.Sent());
    }

    [Fact]
    public void Nothing_of_a_pulse_appears_ahead_of_it()
    {
        const int At = 12_000;
        float[] plain = With(Links.Paper() with { Faults = [new(FaultKind.Silence)] }, Strong).Samples()[..30_000], pulsed = [.. plain];
        pulsed[At] += 30;
        new ToneExcisor(10, 0).Clean(plain);
        new ToneExcisor(10, 0).Clean(pulsed);
        Assert.Equal(plain[..At], pulsed[..At]);
        Assert.InRange(plain[At..].Average(sample => sample * sample), 0.95, 1.05);
    }

    [Theory]
    [InlineData(160, 45, 32, 45, null)]
    [InlineData(12, 2, 4, 40, null)]
    [InlineData(160, 45, 32, 15, 1e9)]
    public void Neither_the_pulses_own_lines_nor_a_filters_edge_are_interference(
        double priNs, double shiftNs, int hops, double ebN0Db, double? lowPassHz)
    {
        var scenario = Links.Paper(bits: 200).With(w => w with { PriNs = priNs, PpmShiftNs = shiftNs, HopPositions = hops }) with
        {
            DurationSeconds = 1,
            Channel = new() { EbN0Db = ebN0Db, FrontEnd = new() { LowPassHz = lowPassHz, FilterOrder = 12 } },
        };
        Assert.DoesNotContain("interference", Received.From(scenario).Codes);
    }

    [Fact]
    public void Confidence_falls_as_far_as_bursts_of_noise_make_the_bits_fall()
    {
        var scenario = Links.Paper(bits: 992);
        float[] samples = scenario.Samples(), noise = (scenario with { Seed = 2, Faults = [new(FaultKind.Silence)] }).Samples();
        for (int i = 0; i < Math.Min(samples.Length, noise.Length); i++)
        {
            samples[i] += i % 500_000 > 350_000 ? 6.5f * noise[i] : 0;
        }

        var received = Received.From(scenario.Site, samples);
        double wrong = scenario.Sent().Average(received.BitErrors) / 992, expected = received.Frames.Average(f => (1 - f.Confidence) / 2);
        Assert.InRange(wrong, 0.01, 0.05);
        Assert.InRange(expected / wrong, 0.7, 1.5);
        Assert.Contains("low_confidence", received.Codes);
    }

    private static Scenario With(Scenario scenario, params Tone[] tones) =>
        scenario with { Channel = scenario.Channel with { Tones = tones } };
}
