using PulseFix.Studies.Results;

namespace PulseFix.Studies.Figures;

/// <summary>Tells a figure's points apart by what varies among them: their case first, then each swept key.</summary>
internal sealed class SeriesNames
{
    private readonly Func<PointResult, string?>[] traits;

    /// <param name="points">The figure's points.</param>
    /// <param name="keys">The swept keys, but for the one that runs along a curve.</param>
    /// <param name="byCase">Whether cases make series of their own.</param>
    public SeriesNames(IReadOnlyList<PointResult> points, IEnumerable<string> keys, bool byCase = true)
    {
        Func<PointResult, string?> Trait(string key) => point => point.Setting(key) is { } value ? KeyLook.Of(key).Legend(value) : null;
        bool Varies(Func<PointResult, string?> trait) => points.DistinctBy(trait).Skip(1).Any();
        traits = [.. keys.Select(Trait).Prepend(point => byCase ? point.Place.Case : null).Where(Varies)];
    }

    /// <summary>The point's name in a legend; empty if nothing varies.</summary>
    public string Of(PointResult point) => Join(traits.Select(trait => trait(point)));

    /// <summary>Where several things vary, the first is told by the style of the line.</summary>
    public string StyleOf(PointResult point) => traits.Length > 1 ? traits[0](point) ?? "" : "";

    /// <summary>What is left to be told by colour.</summary>
    public string ColourOf(PointResult point) => Join(traits.Skip(traits.Length > 1 ? 1 : 0).Select(trait => trait(point)));

    public static string Join(params IEnumerable<string?> parts) => string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));
}
