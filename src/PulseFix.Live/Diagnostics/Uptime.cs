using System.Diagnostics;

namespace PulseFix.Live.Diagnostics;

/// <summary>A steady clock for ages and pauses. Positioning never reads it.</summary>
internal static class Uptime
{
    private static readonly long Start = Stopwatch.GetTimestamp();

    public static double Seconds => Stopwatch.GetElapsedTime(Start).TotalSeconds;

    /// <summary>The host's own time, which may be set at any moment.</summary>
    public static double UnixSeconds => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;
}
