using PulseFix.Bench;

namespace PulseFix.Tests.Calibration;

/// <summary>Real flights, each scored with what another flight taught.</summary>
public class CalibrationRecordingTests
{
    [SkippableTheory]
    [InlineData("clear")]
    [InlineData("layout2")]
    public void Clear_flights_come_within_35_mm(string group) => Assert.All(Trial(group).Taught(withReference: true), flight =>
    {
        Assert.InRange(flight.Track.Horizontal.P90, 0, 0.035);
        Assert.InRange(flight.Track.Spatial.P90, 0, 0.075);
        AssertHonest(flight);
    });

    [SkippableTheory]
    [InlineData("clutter")]
    [InlineData("blocked")]
    public void Flights_among_obstacles_gain_a_tenth_across_and_a_fifth_in_3d(string group)
    {
        var before = RecordingScore.Pool(Trial(group).Untaught());
        var after = RecordingScore.Pool(Trial(group).Taught(withReference: true));

        Assert.InRange(after.Track.Horizontal.P90 / before.Track.Horizontal.P90, 0, 0.9);
        Assert.InRange(after.Track.Spatial.P90 / before.Track.Spatial.P90, 0, 0.8);
        AssertHonest(after);
    }

    [SkippableTheory]
    [InlineData("clear")]
    [InlineData("clutter")]
    public void Without_a_reference_no_flight_gets_worse(string group) =>
        Assert.All(Trial(group).Taught(withReference: false).Zip(Trial(group).Untaught()), flight =>
        {
            Assert.InRange(flight.First.Track.Horizontal.P90 / flight.Second.Track.Horizontal.P90, 0, 1.05);
            Assert.InRange(flight.First.Track.Vertical.P90 / flight.Second.Track.Vertical.P90, 0, 1.05);
        });

    private static CalibrationTrial Trial(string group)
    {
        var trial = CalibrationTrial.All.Single(trial => trial.Name == group);
        trial.Patterns.ToList().ForEach(pattern => Needs.Data(pattern));
        return trial;
    }

    private static void AssertHonest(RecordingScore score)
    {
        Assert.InRange(score.Honesty.InsideRadiusShare, 0.95, 1);
        Assert.InRange(score.Honesty.InsideVerticalShare, 0.95, 1);
        Assert.Equal(0, score.Honesty.Misleading);
    }
}
