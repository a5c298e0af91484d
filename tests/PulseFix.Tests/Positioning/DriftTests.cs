using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Tests.Positioning;

/// <summary>Seven anchors whose drifts have a mean of 0, and a last one at 20 ppm that would move that mean by 2.5 ppm.</summary>
public sealed class DriftTests
{
    private static readonly double[] TruePpm = [-9, -6, -3, 0, 3, 6, 9, 20];

    [Theory]
    [InlineData(FaultKind.Silence, 0, 5, 0)]
    [InlineData(FaultKind.Silence, 3, 100, 2.5)]
    [InlineData(FaultKind.Restart, 5, 7, 2.5)]
    public void An_anchor_that_joins_leaves_or_restarts_steps_no_drift(FaultKind kind, double from, double to, double zeroPpm)
    {
        var site = LocatorRun.Walk.Site;
        var scenario = LocatorRun.Walk with
        {
            DurationSeconds = 16,
            Anchors = [.. site.Anchors.Select((anchor, i) => new SimulatedAnchor(anchor.Id) { DriftPpm = TruePpm[i] })],
            Faults = [new(kind) { Anchor = site.Anchors[^1].Id, StartSeconds = from, EndSeconds = to }],
        };
        var locator = new Locator(site);
        List<double> errors = [];
        locator.FixReady += _ => errors.AddRange(
            locator.GetAnchorHealth().Select((health, i) => health.DriftPpm + zeroPpm - TruePpm[i]).OfType<double>());

        foreach (var row in new PacketSimulator(scenario).Receptions())
        {
            locator.Push(row);
        }

        Assert.InRange(errors.Count, 7 * 150, 8 * 160);
        Assert.InRange(errors.Max(Math.Abs), 0, 0.2);
        Assert.Equal(to < 100, locator.GetAnchorHealth()[^1].DriftPpm is not null);
    }
}
