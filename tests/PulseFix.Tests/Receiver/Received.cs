using PulseFix.Receiver;
using PulseFix.Simulation;

namespace PulseFix.Tests.Receiver;

/// <summary>All that a receiver raised.</summary>
internal sealed class Received
{
    private Received(Site site, double sampleRateHz, ReceiverOptions? options, Action<SampleReceiver> feed)
    {
        var receiver = new SampleReceiver(site, sampleRateHz, options);
        receiver.FrameReceived += Frames.Add;
        receiver.FixReady += Fixes.Add;
        receiver.NoticeRaised += Notices.Add;
        feed(receiver);
        receiver.Complete();
    }

    public List<Frame> Frames { get; } = [];

    public List<Fix> Fixes { get; } = [];

    public List<Notice> Notices { get; } = [];

    public IEnumerable<string> Codes => Notices.Select(notice => notice.Code);

    /// <summary>Receives a scenario as it is simulated.</summary>
    public static Received From(Scenario scenario, ReceiverOptions? options = null) =>
        new(scenario.Site, scenario.SampleRateHz, options, receiver =>
        {
            foreach (var block in new SampleSimulator(scenario).Blocks())
            {
                receiver.StartBurst(block.Index);
                receiver.Push(block.Samples.Span);
            }
        });

    /// <summary>Receives samples at 10 GS/s.</summary>
    public static Received From(Site site, float[] samples, int blockLength = int.MaxValue) => new(site, 10e9, null, receiver =>
    {
        for (long start = 0; start < samples.Length; start += blockLength)
        {
            receiver.Push(samples.AsSpan((int)start, (int)Math.Min(blockLength, samples.Length - start)));
        }
    });

    public Frame Match(Frame sent) =>
        Assert.Single(Frames, frame => frame.Anchor == sent.Anchor && Math.Abs(frame.ArrivalSeconds - sent.ArrivalSeconds) < 100e-9);

    /// <summary>Asserts that exactly these frames came, without a wrong bit and at the right time.</summary>
    public void AssertAre(IEnumerable<Frame> sent, double withinMetres = 0.03)
    {
        Frame[] expected = [.. sent];
        Assert.All(expected, frame => Assert.Equal(frame.Bits, Match(frame).Bits));
        Assert.All(expected, frame => Assert.InRange(RangeError(frame), -withinMetres, withinMetres));
        Assert.Empty(Frames.Except(expected.Select(Match)));
    }

    public double RangeError(Frame sent) => (Match(sent).ArrivalSeconds - sent.ArrivalSeconds) * Physics.SpeedOfLight;

    public int BitErrors(Frame sent) => sent.Bits.Zip(Match(sent).Bits).Count(pair => pair.First != pair.Second);
}
