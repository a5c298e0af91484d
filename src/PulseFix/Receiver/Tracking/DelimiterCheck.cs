using System.Numerics.Tensors;

namespace PulseFix.Receiver.Tracking;

/// <summary>Tells a true delimiter from two things that also score well: a few strong pulses of others, and the middle of a frame.</summary>
internal sealed class DelimiterCheck(SampledWaveform waveform, Residual residual, Rake rake)
{
    /// <summary>So many symbols before a frame are looked at.</summary>
    public const int QuietSymbols = 3;

    /// <summary>Noise passes this in all of those symbols before one frame in ten thousand.</summary>
    private const double HeardSigmas = 2;

    private readonly float[] heights = new float[waveform.TrainingSymbols * waveform.Repetitions];

    /// <summary>Checks the delimiter, which must not be cancelled, given the deviation of the noise on a symbol.</summary>
    public bool Passes(Timing timing, double noise) => IsEven(timing) && !IsPreceded(timing, noise);

    /// <summary>Whether at least half the pulses have, on the strongest path, at least half of the mean amplitude.</summary>
    private bool IsEven(Timing timing)
    {
        var strongest = rake.Template.Echoes[0];
        int count = 0;
        for (int symbol = 0; symbol < waveform.TrainingSymbols; symbol++)
        {
            foreach (double time in rake.Times(symbol, waveform.Sfd[symbol] == '1', timing))
            {
                heights[count++] = float.CopySign(1, strongest.Amplitude) * Height(time, strongest.Tick);
            }
        }

        float mean = TensorPrimitives.Average(heights);
        Array.Sort(heights);
        return mean > 0 && heights[count / 2] >= mean / 2;
    }

    /// <summary>A hop code repeats within a frame, and there the payload can look like a delimiter. Then pulses come before it too.</summary>
    private bool IsPreceded(Timing timing, double noise)
    {
        double threshold = Math.Max(rake.Template.Amplitude / 2, HeardSigmas * noise);
        for (int symbol = -QuietSymbols; symbol < 0; symbol++)
        {
            if (rake.Strongest(symbol, timing) < threshold)
            {
                return false;
            }
        }

        return true;
    }

    private float Height(double time, int delayTicks)
    {
        double sample = Math.Floor(time);
        int tick = (int)Math.Round((time - sample) * waveform.TicksPerSample) + delayTicks;
        double first = sample + waveform.Pulse.First(tick);
        return first >= residual.Start && first + waveform.Pulse.Width <= residual.End
            ? TensorPrimitives.Dot(residual.Slice((long)first, waveform.Pulse.Width), waveform.Pulse.Row(tick))
            : 0;
    }
}
