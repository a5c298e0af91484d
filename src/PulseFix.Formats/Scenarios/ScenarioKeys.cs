namespace PulseFix.Formats;

/// <summary>The keys that a scenario adds to a site. Reading a scenario as a site passes over them.</summary>
internal static class ScenarioKeys
{
    /// <summary>At the top of the file.</summary>
    public static IReadOnlyList<string> Root { get; } = ["simulation", "agent"];

    /// <summary>In each <c>[[anchor]]</c>.</summary>
    public static IReadOnlyList<string> Anchor { get; } = ["drift_ppm"];
}
