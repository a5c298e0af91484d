using PulseFix.Simulation.World;

namespace PulseFix.Simulation.Samples;

/// <summary>The paper's anchors after their synchronization: all start each frame at one instant.</summary>
internal static class RawNetwork
{
    public static IEnumerable<Round> Rounds(Scenario scenario, Node[] anchors, double firstSeconds)
    {
        Payloads[] payloads = [.. anchors.Select(anchor => new Payloads(scenario, anchor))];
        for (long round = 0; ; round++)
        {
            double seconds = firstSeconds + (round / scenario.RateHz);
            var frames = anchors
                .Where(anchor => anchor.IsOnAt(seconds))
                .Select(anchor => new Transmission(anchor.Number, seconds, payloads[anchor.Number].NextRawBits()));
            yield return new(seconds, seconds, [.. frames]);
        }
    }
}
