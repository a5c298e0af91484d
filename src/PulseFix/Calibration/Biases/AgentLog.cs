using PulseFix.Positioning.Tracking;

namespace PulseFix.Calibration.Biases;

/// <summary>One agent's rows as its tracker got them, and the fixes that they gave without a calibration.</summary>
internal sealed class AgentLog(string id)
{
    public string Id => id;

    /// <summary>Each with its time on the clock of the fixes.</summary>
    public List<(Measurement Row, double Seconds)> Rows { get; } = [];

    public List<Fix> Fixes { get; } = [];

    /// <summary>The positions of its fixes that are ok.</summary>
    public TruePosition[] OwnTrack => field ??=
        [.. Fixes.Where(fix => fix.Status == FixStatus.Ok).Select(fix => new TruePosition(fix.TimeSeconds, id, fix.Position!.Value))];
}
