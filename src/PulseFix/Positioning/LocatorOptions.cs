using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning;

/// <summary>How a <see cref="Locator"/> works. Noise, clock quality and packet rates are learned, and need no setting.</summary>
public sealed record LocatorOptions
{
    private const double HighestRateHz = 1000;
    private const double LongestIdleSeconds = 86_400;

    /// <summary>The agents' height, if it is known. Fixes are then 2-D, and three anchors are enough.</summary>
    public double? HeightMetres { get; init; }

    /// <summary>Fixes a second for each agent, at most 1,000.</summary>
    public double RateHz { get; init; } = 10;

    /// <summary>Whether fixes also use later measurements. They then come in batches, up to 40 s late.</summary>
    public bool Smooth { get; init; }

    /// <summary>Whether the TX stamps of all anchors share one time base; with <see cref="Uplink"/>, their RX stamps.</summary>
    public bool Synchronized { get; init; }

    /// <summary>Whether tags send and the anchors stamp. An agent is then a sender that is no anchor, and not a listener.</summary>
    public bool Uplink { get; init; }

    /// <summary>The one agent to locate; null for all.</summary>
    public string? Agent { get; init; }

    /// <summary>Where the agent rests for its first two seconds or more. Its clocks are calibrated there, which gives ranges.</summary>
    public Point? Start { get; init; }

    /// <summary>How many of the most trusted anchors a fix may use; null to weigh them all.</summary>
    public int? Best { get; init; }

    /// <summary>The most agents that are tracked at once. Rows of further ones are skipped, with a notice.</summary>
    public int MaxAgents { get; init; } = 10_000;

    /// <summary>An agent that has not been heard for this long is forgotten, and its rows of <see cref="FixStatus.NoFix"/> end.</summary>
    public double IdleSeconds { get; init; } = 60;

    /// <summary>Is shown each row of an agent before any correction, with the agent's id and the time on the clock of its fixes.</summary>
    internal Action<string, Measurement, double>? OnRow { get; init; }

    /// <summary>One agent that gets its fixes at a rate of its own, as for an autopilot among a crowd.</summary>
    internal (string Agent, double Hz)? OwnRate { get; init; }

    internal Point? StartAtHeight => Start is { } start ? start with { Z = HeightMetres ?? start.Z } : null;

    /// <summary>Whether a fix takes the anchors' own rows: to tie their clocks, or to hear tags.</summary>
    internal bool AnchorsListen => Uplink || !Synchronized;

    internal TrackerSettings Tracking => new(HeightMetres, StartAtHeight, Best);

    internal double RateOf(string? agent) => OwnRate is var (id, hertz) && id == agent ? hertz : RateHz;

    /// <summary>The complaint if there are too few anchors for a fix, and else null.</summary>
    /// <param name="count">How many there are.</param>
    /// <param name="found">That number in a clause, such as "the site has 2".</param>
    /// <param name="heightMetres">The agent's height, if it is known.</param>
    /// <param name="hasRanges">Whether there are ranges, two-way or from a known start, which spare an anchor.</param>
    internal static string? TooFewAnchors(int count, string found, double? heightMetres, bool hasRanges = false)
    {
        int needed = Dilution.AnchorsNeeded(heightMetres) - (hasRanges ? 1 : 0);
        string demand = $"a {(heightMetres is null ? 3 : 2)}-D fix needs {needed} anchors";
        string remedy = heightMetres is null ? "; with a known height (--height), one fewer will do" : "";
        return count < needed ? $"too few anchors: {demand}, and {found}{remedy}" : null;
    }

    /// <summary>The same under these options. Only a locator can use a start, so only here is one advised.</summary>
    internal string? TooFewAnchors(int count, string found)
    {
        string remedy = HeightMetres is not null && Start is null && !Uplink ? "; with a known start (--start), one fewer will do" : "";
        return TooFewAnchors(count, found, HeightMetres, Start is not null) is { } complaint ? complaint + remedy : null;
    }

    internal void Validate(Site site)
    {
        InputException.Require(double.IsFinite(HeightMetres ?? 0), "the height must be a finite number");
        InputException.Require(RateHz is > 0 and <= HighestRateHz, "the rate must be above 0 and at most 1000 fixes a second");
        InputException.Require(Start is not { IsFinite: false }, "the start must be three finite numbers");
        InputException.Require(!Uplink || Start is null, "a known start (--start) calibrates an agent that listens; drop it or --uplink");
        InputException.Require(MaxAgents > 0, "the limit on agents must be at least 1");
        InputException.Require(IdleSeconds is > 0 and <= LongestIdleSeconds, "the idle time must be above 0 and at most a day");
        InputException.Require(Agent is null || site.IndexOf(Agent) < 0, $"'{Agent}' is an anchor of the site, so it cannot be the agent");
        if (TooFewAnchors(site.Anchors.Count, $"the site has {site.Anchors.Count}") is { } inSite)
        {
            throw new InputException(inSite);
        }

        if (Best is { } best && TooFewAnchors(best, $"only the best {best} may be used") is { } amongBest)
        {
            throw new InputException(amongBest);
        }
    }
}
