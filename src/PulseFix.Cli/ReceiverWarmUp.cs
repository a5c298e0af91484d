using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Waveform;

namespace PulseFix.Cli;

/// <summary>
/// Receives a few made-up frames on a spare core and throws the results away, so that the receiver is compiled by the time that the
/// command line, the site and the capture's metadata have been read.
/// </summary>
internal static class ReceiverWarmUp
{
    private const double SampleRateHz = 10e9, SamplesPerNs = SampleRateHz * 1e-9;

    /// <summary>Enough for a frame to be confirmed, and for its channel to be updated once.</summary>
    private const int PayloadBits = 20;

    /// <summary>Beside the noise, this height is an Eb/N0 of about 30 dB.</summary>
    private const float Height = 14;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(() => Receive()) { IsBackground = true }.Start();
        }
    }

    /// <summary>Gives the number of fixes, which is one if the whole way was taken.</summary>
    internal static int Receive()
    {
        var site = new Site(
            [new("1", new(0, 0, 0)), new("2", new(4, 0, 3)), new("3", new(4, 4, 0)), new("4", new(0, 4, 3))],
            waveform: new() { Frame = FrameFormat.Raw, PayloadBits = PayloadBits });
        var receiver = new SampleReceiver(site, SampleRateHz);
        var writer = new FixCsvWriter(TextWriter.Null);
        int fixes = 0;
        receiver.FrameReceived += new FrameWriter(TextWriter.Null).Write;
        receiver.FixReady += fix =>
        {
            writer.Write(fix);
            fixes++;
        };
        receiver.Push(Samples(site));
        receiver.Complete();
        return fixes;
    }

    private static float[] Samples(Site site)
    {
        var layout = new FrameLayout(site);
        var random = new Random(1);
        float[] samples = new float[(int)((layout.DurationNs + (2 * layout.SymbolNs)) * SamplesPerNs)];
        float[] pulse = new Pulse(site.Waveform).Taps(SampleRateHz);
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = random.NextSingle() - 0.5f;
        }

        string bits = site.Waveform.Sfd.PadRight(layout.SymbolCount, '0');
        for (int anchor = 0; anchor < site.Anchors.Count; anchor++)
        {
            int[] code = HopCodes.For(site, anchor);
            for (int j = 0; j < layout.PulseCount; j++)
            {
                double timeNs = layout.SymbolNs + layout.PulseTimeNs(code, j, bits[j / site.Waveform.Repetitions] == '1');
                for (int i = 0, first = (int)(timeNs * SamplesPerNs); i < pulse.Length; i++)
                {
                    samples[first + i] += Height * pulse[i];
                }
            }
        }

        return samples;
    }
}
