namespace PulseFix;

/// <summary>How far a fix can be relied on.</summary>
public enum FixStatus
{
    /// <summary>There is no position.</summary>
    NoFix,

    /// <summary>Fresh measurements agree on one position.</summary>
    Ok,

    /// <summary>The position is predicted from older measurements, and its radius grows.</summary>
    Coasting,

    /// <summary>A second position explains the measurements as well.</summary>
    Ambiguous,

    /// <summary>The anchors that were heard pin the position down only loosely.</summary>
    PoorGeometry,
}
