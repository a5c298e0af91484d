using System.Text;
using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Waveform;

namespace PulseFix.Tests.Receiver;

public sealed class BeaconReceptionTests
{
    private static readonly Scenario Walk =
        ScenarioToml.Read(ScenarioFile.Example("beacons")) with { DurationSeconds = 2, Channel = new() };

    [Theory]
    [InlineData(10, 2)]
    [InlineData(50, 1.2)]
    public void Beacons_give_their_messages_and_a_fix_for_each_burst_of_a_moving_agent(double rateHz, double seconds)
    {
        var scenario = Walk with { RateHz = rateHz, DurationSeconds = seconds };
        var received = scenario.AssertReceived();
        Assert.All(received.Frames, frame => Assert.True(frame.CrcOk));
        Assert.Equal("Exit 1", Encoding.UTF8.GetString(received.Frames.First(frame => frame.Anchor == "A1").Data.Span));

        TruePosition[] truth = [.. new SampleSimulator(scenario).Truth()];
        Assert.Equal(truth.Length, received.Fixes.Count);
        Assert.All(truth.Zip(received.Fixes).Where(pair => pair.First.TimeSeconds > 1), pair =>
        {
            Assert.Equal(pair.First.TimeSeconds, pair.Second.TimeSeconds, 1e-4);
            Assert.InRange(pair.Second.Position!.Value.DistanceTo(pair.First.Position), 0, 0.1);
        });
    }

    [Fact]
    public void A_frame_that_fails_its_CRC_is_reported_and_gives_no_position()
    {
        // Every frame of the burst at 1.5 s loses its middle.
        var scenario = Walk with { Faults = [new(FaultKind.Fade) { StartSeconds = 1.50004, EndSeconds = 1.50012, LossDb = 60 }] };
        var received = Received.From(scenario);
        var failed = received.Frames.Where(frame => frame.CrcOk is false).ToList();
        Assert.Equal(8, failed.Count);
        Assert.All(failed, frame => Assert.True(frame.Data.IsEmpty));
        Assert.Equal(8, received.Codes.Count(code => code == "crc_failed"));
        Assert.Equal([FixStatus.Ok, FixStatus.NoFix, FixStatus.Ok], received.Fixes[14..17].Select(fix => fix.Status));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.4)]
    public void A_capture_too_short_to_tie_the_clocks_says_so(double seconds) =>
        Assert.Equal(["too_few_bursts"], (Walk with { DurationSeconds = seconds }).AssertReceived().Codes);

    [Fact]
    public void Anchors_that_do_not_hear_one_another_give_messages_and_a_notice()
    {
        var deaf = Walk with { DurationSeconds = 0.6, Packets = new() { Loss = 1 } };
        var notice = Assert.Single(deaf.AssertReceived().Notices, notice => notice.Code == "clocks_untied");
        Assert.StartsWith("no beacon reports", notice.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Anchors_in_another_order_than_the_transmitters_are_noticed()
    {
        Anchor[] coded = [.. Walk.Site.Anchors.Select((anchor, i) => anchor with { HopCode = HopCodes.For(Walk.Site, i) })];
        var burst = Walk.With(coded) with { DurationSeconds = 0.1 };
        var received = Received.From(burst.With([coded[1], coded[0], .. coded[2..]]).Site, burst.Samples());
        Assert.Equal(["A1", "A2"], received.Notices.Where(n => n.Code == "wrong_sender").SelectMany(n => n.Anchors).Order());
    }

    [Fact]
    public void The_papers_receiver_also_reads_beacons()
    {
        var scenario = Walk with { DurationSeconds = 0.1, Clocks = new() { MaxDriftPpm = 5 } };
        var received = Received.From(scenario, new() { Method = ReceiverMethod.Paper });
        Assert.All(received.Frames, frame => Assert.NotNull(frame.CrcOk));
        Assert.Equal(8, received.Frames.Count);
        Assert.Single(received.Fixes);
    }
}
