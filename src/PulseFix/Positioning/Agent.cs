using PulseFix.Clocks;
using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Monitoring;
using PulseFix.Positioning.Navigation;
using PulseFix.Positioning.Phase;
using PulseFix.Positioning.Tracking;
using PulseFix.Rows;

namespace PulseFix.Positioning;

/// <summary>The settings and the outlets that all agents share.</summary>
internal sealed record AgentSetup(Site Site, LocatorOptions Options, SiteMonitor Monitor, Action<Fix> Emit);

/// <summary>Everything that is kept for one agent. It takes the agent's rows, and gives a fix for each step of the log's clock.</summary>
internal sealed class Agent
{
    /// <summary>A packet that comes this soon after a fix's time still counts for it, so that a round is not cut in two.</summary>
    private const double SameTimeSeconds = 0.01;

    private readonly string id;
    private readonly Site site;
    private readonly LocatorOptions options;
    private readonly SiteMonitor monitor;
    private readonly AgentAudit audit;
    private readonly Action<Fix> emit;
    private readonly Navigator navigator;
    private readonly Smoother? smoother;
    private readonly StartCalibration? calibration;
    private readonly BiasCorrector? biases;
    private readonly double originSeconds, rateHz;
    private PhaseAid? phase;
    private PowerGauge firstPathPower, totalPower;
    private double logLessOwnSeconds;
    private double nextDue = double.NegativeInfinity;
    private long nextStep;
    private bool hasPseudoranges;

    /// <param name="id">Its name.</param>
    /// <param name="setup">What it shares with the others.</param>
    /// <param name="firstSeconds">When it was first heard, on the log's clock.</param>
    /// <param name="originSeconds">The time on the log's clock that its fixes call zero.</param>
    /// <param name="biases">Applies the site's calibration; null if it has none.</param>
    public Agent(string id, AgentSetup setup, double firstSeconds, double originSeconds, BiasCorrector? biases)
    {
        this.biases = biases;
        this.id = id;
        this.originSeconds = originSeconds;
        (site, options, monitor, emit) = setup;
        audit = new(monitor.Audit, id);
        rateHz = options.RateOf(id);
        var tracking = options.Tracking;
        var links = monitor.Links;
        navigator = new(
            new(site, tracking, takesStartRanges: false, () => links.BlockedShare),
            tracking.Start is null ? null : new(site, tracking, takesStartRanges: true, () => links.BlockedShare));
        smoother = options.Smooth ? new(navigator, rateHz, Emit) : null;
        calibration = options.StartAtHeight is { } start ? new(site, start) : null;
        Radio = new(observation => Push(observation)) { Tag = options.Uplink ? new(PushPacket) : null };
        nextStep = (long)Math.Ceiling((firstSeconds - originSeconds) * rateHz);
        HeardAt = firstSeconds;
    }

    public string Id => id;

    public AgentRadio Radio { get; }

    /// <summary>When its last row came, on the log's clock.</summary>
    public double HeardAt { get; private set; }

    private RangeCorrector Ranges => field ??= new(site, options.HeightMetres);

    private DifferenceCheck Values =>
        field ??= new((a, b) => site.Anchors[a].Position.DistanceTo(site.Anchors[b].Position), monitor.Stamps.Report);

    /// <summary>Notes a row at this time, and gives the fixes that it is too late for.</summary>
    public void Hear(double logSeconds)
    {
        EmitBefore(logSeconds);
        HeardAt = Math.Max(HeardAt, logSeconds);
    }

    public void EmitBefore(double logSeconds)
    {
        if (logSeconds <= nextDue)
        {
            return;
        }

        double limit = Math.Min(logSeconds, HeardAt + options.IdleSeconds);
        for (; (nextDue = originSeconds + (nextStep / rateHz)) < limit; nextStep++)
        {
            double stamp = nextStep / rateHz;
            if (smoother is null)
            {
                Emit(stamp, EstimateAt(nextDue));
            }
            else
            {
                smoother.Hold(stamp, nextDue - logLessOwnSeconds, EstimateAt(nextDue));
            }
        }
    }

    public Fix FixAt(double logSeconds) => ToFix(logSeconds - originSeconds, EstimateAt(logSeconds));

    public void Complete() => smoother?.Complete();

    /// <summary>Whether a range difference is a measurement, and not a held value, a placeholder or a time.</summary>
    public bool Admits(in RangeDifference row, int anchorA, int anchorB) => Values.Admits(row, anchorA, anchorB);

    public void Push(in RangeDifference row, int anchorA, int anchorB) =>
        Track(new(MeasurementKind.Difference, row.TimeSeconds - logLessOwnSeconds, anchorB, row.Metres)
        {
            Reference = anchorA,
            Confidence = Math.Min(row.Confidence ?? 1, 1),
        });

