namespace PulseFix.Clocks;

/// <summary>
/// Keeps each anchor's clock in one <see cref="Neighbourhood"/> as a member, and as a <see cref="GuestClock"/> in every other that it
/// shares packets with. So each neighbourhood knows the clocks as far as its members' radios reach, which is about what an agent among them
/// hears. Neighbourhoods are founded, merged and split by who hears whom.
/// </summary>
/// <param name="site">The anchors and their radios.</param>
/// <param name="lastId">The ids of neighbourhoods count on from this.</param>
internal sealed class Neighbourhoods(Site site, int lastId)
{
    /// <summary>Three rounds at the slowest rate that can be tracked. An older neighbourhood has agents that rely on its time.</summary>
    private const double YoungSeconds = 3;

    private readonly Districts districts = new(site, Neighbourhood.MostMembers);
    private readonly Neighbourhood?[] homes = new Neighbourhood?[site.Anchors.Count];
    private readonly List<GuestClock>[] visits = [.. site.Anchors.Select(_ => new List<GuestClock>())];

    public int LastId { get; private set; } = lastId;

    /// <summary>The neighbourhood that has an anchor as a member, if any.</summary>
    public Neighbourhood? HomeOf(int anchor) => homes[anchor] is { } home && home.Filter.ClockOf(anchor) is not null ? home : null;

    /// <summary>The same, if it tracks the counter that made this stamp.</summary>
    public Neighbourhood? HomeOf(in Stamp stamp) => homes[stamp.Anchor] is { } home && home.Filter.Knows(stamp) ? home : null;

    /// <summary>An anchor's clock in other neighbourhoods. Some may have lapsed.</summary>
    public List<GuestClock> VisitsOf(int anchor) => visits[anchor];

    public GuestClock? GuestIn(Neighbourhood host, in Stamp stamp)
    {
        foreach (var guest in visits[stamp.Anchor])
        {
            if (guest.Host == host)
            {
                return guest.Follows(stamp.Epoch) ? guest : null;
            }
        }

        return null;
    }

    /// <summary>How far a clock was ahead of a neighbourhood's time at its stamp; null if it is unknown there, or in doubt.</summary>
    public (double Metres, double Variance)? OffsetIn(Neighbourhood place, in Stamp stamp)
    {
        if (place == HomeOf(stamp))
        {
            return place.Filter.ClockOf(stamp.Anchor)!.IsTrusted ? place.Filter.OffsetAt(stamp) : null;
        }

        return GuestIn(place, stamp) is { Clock.IsTrusted: true } guest ? guest.OffsetAt(stamp) : null;
    }

    /// <summary>The ramp of the second clock less that of the first; 0 where it is unknown.</summary>
    public double RampBetween(in Stamp first, in Stamp second) =>
        HomeOf(first) is { } home
            ? (GuestIn(home, second)?.Ramp ?? home.Filter.Ramp(second.Anchor)) - home.Filter.Ramp(first.Anchor)
            : 0;

    /// <summary>Brings a clock's neighbourhood up to its stamp, and founds one if it has none.</summary>
    public Neighbourhood Settle(in Stamp stamp) => Advanced(stamp) ?? Found(stamp);

    /// <summary>
    /// The same for two clocks, of which the second was so far ahead. Those of one district are brought together if they can be.
    /// </summary>
    public (Neighbourhood First, Neighbourhood Second) Settle(in Stamp first, in Stamp second, double aheadMetres)
    {
        if (districts.Of(first.Anchor) != districts.Of(second.Anchor))
        {
            return (Settle(first), Settle(second));
        }

        Advanced(first);
        Advanced(second);
        var (one, other) = (HomeOf(first), HomeOf(second));
        if (one is not null && other is not null && (one == other || (IsEstablished(one) && IsEstablished(other))))
        {
            return (one, other);
        }

        if (Standing(one) >= Standing(other))
        {
            one ??= Found(first);
            other?.Filter.DropAll();
            Join(one, second, one.Filter.OffsetAt(first).Metres + aheadMetres);
            return (one, one);
        }

        one?.Filter.DropAll();
        Join(other!, first, other!.Filter.OffsetAt(second).Metres - aheadMetres);
        return (other, other);
    }

    /// <summary>Starts to follow a clock as a guest, in place of any that has lapsed.</summary>
    public GuestClock Invite(Neighbourhood host, in Stamp stamp, double offsetMetres)
    {
        visits[stamp.Anchor].RemoveAll(guest => guest.Host == host || !guest.IsLive);
        var guest = new GuestClock(host, stamp, offsetMetres, site.Radio);
        visits[stamp.Anchor].Add(guest);
        return guest;
    }

    /// <summary>
    /// Notes that two members have agreed. If theirs proves to be a part that the others no longer hear, it goes its own way.
    /// </summary>
    public void NoteAgreement(Neighbourhood home, int first, int second)
    {
        int part = home.Cohesion.Note(districts.Slot(first), districts.Slot(second), home.Now / site.Radio.TickRateHz);
        if (part != 0)
        {
            var split = new Neighbourhood(++LastId, home.Filter.SplitOff(part), home.FoundedAt);
            split.Filter.Members.ForEach(member => homes[member.Anchor] = split);
        }
    }

    private Neighbourhood? Advanced(in Stamp stamp)
    {
        HomeOf(stamp)?.Filter.AdvanceTo(stamp);
        return HomeOf(stamp);
    }

    private bool IsEstablished(Neighbourhood home) => home.Count > 1 && (home.Now - home.FoundedAt) / site.Radio.TickRateHz > YoungSeconds;

    /// <summary>
    /// Of two neighbourhoods that merge, the one of lower standing ends, and its members join the other as they are heard.
    /// </summary>
    private int Standing(Neighbourhood? home) => home is null ? 0 : IsEstablished(home) ? int.MaxValue : home.Count;

    private Neighbourhood Found(in Stamp stamp)
    {
        var home = new Neighbourhood(++LastId, new(districts, site.Radio), stamp.Ticks);
        Join(home, stamp, 0);
        return home;
    }

    private void Join(Neighbourhood home, in Stamp stamp, double offsetMetres)
    {
        int anchor = stamp.Anchor;
        homes[anchor]?.Filter.Drop(anchor);
        visits[anchor].RemoveAll(guest => guest.Host == home);
        homes[anchor] = home;
        home.Filter.Join(stamp, offsetMetres);
    }
}
