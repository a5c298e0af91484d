namespace PulseFix.Formats;

/// <summary>How to read positions that another system has written.</summary>
public sealed record TrackOptions
{
    /// <summary>
    /// Which of the file's columns is which, where their names are not known: <c>time_s=stamp:ms,x_m=east</c>. A minus turns an axis round,
    /// so <c>y_m=-z,z_m=y</c> reads a file that has y up. Numbers from 1 in place of the names read a table without a header.
    /// </summary>
    public string? Columns { get; init; }

    /// <summary>The rigid body or marker to read from a Motive export that has several.</summary>
    public string? Body { get; init; }

    /// <summary>
    /// Where the antenna is on the tracked body, in metres along the body's axes. It is turned by the attitude if the file has a
    /// quaternion, and added to each position.
    /// </summary>
    public Point AntennaOffset { get; init; }

    /// <summary>What messages call <see cref="Columns"/>.</summary>
    internal string ColumnsFlag { get; init; } = ColumnMap.UsualFlag;
}
