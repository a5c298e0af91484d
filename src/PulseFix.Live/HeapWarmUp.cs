namespace PulseFix.Live;

/// <summary>
/// Has the system hand over, before the first row, the memory that a site's first second takes. A server that starts in a busy building
/// sets up all its clocks and tracks at once, and its rows would wait for the first touch of each new page too.
/// </summary>
internal static class HeapWarmUp
{
    /// <summary>Measured on 300 anchors with 500 agents, whose first second touches 60 MB.</summary>
    private const int BytesAnAnchor = 256 << 10;

    private const int MostBytes = 128 << 20;

    /// <summary>Small enough to lie where the engine's own objects will, and not in the heap of large ones.</summary>
    private const int BlockBytes = 16_000;

    public static void Run(Site site)
    {
        Touch(Math.Min(site.Anchors.Count * BytesAnAnchor, MostBytes));

        // The collector keeps the pages that it frees for the objects to come.
        GC.Collect();
    }

    private static void Touch(int bytes) =>
        GC.KeepAlive(Enumerable.Range(0, bytes / BlockBytes).Select(_ => new byte[BlockBytes]).ToArray());
}
