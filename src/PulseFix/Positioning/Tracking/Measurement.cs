using PulseFix.Positioning.Errors;

namespace PulseFix.Positioning.Tracking;

/// <summary>What is added to the distance to an anchor to give a measurement.</summary>
internal enum MeasurementKind
{
    /// <summary>Less the distance to a second anchor.</summary>
    Difference,

    /// <summary>Plus the offset of the agent's clock.</summary>
    Pseudorange,

    /// <summary>Nothing, but for a small offset that all of a kit's two-way ranges share.</summary>
    Range,

    /// <summary>Nothing: the clocks were calibrated at a known spot.</summary>
    StartRange,
}

/// <summary>The σ of an offset of all ranges at their mean length, and of their scale about it.</summary>
internal readonly record struct SharedError(double OffsetSigmaMetres, double ScaleSigma);

/// <summary>One row, as the tracker takes it.</summary>
/// <param name="Kind">What it measures.</param>
/// <param name="Seconds">When, on the agent's own clock.</param>
/// <param name="Anchor">The anchor.</param>
/// <param name="Metres">The value.</param>
internal readonly record struct Measurement(MeasurementKind Kind, double Seconds, int Anchor, double Metres)
{
    /// <summary>The second anchor of a difference; otherwise -1.</summary>
    public int Reference { get; init; } = -1;

    /// <summary>Names the time that a pseudorange rests on. Those on another have another offset.</summary>
    public int TimeBase { get; init; }

    /// <summary>Whether it is a pseudorange of a tag's packet. Its offset is then shared only with the rows of the same time.</summary>
    public bool IsUplink { get; init; }

    /// <summary>For a packet of a slow tag, which is a snapshot by itself: how many more rows it has. Otherwise null.</summary>
    public int? RowsToCome { get; init; }

    /// <summary>Its variance beyond the radio's own noise, which the tracker learns.</summary>
    public double Variance { get; init; }

    /// <summary>From 0 to 1, from the front end and the first path's power.</summary>
    public double Confidence { get; init; } = 1;

    /// <summary>What is uncertain of the bias that a two-way range shares with those to the other anchors.</summary>
    public SharedError Shared { get; init; }

    /// <summary>What the site's calibration has done for it.</summary>
    public CalibrationGain Gain { get; init; }

    /// <summary>The standard deviation of an error that no averaging removes: how far a calibrated clock may have walked.</summary>
    public double WalkMetres { get; init; }
}
