namespace PulseFix.Hosts;

/// <summary>
/// How one listener's <c>time_s</c> stands to its counter. With c the counter in seconds, a row's time is h = c + offset + e. A queue only
/// ever makes e positive, so the offset is the lower envelope of h − c, as in NTP's clock filter (RFC 5905). Times that are cut to whole
/// seconds or tenths only ever make e negative, and then it is the upper one. The envelopes cover the last seconds, so they follow drift.
/// </summary>
internal sealed class HostTimes
{
    /// <summary>A host's times serve as they are while they are this near the counters': 5 cm of a walk.</summary>
    public const double HarmlessSeconds = 0.05;

    /// <summary>Long enough for a few rows to have met no queue, and short enough for a step to show within seconds.</summary>
    private const double SpanSeconds = 0.5;
    private const int Spans = 8;

    /// <summary>Times that have the millisecond, and a counter that is 100 ppm off for some seconds, agree this well.</summary>
    private const double FitSeconds = 0.004;

    /// <summary>Until this many rows have shown the host's jitter, it is taken to be half of a 32-bit counter's wrap.</summary>
    private const int RowsForJitter = 16;
    private const double AssumedJitterSeconds = 0.034;

    /// <summary>A row that is this far outside the envelopes is believed only as the third in a row.</summary>
    private const double StraySeconds = 0.05;
    private const int StraysForChange = 3;

    private const int AveragedRows = 256;
    private const int RowsForScatter = 64;

    /// <summary>The mean distance of even jitter from its middle is a quarter of its width.</summary>
    private const double WidthForScatter = 4;

    /// <summary>
    /// Over such a window, late rows and whole seconds change the pace by less than this factor. The nearest wrong unit gives 16.
    /// </summary>
    private const double PaceFactor = 4;
    private const int MostPaceCredit = 2;

    private readonly double[] lows = new double[Spans], highs = new double[Spans], leads = new double[Spans];
    private int spans, rows, strays;
    private double spanStart, low, high, lead;
    private double lastSeconds = double.NaN, changedAt, leastStep = double.PositiveInfinity;
    private bool isDecimal = true;
    private (double Host, double Counter) paceMark = (double.NaN, 0);

    /// <summary>The time of a row less its counter's, free of queues and rounding; 0 until there is a row.</summary>
    public double Offset => StepSeconds > 0 ? high : low;

    /// <summary>The same if rows are stamped as they arrive: the least that a row's time has led the newest packet by.</summary>
    public double OffsetOnArrival => lead;

    /// <summary>The mean over the last rows, with their queues and rounding.</summary>
    public double MeanOffset { get; private set; }

    /// <summary>The same over so few rows that a drift does not show.</summary>
    public double RecentOffset { get; private set; }

    /// <summary>The mean distance of the rows from that.</summary>
    public double ScatterSeconds { get; private set; }

    /// <summary>The distance between the envelopes.</summary>
    public double JitterSeconds => high - low;

    /// <summary>The step that the times are cut to; 0 if they are fine.</summary>
    public double StepSeconds { get; private set; }

    /// <summary>Whether that step matters. It does not if packets come in step with it.</summary>
    public bool IsCoarse => IsMeasured && Math.Min(StepSeconds, JitterSeconds) > HarmlessSeconds;

    public bool IsMeasured => rows >= RowsForJitter;

    /// <summary>Whether there have been rows, and all have had the same time.</summary>
    public bool StandsStill => rows > 1 && double.IsInfinity(leastStep);

    /// <summary>Positive while host and counter keep pace. Negative if one of them is in the wrong unit, or is stuck.</summary>
    public int PaceCredit { get; private set; }

    /// <summary>The earliest and the latest that the counter can have shown, for a row with this time.</summary>
    public (double From, double To) Window(double hostSeconds)
    {
        bool isUnknown = !IsMeasured && hostSeconds != lastSeconds;
        double slack = FitSeconds + (isUnknown ? AssumedJitterSeconds : 0) + (StepSeconds > 0 ? 0 : JitterSeconds / 2);
        return (hostSeconds - high - slack, hostSeconds - Math.Min(low, high - StepSeconds) + slack);
    }

    /// <summary>Whether the times are steady enough to tell which wrap of a counter a stamp is from.</summary>
    public bool TellsWrap(double wrapSeconds) => Math.Max(WidthForScatter * ScatterSeconds, StepSeconds) < wrapSeconds && !StandsStill;

