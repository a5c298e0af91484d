using PulseFix.Waveform;

namespace PulseFix.Receiver;

/// <summary>Finds anchors whose hop codes differ only by a constant. Each looks like an echo of the other, to any receiver.</summary>
internal static class HopCodeClashes
{
    /// <summary>Codes that agree for this many pulses spoil the delimiter, whatever follows.</summary>
    private const int ComparedPulses = 64;

    /// <summary>The ids in each set of such anchors.</summary>
    public static IEnumerable<string[]> In(Site site) => Enumerable.Range(0, site.Anchors.Count)
        .GroupBy(anchor => Shape(HopCodes.For(site, anchor)), anchor => site.Anchors[anchor].Id)
        .Select(ids => ids.ToArray())
        .Where(ids => ids.Length > 1);

    private static string Shape(int[] code) =>
        string.Join(' ', Enumerable.Range(0, ComparedPulses).Select(i => code[i % code.Length] - code[0]));
}
