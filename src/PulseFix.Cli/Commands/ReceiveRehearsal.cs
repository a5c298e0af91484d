using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Waveform;

namespace PulseFix.Cli.Commands;

/// <summary>
/// Has a spare core receive one made-up round while the site and the capture are being opened, and throws the results away. Compiling
/// the receiver takes as long as receiving 200 million samples, and this way much of it is done when the real ones come.
/// </summary>
internal static class ReceiveRehearsal
{
    private const double SamplesPerNs = 10;
    private const int LeadSamples = 100;

    public static void Start(ReceiverOptions options)
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Run(() => Run(options));
        }
    }

    private static void Run(ReceiverOptions options)
    {
        var site = new Site(
            [new("A", new(0, 0, 0)), new("B", new(4, 4, 0)), new("C", new(4, 0, 4)), new("D", new(0, 4, 4))],
            waveform: new() { Frame = FrameFormat.Raw, PayloadBits = 24 });
        var receiver = new SampleReceiver(site, SamplesPerNs * 1e9, options);
        receiver.FrameReceived += new FrameWriter(TextWriter.Null).Write;
        receiver.FixReady += fix => new FixCsvWriter(TextWriter.Null).Write(fix);
        receiver.Push(Render(site));
        receiver.Complete();
    }

    /// <summary>The simulator would take longer to compile than it saves.</summary>
    private static float[] Render(Site site)
    {
        var (layout, waveform) = (new FrameLayout(site), site.Waveform);
        float[] samples = new float[(int)(layout.DurationNs * SamplesPerNs)], taps = new Pulse(waveform).Taps(SamplesPerNs * 1e9);
        for (int anchor = 0; anchor < site.Anchors.Count; anchor++)
        {
            int[] code = HopCodes.For(site, anchor);
            for (int pulse = 0; pulse < layout.PulseCount; pulse++)
            {
                bool bit = waveform.Sfd[pulse / waveform.Repetitions % waveform.Sfd.Length] == '1';
                taps.CopyTo(samples, LeadSamples + (int)(layout.PulseTimeNs(code, pulse, bit) * SamplesPerNs));
            }
        }

        return samples;
    }
}
