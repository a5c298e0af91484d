using PulseFix.Simulation.World;

namespace PulseFix.Simulation.Samples;

/// <summary>
/// The paper's anchors after one synchronization. Each starts its first raw frame with that synchronization's error, and times every
/// later one by its own crystal, so their frames move apart.
/// </summary>
internal static class FreeRunningNetwork
{
    /// <summary>Each pass shrinks the error by the drift, so three leave under a picosecond after an hour at 20 ppm.</summary>
    private const int Passes = 3;

    public static IEnumerable<Round> Rounds(Scenario scenario, Node[] anchors, double firstSeconds, IReadOnlyList<double?> startErrors)
    {
        var stations = anchors
            .Where(anchor => startErrors[anchor.Number] is not null)
            .Select(anchor => (Node: anchor, Payloads: new Payloads(scenario, anchor), FirstGain: anchor.Oscillator.GainAt(firstSeconds)))
            .ToArray();
        for (long round = 0; ; round++)
        {
            List<double> times = [];
            List<Transmission> frames = [];
            foreach (var (node, payloads, firstGain) in stations)
            {
                double reading = firstSeconds + firstGain + startErrors[node.Number]!.Value + (round / scenario.RateHz);
                times.Add(TimeOf(reading, node.Oscillator));
                if (node.IsOnAt(times[^1]))
                {
                    frames.Add(new(node.Number, times[^1], payloads.NextRawBits()));
                }
            }

            yield return new(times.Min(), times.Max(), frames);
        }
    }

    /// <summary>The true time t at which a clock shows this reading: t + gain(t) = reading.</summary>
    private static double TimeOf(double reading, Oscillator clock)
    {
        double seconds = reading;
        for (int pass = 0; pass < Passes; pass++)
        {
            seconds = reading - clock.GainAt(seconds);
        }

        return seconds;
    }
}
