using PulseFix.Positioning;
using PulseFix.Waveform;

namespace PulseFix.Receiver;

/// <summary>Turns beacons into the receptions that a radio would log, and has a <see cref="Locator"/> track the clocks and the agent.</summary>
internal sealed class BeaconFixSource : IFixSource
{
    /// <summary>A first path that is timed this well is beyond doubt, as the anchors' own stamps are no better.</summary>
    private const double SureMetres = 0.03;

    private readonly Site site;
    private readonly BeaconCodec codec;
    private readonly Locator locator;
    private readonly string agent;
    private readonly List<Fix> fixes = [];

    public BeaconFixSource(Site site, ReceiverOptions options, Action<Notice> onNotice)
    {
        (this.site, codec, agent) = (site, new(site), options.Agent);
        locator = new(site, new() { HeightMetres = options.HeightMetres, Agent = agent });
        locator.NoticeRaised += onNotice;
        locator.FixReady += fixes.Add;
    }

    public IEnumerable<Fix> Locate(IReadOnlyList<Frame> round)
    {
        fixes.Clear();
        foreach (var frame in round)
        {
            if (codec.Decode(frame.Bits) is { } beacon && beacon.Sender == site.IndexOf(frame.Anchor))
            {
                Push(frame, beacon);
            }
        }

        return fixes;
    }

    public void Complete() => locator.Complete();

    private void Push(Frame frame, Beacon beacon)
    {
        var radio = site.Radio;
        long mask = (long)((1UL << radio.CounterBits) - 1);
        foreach (var heard in beacon.Heard)
        {
            double ageSeconds = ((beacon.TxTicks - heard.RxTicks) & mask) / radio.TickRateHz;
            locator.Push(new Reception(site.Anchors[heard.Anchor].Id, frame.Anchor, heard.RxTicks)
            {
                Packet = heard.Sequence,
                TimeSeconds = frame.ArrivalSeconds - ageSeconds,
            });
        }

        double sureShare = SureMetres / (frame.ArrivalSigmaSeconds * Physics.SpeedOfLight);
        locator.Push(new Reception(frame.Anchor, agent, (long)Math.Round(frame.ArrivalSeconds * radio.TickRateHz) & mask)
        {
            TxTicks = beacon.TxTicks,
            Packet = beacon.Sequence,
            TimeSeconds = frame.ArrivalSeconds,
            Confidence = Math.Min(1, sureShare * sureShare),
        });
    }
}
