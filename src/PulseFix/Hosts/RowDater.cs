namespace PulseFix.Hosts;

/// <summary>What the time of a row rests on, from the weakest to the strongest.</summary>
internal enum Evidence
{
    /// <summary>Its stamp fits nothing, so its time is its host's, or else that of the rows around.</summary>
    None,

    /// <summary>Its counter, which puts it among the newest rows.</summary>
    Counter,

    /// <summary>Its host, since rows of its kind have no counter.</summary>
    Host,

    /// <summary>Its counter and its host agree.</summary>
    CounterAndHost,

    /// <summary>Its counter agrees with that of another listener of the same packet.</summary>
    TwoCounters,
}

/// <summary>
/// Says when a row happened, in its listener's own time. All listeners hear a packet within a microsecond, so shared packets tie their
/// counters together, whatever their hosts say and however late the rows come. A host's time only helps to pick a counter's wrap.
/// </summary>
internal sealed class RowDater(RadioSettings radio, Roster roster)
{
    /// <summary>A counter that is contradicted this often in a row has restarted.</summary>
    private const int DoubtsForRestart = 4;

    /// <summary>
    /// The time between two packets of four anchors at the slowest rate. No group leads the others by more on one's word.
    /// </summary>
    private const double LeadSeconds = 0.25;

    /// <summary>Wild stamps fit this many more times than they misfit once in 65,000 runs.</summary>
    private const int MostMisfits = 8;

    /// <summary>Each anchor is heard about once a second or more, so a longer step needs a second witness.</summary>
    private const double LongestStepSeconds = 2;

    /// <summary>A counter that none has borne out for this long may have jumped unseen, and must meet its group anew.</summary>
    private const double AloneSeconds = 5;

    /// <summary>A new packet is sought from an eighth of a wrap before the newest to seven eighths after.</summary>
    private const double AheadWraps = 3 / 8.0;

    /// <summary>A lost packet or two put a row this many wraps of a short counter from where it was expected.</summary>
    private const double JumpWraps = 2.5;

    /// <summary>Dates a row that has no counter.</summary>
    public double Date(Listener listener, double hostSeconds)
    {
        listener.HasHost = true;
        double seconds = hostSeconds - listener.Host.Offset;
        if (!listener.IsTied)
        {
            Follow(listener, seconds);
        }

        return seconds;
    }

    public (double OwnSeconds, Evidence Evidence) Date(Listener listener, in Reception row)
    {
        // A stamp that is logged again is no late row, and tells nothing.
        if (listener.Repeats(row.RxTicks))
        {
            return (ByHost(listener, row), Evidence.None);
        }

        var packets = roster.PacketsOf(row.TxId);
        int bits = listener.Width(row, radio.CounterBits);
        var witness = packets?.Find(row, listener, bits) is { } known && known.Listener != listener ? known : (Sighting?)null;
        listener.HasHost |= row.TimeSeconds is not null;
        if (!listener.IsTied)
        {
            return Accept(listener, row, bits, Start(listener, row, packets, listener.Host.IsMeasured ? null : witness), Evidence.Counter);
        }

        bool isDisputed = false;
        if (witness is { Listener: var other } shared && other.Group == listener.Group)
        {
            double sharedSeconds = shared.SecondsOf(listener);
            if (listener.Shows(row.RxTicks, bits, sharedSeconds))
            {
                listener.Confirm(other);
                listener.Misfits = 0;
                return Accept(listener, row, bits, sharedSeconds, Evidence.TwoCounters);
            }

            isDisputed = true;
            Doubt(other);
        }

        var (seconds, evidence) = ReadAlone(listener, row, bits, packets);
        if (evidence == Evidence.None || (evidence == Evidence.Counter && LeavesSite(listener, seconds)))
        {
            listener.Misfits = Math.Min(listener.Misfits + 1, MostMisfits);
            Doubt(listener);
            return (ByHost(listener, row), Evidence.None);
        }

        // One wild stamp in five fits by chance, so a counter that has given some must fit as many before it dates a row alone.
        if (listener.Misfits > 0 && row.TimeSeconds is not null)
        {
            listener.Misfits--;
            return (ByHost(listener, row), Evidence.None);
        }

        if (seconds - listener.ConfirmedSeconds > AloneSeconds)
        {
            listener.Group.Release(listener);
        }

        if (witness is null)
        {
            packets?.Add(row, new(listener, seconds));
        }
        else if (witness is { } met && !isDisputed)
        {
            Meet(listener, seconds, met);
        }

        var dated = Accept(listener, row, bits, seconds, evidence);
        listener.Doubts = isDisputed ? listener.Doubts : 0;
        if (isDisputed)
        {
            Doubt(listener);
        }

        return dated;
    }

    private static double Newest(Listener listener) => listener.Group.NewestSeconds - listener.Shift;

    /// <summary>Whether a reading would take its group ahead of another that runs on, as that of a restarted counter may.</summary>
    private bool LeavesSite(Listener listener, double seconds) =>
        listener.Group != roster.Reference!.Group && listener.Host.IsMeasured
        && seconds + listener.Shift - Math.Max(listener.Group.NewestSeconds, roster.Reference.Group.NewestSeconds) > LeadSeconds;

    private static bool IsShort(double wrapSeconds) => wrapSeconds < Lateness.MostSeconds + LongestStepSeconds;

