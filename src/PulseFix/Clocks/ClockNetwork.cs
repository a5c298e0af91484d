using System.Runtime.InteropServices;

namespace PulseFix.Clocks;

/// <summary>
/// Ties free-running anchors together from the packets that they overhear. With a TX stamp, each listener is compared with the sender
/// across their link. Without one, listeners are compared with each other, across the difference of their distances on the map. Two members
/// of one <see cref="Neighbourhood"/> correct its filter. Any other two each correct the other's clock as a guest of their own.
/// </summary>
/// <param name="site">The anchors and their radios.</param>
/// <param name="lastTimeBase">The last time base that agents have seen, if this network replaces another.</param>
internal sealed class ClockNetwork(Site site, int lastTimeBase = 0)
{
    /// <summary>A stamp loses weight beyond so many σ, sooner if it is late as reflections are, and is rejected beyond the last.</summary>
    public const double EarlySigmas = 3;
    private const double LateSigmas = 2;
    private const double GateSigmas = 8;

    private const int MostListeners = 64;

    private readonly List<Neighbourhood?> visited = [];

    public Neighbourhoods Clocks { get; } = new(site, lastTimeBase);

    public LinkTable Links { get; } = new(site);

    /// <summary>Whether any anchor has ever been heard by another.</summary>
    public bool IsTied { get; private set; }

    /// <summary>Takes an anchor's confirmed stamp of another's packet.</summary>
    public void Overhear(Packet packet, in Stamp heard)
    {
        if (packet.Overheard.Count == MostListeners)
        {
            return;
        }

        packet.Overheard.Add(heard);
        var link = Links[packet.Sender, heard.Anchor];
        if (packet.Departure is { } departure)
        {
            link.Add(departure, heard, Clocks.RampBetween(departure, heard), site.Radio);
            Links.Delays.FitIfDue(link, packet.Time);
            Compare(packet, departure, null, heard, link);
        }
        else if (packet.Overheard.Count > 1)
        {
            CompareWithListeners(packet, heard, link);
        }
        else if (packet.RawTxTicks is null)
        {
            // One listener is enough to date packets by: its own counter is then its neighbourhood's time.
            Clocks.Settle(heard);
            IsTied = true;
        }
    }

    /// <summary>Compares a stamp with one earlier stamp from each neighbourhood.</summary>
    private void CompareWithListeners(Packet packet, in Stamp heard, Link link)
    {
        var earlier = CollectionsMarshal.AsSpan(packet.Overheard)[..^1];
        visited.Clear();
        for (int i = earlier.Length - 1; i >= 0; i--)
        {
            if (!visited.Contains(Clocks.HomeOf(earlier[i])))
            {
                ref readonly var other = ref earlier[Steadiest(packet, earlier[..(i + 1)])];
                Compare(packet, other, Links[packet.Sender, other.Anchor], heard, link);
                visited.Add(Clocks.HomeOf(other));
            }
        }
    }

    /// <summary>
    /// Of the stamps from the last one's neighbourhood, that over the quietest link; of equals, the latest, so that no listener's noise
    /// enters every comparison.
    /// </summary>
    private int Steadiest(Packet packet, ReadOnlySpan<Stamp> stamps)
    {
        int best = stamps.Length - 1;
        var home = Clocks.HomeOf(stamps[best]);
        for (int i = 0; i < stamps.Length; i++)
        {
            bool isQuieter = 2 * Links[packet.Sender, stamps[i].Anchor].Variance < Links[packet.Sender, stamps[best].Anchor].Variance;
            best = isQuieter && Clocks.HomeOf(stamps[i]) == home ? i : best;
        }

        return best;
    }

