using PulseFix.Simulation.Channels;
using PulseFix.Waveform;

namespace PulseFix.Simulation.Samples;

/// <summary>Adds one frame's pulses to the blocks of a burst, which come in order.</summary>
internal sealed class PulseTrain
{
    private readonly Arrival arrival;
    private readonly PulseResponse response;
    private readonly WaveformSettings waveform;
    private readonly FrameLayout layout;
    private readonly int[] hopCode;
    private readonly string symbols;
    private readonly double startSamples;
    private readonly double samplesPerNs;
    private readonly double amplitude;
    private readonly (double First, double Later) sfdGains = (1, 1);

    /// <summary>The first pulse that is not yet wholly behind the blocks so far.</summary>
    private int oldest;

    public PulseTrain(Scenario scenario, Burst burst, Arrival arrival, LinkResponses responses)
    {
        this.arrival = arrival;
        response = responses.Of(arrival.Link, burst.MetresCovered);
        waveform = scenario.Site.Waveform;
        layout = new(scenario.Site);
        hopCode = HopCodes.For(scenario.Site, arrival.Link.Sender.Number);
        symbols = waveform.Sfd + arrival.Frame.Bits;
        startSamples = (arrival.Frame.ArrivalSeconds * scenario.SampleRateHz) - burst.Start;
        samplesPerNs = scenario.SampleRateHz * 1e-9 * (1 + (arrival.Frame.DriftPpm * 1e-6));
        amplitude = arrival.Amplitude;
        if (scenario.SfdFirstShare is { } share)
        {
            int count = waveform.Sfd.Length;
            sfdGains = (Math.Sqrt(share * count), Math.Sqrt((1 - share) * count / (count - 1)));
        }
    }

    /// <summary>Adds all that falls in a block, which begins <paramref name="blockStart"/> samples into the burst.</summary>
    public void AddTo(Span<float> block, long blockStart)
    {
        long blockEnd = blockStart + block.Length;
        for (int pulse = oldest; pulse < layout.PulseCount; pulse++)
        {
            int symbol = pulse / waveform.Repetitions;
            double timeNs = layout.PulseTimeNs(hopCode, pulse, symbols[symbol] == '1');
            double time = startSamples + (timeNs * samplesPerNs);
            if (time + response.HeadSamples >= blockEnd)
            {
                return;
            }

            response.AddTo(block, blockStart, time, (float)(amplitude * SymbolGain(symbol) * FaultGain(timeNs)));
            oldest = time + response.TailSamples <= blockEnd ? pulse + 1 : oldest;
        }
    }

    private double SymbolGain(int symbol) => symbol == 0 ? sfdGains.First : symbol < waveform.Sfd.Length ? sfdGains.Later : 1;

    private double FaultGain(double timeNs)
    {
        double lossDb = arrival.Link.LossDbAt(arrival.SentSeconds + (timeNs * 1e-9));
        return lossDb == 0 ? 1 : Math.Pow(10, -lossDb / 20);
    }
}
