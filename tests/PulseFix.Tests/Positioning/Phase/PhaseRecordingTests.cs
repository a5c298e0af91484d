using PulseFix.Bench;
using PulseFix.Evaluation;

namespace PulseFix.Tests.Positioning.Phase;

public class PhaseRecordingTests
{
    [SkippableFact]
    public void The_rail_is_followed_to_8_mm_and_its_ends_are_found_to_15()
    {
        var (trial, start, stop) = PhaseTrial.Rail(Needs.Data("rail-phase"));

        Point[] track = [.. trial.Locate().Fixes.Where(fix => fix.TimeSeconds > 1.2).Select(fix => fix.Position!.Value)];

        var offRail = new ErrorDistribution(track.Select(point => point.DistanceTo(PhaseTrial.NearestOnRail(point, start, stop))));
        Assert.InRange(offRail.P90, 0, 0.008);
        Assert.InRange(track[..10].Average(point => point.DistanceTo(start)), 0, 0.015);
        Assert.InRange(track[^10..].Average(point => point.DistanceTo(stop)), 0, 0.015);
    }
}
