namespace PulseFix.Hosts;

/// <summary>
/// A radio whose rows a host reports. Its own time is its counter, unwrapped and in seconds; for rows without a counter it is the host's
/// time. Own time plus <see cref="Shift"/> is the time on the clock of the fixes.
/// </summary>
internal sealed class Listener
{
    /// <summary>Two crystals at the ends of a ±100 ppm tolerance.</summary>
    private const double MostRelativeDrift = 200e-6;

    /// <summary>Far more than any flight time, and less than a host's clock resolves.</summary>
    private const double SameInstantSeconds = 0.5e-3;

    /// <summary>One stamp beyond 32 bits may be wild.</summary>
    private const int WideStampsForProof = 2;

    /// <summary>A logger that holds its values repeats one stamp for each sender in reach.</summary>
    private const int StampsKept = 32;

    private readonly double tickSeconds;
    private readonly long[] stamps = new long[StampsKept];
    private long tiedTicks;
    private int tiedBits, wideStamps, nextStamp;
    private Listener peer;
    private Lateness delay;
    private EvenPace pace;

    public Listener(string id, bool isAgent, RadioSettings radio)
    {
        Id = id;
        IsAgent = isAgent;
        tickSeconds = 1 / radio.TickRateHz;
        peer = this;
        Group = new(this);
    }

    public string Id { get; }

    public bool IsAgent { get; }

    /// <summary>The own time of its last row.</summary>
    public double LastSeconds { get; set; } = double.NegativeInfinity;

    public ListenerGroup Group { get; set; }

    public HostTimes Host { get; } = new();

    public double Shift { get; set; }

    /// <summary>How far its rows' times are ahead of the clock of the fixes.</summary>
    public double RowOffsetSeconds => Host.Offset - Shift;

    /// <summary>
    /// How far its host's clock is ahead of the others. If rows are stamped as they arrive, their delay is no part of that.
    /// </summary>
    public double HostOffsetSeconds => Host.OffsetOnArrival - Shift - Group.ArrivalLeadSeconds ?? RowOffsetSeconds;

    /// <summary>Whether its rows have had a time.</summary>
    public bool HasHost { get; set; }

    /// <summary>Whether enough of them have for its host's offset to be known.</summary>
    public bool HasOffset => HasHost && (Host.IsMeasured || tiedBits == 0);

    /// <summary>Whether its counter can be read.</summary>
    public bool IsTied { get; set; }

    /// <summary>How many times in a row its counter has been contradicted.</summary>
    public int Doubts { get; set; }

    /// <summary>How many more of its latest stamps fitted no time than fitted one. It outlasts a restart.</summary>
    public int Misfits { get; set; }

    /// <summary>The own time at which another listener last bore its counter out.</summary>
    public double ConfirmedSeconds { get; set; }

    /// <summary>The number of the last review before it was heard.</summary>
    public long HeardAt { get; set; }

    /// <summary>The last packet that it shared with another group: who else heard it, and the own times of the two.</summary>
    public (Listener? Other, double OtherSeconds, double Seconds) Meeting { get; set; }

    /// <summary>
    /// The time of its last row that was let through, on the clock of the fixes, and its shift then; null before the first.
    /// </summary>
    public (double Seconds, double Shift)? Admitted { get; set; }

    /// <summary>How long after the promptest rows its own come.</summary>
    public ref Lateness Delay => ref delay;

    /// <summary>The pace of its rows that have no counter.</summary>
    public ref EvenPace Pace => ref pace;

    /// <summary>How many of its rows came later than any is waited for.</summary>
    public long RowsTooLate { get; set; }

    /// <summary>Stands for all that it has shared packets with, even through others, since <see cref="ForgetPeers"/>.</summary>
    public Listener Root
    {
        get
        {
            var root = this;
            while (root.peer != root)
            {
                root = root.peer = root.peer.peer;
            }

            return root;
        }
    }

    /// <summary>Notes that its counter and another's agree on a packet.</summary>
    public void Confirm(Listener other)
    {
        Doubts = 0;
        other.Doubts = 0;
        ConfirmedSeconds = TiedSeconds;
        other.ConfirmedSeconds = other.TiedSeconds;
        if (peer != other.peer)
        {
            Root.peer = other.Root;
        }
    }

    public void ForgetPeers() => peer = this;

    /// <summary>Whether it has lately reported this stamp. If not, the stamp is noted.</summary>
    public bool Repeats(long ticks)
    {
        if (stamps.AsSpan().Contains(ticks))
        {
            return true;
        }

        stamps[nextStamp] = ticks;
        nextStamp = (nextStamp + 1) % StampsKept;
        return false;
    }

    /// <summary>The width to read a stamp at. Its low 32 bits are right whether or not the log has more.</summary>
    public int Width(in Reception row, int counterBits)
    {
        wideStamps += wideStamps < WideStampsForProof && row.RxTicks is < int.MinValue or > uint.MaxValue ? 1 : 0;
        bool isWide = wideStamps == WideStampsForProof || row.RxTicks is < int.MinValue or > uint.MaxValue;
        return row.RxBits ?? (isWide ? counterBits : Math.Min(counterBits, 32));
    }

    /// <summary>The own time of the last stamp that was believed.</summary>
    public double TiedSeconds { get; private set; }

    /// <summary>Whether its counter is a short one, and has been read further from its host's times than any row is late.</summary>
    public bool HasLostWraps => Group is { KeepsPace: true, Members.Count: > 1 } && WrapSeconds(tiedBits) < Lateness.MostSeconds
        && Host.JitterSeconds > Math.Max(Host.StepSeconds, Lateness.MostSeconds) + WrapSeconds(tiedBits);

    public double WrapSeconds(int bits) => (1UL << Math.Min(bits, tiedBits)) * tickSeconds;

    /// <summary>The own time nearest to <paramref name="near"/> at which the counter showed this stamp.</summary>
    public double Read(long ticks, int bits, double near)
    {
        int unused = 64 - Math.Min(bits, tiedBits);
        double seconds = TiedSeconds + ((((ticks - tiedTicks) << unused) >> unused) * tickSeconds), wrap = WrapSeconds(bits);
        return Math.Abs(near - seconds) < wrap / 2 ? seconds : seconds + (Math.Round((near - seconds) / wrap) * wrap);
    }

    /// <summary>Whether the counter can have shown this stamp at this own time.</summary>
    public bool Shows(long ticks, int bits, double seconds) => AreOneInstant(Read(ticks, bits, seconds), seconds, seconds - TiedSeconds);

    /// <summary>Whether two crystals that agreed this long ago mean the same instant by these times.</summary>
    public static bool AreOneInstant(double first, double second, double elapsedSeconds) =>
        Math.Abs(first - second) <= SameInstantSeconds + (MostRelativeDrift * Math.Abs(elapsedSeconds));

    /// <summary>Declares that the counter showed this stamp at this own time.</summary>
    public void Tie(long ticks, int bits, double seconds)
    {
        tiedTicks = ticks;
        tiedBits = bits;
        TiedSeconds = seconds;
        IsTied = true;
    }
}