    /// <summary>Corrects two clocks from their stamps of one packet. The first has no link if it is the sender's.</summary>
    private void Compare(Packet packet, in Stamp first, Link? firstLink, in Stamp second, Link link)
    {
        if (first.Epoch != first.Counter.Epoch)
        {
            return;
        }

        var there = firstLink is null ? default : Links.Flight(firstLink);
        var here = Links.Flight(link);
        double metres = ((second.Ticks - first.Ticks) * site.Radio.MetresPerTick) - (here.Metres - there.Metres);
        var lead = new Lead(metres, there.Variance + (here.Variance / second.Confidence), firstLink is null ? LateSigmas : EarlySigmas);
        var (one, other) = Clocks.Settle(first, second, metres);
        var outcome = one == other
            ? CorrectMembers(one, first, second, lead, packet.Time)
            : CorrectGuest(one, first, second, lead, 1, packet.Time);
        if (one != other)
        {
            var reverse = CorrectGuest(other, second, first, lead, -1, packet.Time);
            outcome ??= reverse;
        }

        if (outcome is not { } innovation)
        {
            return;
        }

        Learn(firstLink, link, innovation);
        packet.Rejections += innovation.IsAccepted ? 0 : 1;
        packet.IsCredible |= innovation.IsAccepted;
        IsTied |= innovation.IsAccepted;
    }

    private Innovation CorrectMembers(Neighbourhood home, in Stamp first, in Stamp second, in Lead lead, long time)
    {
        var (expected, spread) = home.Filter.Expect(first, second);
        var innovation = new Innovation(lead.Metres - expected, spread, spread + lead.Variance);
        if (innovation.IsAccepted)
        {
            home.Filter.Correct(first.Anchor, second.Anchor, innovation.Metres, innovation.Inflated(lead));
            Clocks.NoteAgreement(home, first.Anchor, second.Anchor);
        }
        else
        {
            home.Filter.Reject(first.Anchor, time);
            home.Filter.Reject(second.Anchor, time);
        }

        return innovation;
    }

    /// <summary>
    /// Null if the member is in doubt. <paramref name="sign"/> is 1 if the lead is the visitor's, and -1 if it is the member's.
    /// </summary>
    private Innovation? CorrectGuest(Neighbourhood host, in Stamp member, in Stamp visitor, in Lead lead, int sign, long time)
    {
        if (Clocks.OffsetIn(host, member) is not var (own, ownVariance))
        {
            return null;
        }

        double measured = own + (sign * lead.Metres);
        var guest = Clocks.GuestIn(host, visitor) ?? Clocks.Invite(host, visitor, measured);
        var (expected, spread) = guest.Expect(visitor);
        var innovation = new Innovation(sign * (measured - expected), spread + ownVariance, spread + ownVariance + lead.Variance);
        if (innovation.IsAccepted)
        {
            guest.Correct(sign * innovation.Metres, innovation.Inflated(lead));
        }
        else if (guest.Clock.Reject(time))
        {
            Clocks.VisitsOf(visitor.Anchor).Remove(guest);
        }

        return innovation;
    }

    private static void Learn(Link? firstLink, Link link, in Innovation innovation)
    {
        link.LearnNoise(innovation.Metres, innovation.Variance);
        firstLink?.LearnNoise(innovation.Metres, innovation.Variance);
        if (firstLink is not null && 2 * innovation.ClocksVariance < innovation.Variance)
        {
            Link.Reconcile(firstLink, link, innovation.Metres / Math.Max(1, innovation.Sigmas / EarlySigmas));
        }
    }

    /// <summary>
    /// How far one packet shows the second clock ahead of the first, and beyond how many σ too much of that loses weight.
    /// </summary>
    private readonly record struct Lead(double Metres, double Variance, double LateSigmas);

    /// <summary>A lead less the one that was expected, with the variance that the clocks give it, and its whole variance.</summary>
    private readonly record struct Innovation(double Metres, double ClocksVariance, double Variance)
    {
        public double Sigmas { get; } = Math.Abs(Metres) / Math.Sqrt(Variance);

        public bool IsAccepted => Sigmas < GateSigmas;

        /// <summary>The variance that it is given in an update.</summary>
        public double Inflated(in Lead lead)
        {
            double excess = Math.Max(1, Sigmas / (Metres > 0 ? lead.LateSigmas : EarlySigmas));
            return Variance * excess * excess;
        }
    }
}