    public void Push(in TwoWayRange row, int anchor)
    {
        if (!Values.Admits(row, anchor))
        {
            return;
        }

        var range = new Measurement(MeasurementKind.Range, row.TimeSeconds - logLessOwnSeconds, anchor, row.Metres)
        {
            Confidence = Math.Min(row.Confidence ?? 1, 1) * PowerConfidence(anchor, row.FirstPathDbm, row.TotalDbm),
        };
        Track(range);
    }

    private void PushPacket(Span<Observation> arrivals)
    {
        EmitBefore(arrivals[0].LogSeconds - SameTimeSeconds);
        logLessOwnSeconds = arrivals[0].LogSeconds - arrivals[0].OwnSeconds;
        PacketOrder.Apply(arrivals, site, navigator.Usual.Filter);
        int rowsToCome = 0;
        foreach (var arrival in arrivals)
        {
            rowsToCome += monitor.Audit.Excludes(arrival.Anchor) ? 0 : 1;
        }

        foreach (var arrival in arrivals)
        {
            monitor[arrival.Anchor].CountDelivery(arrival.Missed);
            rowsToCome -= monitor.Audit.Excludes(arrival.Anchor) ? 0 : 1;
            double confidence = arrival.Confidence * PowerConfidence(arrival.Anchor, arrival.FirstPathDbm, arrival.TotalDbm);
            Track(UplinkRow.From(arrival, rowsToCome) with { Confidence = confidence });
        }
    }

    private void Push(in Observation observation)
    {
        EmitBefore(observation.LogSeconds - SameTimeSeconds);
        logLessOwnSeconds = observation.LogSeconds - observation.OwnSeconds;
        monitor[observation.Anchor].CountDelivery(observation.Missed);
        double confidence = observation.Confidence * PowerConfidence(observation.Anchor, observation.FirstPathDbm, observation.TotalDbm);
        if (observation.PseudorangeMetres is { } metres)
        {
            Track(new(MeasurementKind.Pseudorange, observation.OwnSeconds, observation.Anchor, metres)
            {
                TimeBase = observation.TimeBase,
                Variance = observation.Variance,
                Confidence = confidence,
            });
        }

        if (calibration?.Range(observation) is { } range)
        {
            monitor[observation.Anchor].RangeMetres = range.Metres;
            Track(range with { Confidence = confidence });
        }

        if (observation.Carrier.IsKnown)
        {
            phase ??= new(site, options.HeightMetres is not null, navigator, monitor.Phase);
            phase.Push(observation);
        }
    }

    /// <summary>The two readings show the same obstacle, so the worse counts, and not their product.</summary>
    private double PowerConfidence(int anchor, double? firstPathDbm, double? totalDbm)
    {
        if ((firstPathDbm ?? totalDbm) is null || navigator.Usual.Filter?.Position is not { } position)
        {
            return 1;
        }

        double metres = site.Anchors[anchor].Position.DistanceTo(position);
        return Math.Min(firstPathPower.Confidence(firstPathDbm, metres), totalPower.Confidence(totalDbm, metres));
    }

    private void Track(in Measurement raw)
    {
        options.OnRow?.Invoke(id, raw, raw.Seconds + logLessOwnSeconds - originSeconds);
        var row = biases is null ? raw : biases.Correct(raw, navigator.Usual.Filter, HeardAt);
        audit.Add(row, HeardAt);
        if (monitor.Audit.Excludes(row.Anchor) || monitor.Audit.Excludes(row.Reference))
        {
            return;
        }

        var taken = row.Kind == MeasurementKind.Range ? Ranges.Correct(row, navigator.Usual.Filter) : row;
        smoother?.Add(taken);

        // Calibrated clocks walk, so what their ranges leave over says little about an anchor. It counts only where there is nothing else.
        hasPseudoranges |= row.Kind == MeasurementKind.Pseudorange;
        if (navigator.Push(taken) is { } residual && !(hasPseudoranges && row.Kind == MeasurementKind.StartRange))
        {
            monitor[row.Anchor].Record(residual.Anchor);
            if (residual.Reference is { } reference)
            {
                monitor[row.Reference].Record(reference);
            }
        }
    }

    private TrackEstimate? EstimateAt(double logSeconds)
    {
        double seconds = logSeconds - logLessOwnSeconds;
        var estimate = navigator.At(seconds);
        return audit.Qualify(phase is not null && estimate is { } track ? phase.Refine(track, seconds) : estimate);
    }

    private Fix ToFix(double timeSeconds, TrackEstimate? estimate) => estimate?.ToFix(timeSeconds, id) ?? Fix.None(timeSeconds, id, 0);

    private void Emit(double timeSeconds, TrackEstimate? estimate)
    {
        // A smoothed estimate comes late, and by then more may be known of the set-up.
        var fix = ToFix(timeSeconds, audit.Qualify(estimate));
        monitor.CountFix(fix);
        emit(fix);
    }
}