    private static double ByHost(Listener listener, in Reception row) => row.TimeSeconds - listener.Host.Offset ?? Newest(listener);

    /// <summary>A restarted counter leaves its group, and joins it again as a new one does.</summary>
    private static void Doubt(Listener listener)
    {
        if (++listener.Doubts == DoubtsForRestart)
        {
            listener.Doubts = 0;
            listener.IsTied = false;
            listener.Group.Release(listener);
        }
    }

    /// <summary>Two groups become one when two packets in a row put the same time between them, which no wild stamp does.</summary>
    private static void Meet(Listener listener, double seconds, Sighting witness)
    {
        var (other, otherSeconds, earlierSeconds) = listener.Meeting;
        listener.Meeting = (witness.Listener, witness.OwnSeconds, seconds);
        if (other?.Group == witness.Listener.Group && seconds != earlierSeconds
            && Listener.AreOneInstant(witness.Seconds - (otherSeconds + other.Shift), seconds - earlierSeconds, seconds - earlierSeconds))
        {
            listener.Group.Join(other.Group, witness.Seconds - (seconds + listener.Shift));
            listener.Confirm(witness.Listener);
        }
    }

    /// <summary>Reads the counter within the time that the host allows, or failing that, where the packet is expected.</summary>
    private static (double Seconds, Evidence Evidence) ReadAlone(Listener listener, in Reception row, int bits, RecentPackets? packets)
    {
        double wrapSeconds = listener.WrapSeconds(bits), expected = Expected(listener, wrapSeconds, packets);
        if (row.TimeSeconds is { } hostSeconds)
        {
            var (from, to) = listener.Host.Window(hostSeconds);
            double guess = listener.Host.TellsWrap(wrapSeconds) ? hostSeconds - listener.Host.RecentOffset : Math.Clamp(expected, from, to);
            double allowed = listener.Read(row.RxTicks, bits, guess);
            if (allowed >= from && allowed <= to)
            {
                // A short counter fits too many times to bear out a jump.
                bool isJump = allowed > Math.Max(expected, Newest(listener)) + (JumpWraps * wrapSeconds)
                    || allowed < Newest(listener) - listener.Delay.Seconds - (JumpWraps * wrapSeconds);
                return (allowed, isJump && listener.Host.IsMeasured && IsShort(wrapSeconds) ? Evidence.None : Evidence.CounterAndHost);
            }
        }

        double seconds = listener.Read(row.RxTicks, bits, expected), lead = seconds - Newest(listener);
        return (seconds, lead is >= -Lateness.MostSeconds and <= LongestStepSeconds ? Evidence.Counter : Evidence.None);
    }

    /// <summary>
    /// A new packet follows the newest. A counter that wraps within a row's delay needs a closer guess, from its last packet.
    /// </summary>
    private static double Expected(Listener listener, double wrapSeconds, RecentPackets? packets)
    {
        double newest = Newest(listener);
        if (!IsShort(wrapSeconds))
        {
            return newest + (AheadWraps * wrapSeconds);
        }

        double last = Math.Max(listener.TiedSeconds, newest - Lateness.MostSeconds);
        return packets?.NextDue(listener, last - (AheadWraps * wrapSeconds)) ?? last + (AheadWraps * wrapSeconds);
    }

    /// <summary>Ties a counter to its first packet's time, or else to its host's.</summary>
    private double Start(Listener listener, in Reception row, RecentPackets? packets, Sighting? witness)
    {
        double siteSeconds = roster.Reference!.Group.NewestSeconds;
        double seconds = witness?.Seconds - listener.Shift ?? row.TimeSeconds - listener.Host.Offset
            ?? (double.IsFinite(siteSeconds) ? siteSeconds - listener.Shift : 0);
        listener.Group.Release(listener);
        listener.Host.Restart();
        listener.ConfirmedSeconds = seconds;
        listener.Group.NewestSeconds = seconds + listener.Shift;
        if (witness is { } shared)
        {
            shared.Listener.Group.Add(listener);
        }
        else
        {
            packets?.Add(row, new(listener, seconds));
        }

        return seconds;
    }

    private (double Seconds, Evidence Evidence) Accept(Listener listener, in Reception row, int bits, double seconds, Evidence evidence)
    {
        listener.Tie(row.RxTicks, bits, seconds);
        if (evidence > Evidence.Counter)
        {
            Advance(listener, seconds);
        }
        else if (listener.Group.Members.Count == 1)
        {
            Follow(listener, seconds);
        }

        if (row.TimeSeconds is { } hostSeconds)
        {
            listener.Host.Add(hostSeconds, seconds, Math.Max(Newest(listener), seconds));
        }

        return (seconds, evidence);
    }

    /// <summary>A listener with no other to check it cannot tell a wild time from a step, so its newest row is simply its last.</summary>
    private void Follow(Listener listener, double ownSeconds)
    {
        listener.Group.NewestSeconds = double.NegativeInfinity;
        Advance(listener, ownSeconds);
    }

    private void Advance(Listener listener, double ownSeconds)
    {
        var group = listener.Group;
        if (ownSeconds + listener.Shift > group.NewestSeconds)
        {
            group.NewestSeconds = ownSeconds + listener.Shift;
            group.LeadSeconds = group.NewestSeconds - roster.Reference!.Group.NewestSeconds;
        }
    }
}