    /// <summary>Learns from a row.</summary>
    /// <param name="hostSeconds">Its time.</param>
    /// <param name="counterSeconds">What the counter showed.</param>
    /// <param name="newestSeconds">What the counter showed for the newest packet that any listener has reported.</param>
    public void Add(double hostSeconds, double counterSeconds, double newestSeconds)
    {
        WatchPace(hostSeconds, counterSeconds);
        if (hostSeconds != lastSeconds)
        {
            WatchStep(hostSeconds);
            changedAt = counterSeconds;
        }

        // Of times that are cut to minutes, only the rows just after a change say anything.
        double offset = hostSeconds - counterSeconds;
        if (counterSeconds - changedAt > Lateness.MostSeconds || !Believes(offset))
        {
            return;
        }

        if (spans == 0 || Math.Abs(counterSeconds - spanStart) > SpanSeconds)
        {
            OpenSpan(counterSeconds);
        }

        int span = (spans - 1) % Spans;
        if (offset < lows[span] || offset > highs[span] || hostSeconds - newestSeconds < leads[span])
        {
            lows[span] = Math.Min(lows[span], offset);
            highs[span] = Math.Max(highs[span], offset);
            leads[span] = Math.Min(leads[span], hostSeconds - newestSeconds);
            UpdateEnvelopes();
        }

        rows = Math.Min(rows + 1, AveragedRows);
        MeanOffset += (offset - MeanOffset) / rows;
        double distance = rows == 1 ? 0 : Math.Abs(offset - RecentOffset);
        ScatterSeconds += (distance - ScatterSeconds) / Math.Min(rows, RowsForScatter);
        RecentOffset += (offset - RecentOffset) / Math.Min(rows, RowsForJitter);
    }

    /// <summary>Forgets the offset, for when the host's clock or the counter has jumped.</summary>
    public void Restart()
    {
        spans = 0;
        rows = 0;
    }

    /// <summary>A wild time is passed over. A run of them is a step of the host's clock, or a longer queue than was known.</summary>
    private bool Believes(double offset)
    {
        double outside = spans == 0 ? 0 : Math.Max(low - offset, offset - high);
        strays = outside > StraySeconds + JitterSeconds + Math.Min(StepSeconds, 1) ? strays + 1 : 0;
        if (strays == StraysForChange)
        {
            strays = 0;
            if (outside > Lateness.MostSeconds)
            {
                Restart();
            }
        }

        return strays == 0;
    }

    private void OpenSpan(double counterSeconds)
    {
        int span = spans % Spans;
        spans = spans < 2 * Spans ? spans + 1 : Spans + 1;
        spanStart = counterSeconds;
        lows[span] = double.PositiveInfinity;
        highs[span] = double.NegativeInfinity;
        leads[span] = double.PositiveInfinity;
    }

    private void UpdateEnvelopes()
    {
        low = double.PositiveInfinity;
        high = double.NegativeInfinity;
        lead = double.PositiveInfinity;
        for (int span = Math.Min(spans, Spans) - 1; span >= 0; span--)
        {
            low = double.MinNative(low, lows[span]);
            high = double.MaxNative(high, highs[span]);
            lead = double.MinNative(lead, leads[span]);
        }
    }

    /// <summary>
    /// Times are cut if they move by a second or more, or by a round tenth or hundredth. Batches come at other intervals.
    /// </summary>
    private void WatchStep(double hostSeconds)
    {
        const double Rounding = 1e-4;
        double step = Math.Abs(hostSeconds - lastSeconds);
        lastSeconds = hostSeconds;
        isDecimal = isDecimal && Math.Abs(Math.IEEERemainder(hostSeconds, 0.01)) < Rounding;
        leastStep = step < leastStep ? step : leastStep;
        bool isRound = isDecimal && (Math.Abs(leastStep - 0.1) < Rounding || Math.Abs(leastStep - 0.01) < Rounding);
        StepSeconds = isRound || leastStep is > 1 - Rounding and < double.PositiveInfinity ? leastStep : 0;
    }

    private void WatchPace(double hostSeconds, double counterSeconds)
    {
        double byHost = hostSeconds - paceMark.Host, byCounter = counterSeconds - paceMark.Counter;
        if (Math.Abs(byHost) < Lateness.ProofSeconds && Math.Abs(byCounter) < Lateness.ProofSeconds)
        {
            return;
        }

        if (!double.IsNaN(byHost))
        {
            bool keepsPace = byHost == 0 || (byHost < PaceFactor * byCounter && byCounter < PaceFactor * byHost);
            PaceCredit = Math.Clamp(PaceCredit + (keepsPace ? 1 : -1), -MostPaceCredit, MostPaceCredit);
        }

        paceMark = (hostSeconds, counterSeconds);
    }
}
