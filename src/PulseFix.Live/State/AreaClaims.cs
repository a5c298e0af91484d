using System.Collections.Concurrent;

namespace PulseFix.Live.State;

/// <summary>
/// Which agents a server answers for, where several share a site. Servers do not talk to one another: each claims the agents that it finds
/// in its own area, and says nothing of the others, whom it hears only from the edge of its anchors.
/// </summary>
internal sealed class AreaClaims(Space area)
{
    /// <summary>Two servers' fixes of one agent differ by centimetres. Each passes its border by this much, so one always speaks.</summary>
    private const double BorderMetres = 0.5;

    /// <summary>A vaguer fix, as from far outside the anchors, cannot tell in whose area an agent is.</summary>
    private const double VaguestClaimMetres = 5;

    /// <summary>A lost agent is reported for this long, and no longer, since another server may find it.</summary>
    private const double WithdrawalSeconds = 2;

    /// <summary>The claimed agents, each with the time at which it lost its position, if it has.</summary>
    private readonly ConcurrentDictionary<string, double?> lostAt = new(StringComparer.Ordinal);

    /// <summary>Any thread may ask.</summary>
    public bool Holds(string agent) => lostAt.ContainsKey(agent);

    /// <summary>Takes an agent's next fix, and says whether it is this server's to give.</summary>
    public bool Take(in Fix fix)
    {
        bool wasHeld = lostAt.TryGetValue(fix.Agent, out double? since);
        since = fix.Position is null ? since ?? fix.TimeSeconds : null;
        bool isHeld = fix.Position is { } position
            ? area.DistanceTo(position) <= BorderMetres && (wasHeld || fix.Radius95Metres <= VaguestClaimMetres)
            : wasHeld && fix.TimeSeconds - since < WithdrawalSeconds;
        if (isHeld)
        {
            lostAt[fix.Agent] = since;
        }
        else if (wasHeld)
        {
            lostAt.TryRemove(fix.Agent, out _);
        }

        return isHeld;
    }
}
