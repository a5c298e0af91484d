namespace PulseFix.Hosts;

/// <summary>
/// Keeps a feed's first rows until their clock can be chosen, since the first host to be heard may be the one that is off. A sound feed
/// with several listeners starts before its anchors' clocks could give a fix. Any other waits until all its hosts have had their say.
/// </summary>
internal sealed class FirstRows
{
    /// <summary>Three hosts that agree make a majority likely enough to start on.</summary>
    private const int Quorum = 3;

    /// <summary>More than a radio hears in the time that a start may take, for when its stamps and times tell nothing.</summary>
    private const int MostRowsEach = 4096;

    private readonly Dictionary<Listener, (double Own, double Host)> firstTimes = [];

    public List<Ticket> Rows { get; } = [];

    /// <summary>Keeps a row, and says whether there are enough.</summary>
    /// <param name="row">The row.</param>
    /// <param name="isFaulty">Whether any row has been out of order, or far from its counter.</param>
    public bool Add(in Ticket row, bool isFaulty)
    {
        Rows.Add(row);
        if (firstTimes.TryAdd(row.Listener, (row.OwnSeconds, row.HostSeconds)))
        {
            return false;
        }

        var first = firstTimes[row.Listener];
        double byCounter = row.OwnSeconds - first.Own, byHost = row.HostSeconds - first.Host;
        bool isUnsteady = row.Listener.Host is { StandsStill: true } or { JitterSeconds: > HostTimes.HarmlessSeconds }
            || Math.Abs(byHost - byCounter) > HostTimes.HarmlessSeconds;
        bool hasQuorum = row.Listener.Group.Members.Count >= Quorum || row.Evidence == Evidence.Host;
        double ifSound = JumpGuard.ShortestRunSeconds + (hasQuorum ? 0 : Lateness.AllowedSeconds);
        double needed = isFaulty || isUnsteady ? Lateness.ProofSeconds : ifSound;
        return byCounter >= needed || byHost >= Lateness.ProofSeconds
            || Rows.Count >= Math.Min((long)MostRowsEach * firstTimes.Count, ReorderBuffer.MostRows);
    }
}
