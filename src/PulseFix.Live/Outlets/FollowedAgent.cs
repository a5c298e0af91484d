namespace PulseFix.Live.Outlets;

/// <summary>
/// The one agent that MAVLink, NMEA and TUM carry: the one that the user chose, or else the first with a fix. It never changes.
/// </summary>
internal sealed class FollowedAgent(string? chosen, Action<Notice> warn)
{
    /// <summary>If only others have had fixes for this long, the chosen id is probably misspelt.</summary>
    private const double PatienceSeconds = 5;

    private readonly bool isChosen = chosen is not null;
    private string? id = chosen;
    private double? firstSeconds;
    private bool isSeen, hasWarned;

    /// <summary>Passes on that agent's fixes only.</summary>
    public Action<Fix> Filter(Action<Fix> next) => fix =>
    {
        id ??= fix.Agent;
        firstSeconds ??= fix.TimeSeconds;
        if (fix.Agent == id)
        {
            isSeen = true;
            next(fix);
        }
        else if (!hasWarned && Doubt(fix) is { } doubt)
        {
            hasWarned = true;
            warn(new("followed_agent", doubt));
        }
    };

    private string? Doubt(in Fix other)
    {
        if (!isChosen)
        {
            return $"MAVLink, NMEA and TUM carry only '{id}', which came first, and not '{other.Agent}'; choose with --follow";
        }

        bool isOverdue = !isSeen && other.TimeSeconds - firstSeconds > PatienceSeconds;
        return isOverdue ? $"MAVLink, NMEA and TUM carry nothing yet: --follow asks for '{id}', and only others are heard" : null;
    }
}
