namespace PulseFix.Reports.Charts;

/// <summary>How a series is drawn.</summary>
internal enum SeriesStyle
{
    Line,
    Dashed,
    Dotted,
    Markers,
    HollowMarkers,
    LineAndMarkers,
    DashedAndHollowMarkers,

    /// <summary>Small dots, for many points.</summary>
    Dots,

    /// <summary>For many points that must stand out.</summary>
    LargeDots,

    /// <summary>Hollow triangles that point down: the true value lies somewhere below.</summary>
    UpperBounds,
}
