namespace PulseFix;

/// <summary>What follows a frame's start-of-frame delimiter.</summary>
public enum FrameFormat
{
    /// <summary>Anchors run free, and the payload carries their stamps, the user's data and a CRC.</summary>
    Beacon,

    /// <summary>All anchors start each frame at one instant, and the payload is bare bits.</summary>
    Raw,
}
