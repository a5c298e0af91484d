using MathNet.Numerics.Statistics;
using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Reports.Charts;

namespace PulseFix.Reports.Locating;

/// <summary>A fix, and how many of its agent's fixes there had been with it, in all and ok.</summary>
internal readonly record struct CountedFix(Fix Fix, long Fixes, long Ok);

/// <summary>All of one agent's fixes by status, and an even sample of them.</summary>
internal sealed record AgentRecord(FixTally Tally, ThinnedList<CountedFix> Samples)
{
    public IEnumerable<Fix> Fixes => Samples.Select(sample => sample.Fix);

    public double ShareWith(FixStatus status) => Tally[status] / (double)Tally.Total;
}

/// <summary>The anchors' state at one time.</summary>
internal sealed record HealthSample(double TimeSeconds, IReadOnlyList<AnchorHealth> Anchors);

/// <summary>The medians of one anchor's health over a run. One that the log does not tell is null.</summary>
internal sealed record HealthMedians(
    double? DriftPpm, double? Confidence, double? ResidualMetres, double? BiasMetres, double? LossFraction, double? PacketRateHz);

/// <summary>Listens to a locator and keeps what a report shows of the run, in bounded memory.</summary>
internal sealed class RunRecorder
{
    /// <summary>The first agents keep enough fixes to draw their tracks, and the others enough for a median.</summary>
    public const int AgentsDrawn = 6;

    private const int MostAgents = 2000;
    private const int FixesToDraw = 3000, FixesForMedian = 50;

    /// <summary>A large site is sampled less often, so that all samples together hold a bounded number of anchors' states.</summary>
    private const int MostSamples = 400, MostStates = 100_000;

    private readonly Locator locator;
    private readonly ThinnedList<HealthSample> health;

    public RunRecorder(Locator locator)
    {
        this.locator = locator;
        health = new(Math.Min(MostSamples, MostStates / FinalHealth.Count));
        locator.Stepped += () => health.Offer(SampleHealth);
        locator.FixReady += Record;
    }

    /// <summary>The first agents to appear.</summary>
    public OrderedDictionary<string, AgentRecord> Agents { get; } = [];

    public PhaseTally Phase { get; } = new();

    public bool HasMoreAgents { get; private set; }

    /// <summary>From the first row that counted to the end of the run.</summary>
    public IEnumerable<HealthSample> Health => health.Append(SampleHealth())
        .Where(sample => double.IsFinite(sample.TimeSeconds))
        .Select(sample => sample with { TimeSeconds = sample.TimeSeconds - locator.OriginSeconds });

    public IReadOnlyList<AnchorHealth> FinalHealth => locator.GetAnchorHealth();

    /// <inheritdoc cref="Locator.FindingsOf"/>
    public List<TimedFinding> FindingsOf(IEnumerable<Notice> notices) => locator.FindingsOf(notices);

    /// <summary>
    /// Each anchor's medians over the times at which it was heard, by its id. One that was never heard has none. Silence is a finding of
    /// its own, and would otherwise pass for a bad path.
    /// </summary>
    public Dictionary<string, HealthMedians> Medians() => Health
        .SelectMany(sample => sample.Anchors)
        .Where(anchor => !anchor.IsSilent)
        .GroupBy(anchor => anchor.Id)
        .ToDictionary(states => states.Key, MediansOf);

    private static HealthMedians MediansOf(IEnumerable<AnchorHealth> states)
    {
        double? Median(Func<AnchorHealth, double?> value) =>
            states.Select(value).Median() is var median && double.IsFinite(median) ? median : null;

        return new(
            Median(anchor => anchor.DriftPpm),
            Median(anchor => anchor.IsMeasured ? anchor.Confidence : null),
            Median(anchor => anchor.IsMeasured ? anchor.ResidualMetres : null),
            Median(anchor => anchor.IsMeasured ? anchor.BiasMetres : null),
            Median(anchor => anchor.LossFraction),
            Median(anchor => anchor.PacketRateHz));
    }

    private HealthSample SampleHealth() => new(locator.NowSeconds, locator.GetAnchorHealth());

    private void Record(Fix fix)
    {
        Phase.Add(fix);
        if (!Agents.TryGetValue(fix.Agent, out var agent))
        {
            if (Agents.Count == MostAgents)
            {
                HasMoreAgents = true;
                return;
            }

            Agents.Add(fix.Agent, agent = new(new(), new(Agents.Count < AgentsDrawn ? FixesToDraw : FixesForMedian)));
        }

        agent.Tally.Add(fix);
        agent.Samples.Offer(() => new(fix, agent.Tally.Total, agent.Tally[FixStatus.Ok]));
    }
}
