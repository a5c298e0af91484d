namespace PulseFix;

/// <summary>Physical constants.</summary>
internal static class Physics
{
    /// <summary>The speed of light, in metres a second.</summary>
    public const double SpeedOfLight = 299_792_458;
}
