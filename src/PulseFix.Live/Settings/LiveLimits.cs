namespace PulseFix.Live.Settings;

/// <summary>What a server holds at most, so that its memory stays level whatever its feed and its clients do.</summary>
internal static class LiveLimits
{
    /// <summary>Datagrams and MQTT messages that wait to be decoded: a few seconds of a thousand agents.</summary>
    public const int InboxBytes = 32 << 20;

    /// <summary>The largest MQTT message that is decoded. A datagram is at most 64 KiB by nature.</summary>
    public const int MessageBytes = 1 << 20;

    /// <summary>Fixes that wait for one client or broker. It exceeds the most agents, whose fixes can all fall due at once.</summary>
    public const int QueuedFixes = 16_384;

    /// <summary>A fix that has waited this long is of no use to a robot, and is dropped.</summary>
    public const double QueuedSeconds = 5;

    /// <summary>Bytes that wait for one file or pipe.</summary>
    public const int SpooledBytes = 16 << 20;

    /// <summary>Clients of the event stream, and again of NMEA.</summary>
    public const int StreamClients = 32;

    public const int HttpConnections = 512;

    /// <summary>The newest warnings that the page can show.</summary>
    public const int Warnings = 50;

    public const int FloorPlanBytes = 32 << 20;

    /// <summary>A client that takes nothing for this long is disconnected.</summary>
    public static readonly TimeSpan Stall = TimeSpan.FromSeconds(30);
}
