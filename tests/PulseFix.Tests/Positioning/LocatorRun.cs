using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Tests.Positioning;

/// <summary>A simulated log put through a locator, with all that came out and the truth to hold it against.</summary>
internal sealed class LocatorRun
{
    private readonly TruePosition[] truth;
    private readonly Dictionary<string, TrueTrack> tracks = [];

    /// <param name="scenario">What is simulated.</param>
    /// <param name="options">The locator's options.</param>
    /// <param name="edit">Changes the rows on their way.</param>
    /// <param name="site">The site that the locator is given, if not the true one.</param>
    public LocatorRun(
        Scenario scenario,
        LocatorOptions? options = null,
        Func<IEnumerable<Reception>, IEnumerable<Reception>>? edit = null,
        Site? site = null)
    {
        var simulator = new PacketSimulator(scenario);
        truth = [.. simulator.Truth(rateHz: 50)];
        var locator = new Locator(site ?? scenario.Site, options);
        locator.FixReady += Fixes.Add;
        locator.NoticeRaised += Notices.Add;
        foreach (var row in edit?.Invoke(simulator.Receptions()) ?? simulator.Receptions())
        {
            locator.Push(row);
        }

        locator.Complete();
        Health = locator.GetAnchorHealth();
    }

    /// <summary>An agent that walks a smooth loop at 1 m/s, at a height of 1 m, among eight anchors.</summary>
    public static Scenario Walk { get; } = new(Layouts.Box(10, 8, 3)) { DurationSeconds = 12, Agents = [Circling(new(5, 4, 1), 2)] };

    /// <summary>The same under four anchors on a ceiling, which is one to spare in 2-D.</summary>
    public static Scenario WalkUnderFour { get; } =
        Walk with { Site = Layouts.Of(new(0, 0, 3), new(10, 0, 3), new(10, 8, 3), new(0, 8, 3)) };

    public static LocatorOptions Flat { get; } = new() { HeightMetres = 1 };

    public List<Fix> Fixes { get; } = [];

    public List<Notice> Notices { get; } = [];

    public IReadOnlyList<AnchorHealth> Health { get; }

    public static SimulatedAgent Circling(Point centre, double radius) => new("agent")
    {
        Path = [.. Enumerable.Range(0, 60)
            .Select(step => double.SinCosPi(step / 30.0))
            .Select(angle => centre + (new Point(angle.CosPi, angle.SinPi, 0) * radius))],
        Loop = true,
        DriftPpm = 7,
    };

    /// <summary>The fixes in a span of time, of which there must be some.</summary>
    public List<Fix> During(double from, double to = double.PositiveInfinity)
    {
        var fixes = Fixes.FindAll(fix => fix.TimeSeconds >= from && fix.TimeSeconds <= to);
        Assert.NotEmpty(fixes);
        return fixes;
    }

    /// <summary>The horizontal error; infinite where there is no fix.</summary>
    public double Error(Fix fix) => Miss(fix)?.HorizontalLength ?? double.PositiveInfinity;

    public Point? Miss(Fix fix) => fix.Position - TrackOf(fix.Agent).At(fix.TimeSeconds);

    public double P90(double from = 1, double to = double.PositiveInfinity) => new ErrorDistribution(During(from, to).Select(Error)).P90;

    public double Worst(double from = 1, double to = double.PositiveInfinity) => During(from, to).Max(Error);

    /// <summary>The share of the fixes with a position that lie within their radius.</summary>
    public double Coverage() => Fixes.Where(fix => fix.Position is not null).Average(fix => Error(fix) <= fix.Radius95Metres ? 1 : 0);

    /// <summary>No fix that is called ok lies far outside its radius.</summary>
    public void AssertNoLies() =>
        Assert.DoesNotContain(Fixes, fix => fix.Status == FixStatus.Ok && Error(fix) > Math.Max(0.3, 2 * fix.Radius95Metres!.Value));

    public Notice Notice(string code) => Assert.Single(Notices, notice => notice.Code == code);

    private TrueTrack TrackOf(string agent) =>
        tracks.TryGetValue(agent, out var track) ? track : tracks[agent] = new(truth.Where(point => point.Agent == agent));
}
