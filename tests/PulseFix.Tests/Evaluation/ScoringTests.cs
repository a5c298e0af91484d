using PulseFix.Evaluation;

namespace PulseFix.Tests.Evaluation;

public sealed class ScoringTests
{
    private static readonly TrueTrack Walk = new([new(0, null, new(0, 0, 1)), new(20, null, new(20, 0, 1))]);

    [Fact]
    public void A_constant_offset_is_every_percentile()
    {
        var score = Scoring.Score(Track(_ => new Point(0.03, 0.04, 0.12)), Walk);

        Assert.Equal(0.05, score.Horizontal.Median, 1e-9);
        Assert.Equal(0.05, score.Horizontal.P90, 1e-9);
        Assert.Equal(0.13, score.Spatial.Rmse, 1e-9);
        Assert.Equal(1, score.Availability);
    }

    [Fact]
    public void The_first_second_is_not_scored()
    {
        var score = Scoring.Score(Track(time => new Point(time < 0.95 ? 50 : 0, 0, 0)), Walk);

        Assert.Equal(0, score.Horizontal.Percentile(100), 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_gap_is_a_miss_whether_its_rows_are_empty_or_absent(bool keepRows)
    {
        var rows = Track(time => time is > 4.95 and < 8.95 ? null : default(Point)).Where(fix => keepRows || fix.Position is not null);

        var score = Scoring.Score(rows, Walk);

        Assert.Equal(1 - (4 / 18.9), score.Availability, 0.01);
        Assert.Equal(double.PositiveInfinity, score.Horizontal.P90);
        Assert.Equal(0, score.Horizontal.Rmse, 1e-9);
    }

    [Fact]
    public void A_dropout_of_the_truth_is_not_scored()
    {
        var seen = Track(_ => default(Point)).Where(fix => fix.TimeSeconds is < 4.95 or > 9.05);
        var truth = new TrueTrack(seen.Select(fix => new TruePosition(fix.TimeSeconds, null, fix.Position!.Value)));

        var score = Scoring.Score(Track(time => new Point(0, time is > 4.95 and < 9.05 ? 3 : 0, 0)), truth);

        Assert.Equal(0, score.Horizontal.Percentile(100), 1e-9);
        Assert.InRange(score.Moments.Count, 146, 149);
    }

    [Fact]
    public void Coverage_is_the_share_of_errors_inside_their_radius()
    {
        var score = Scoring.Score(Track(time => new Point(0, time < 15.2 ? 0.09 : 0.11, 0)), Walk);

        Assert.Equal(14.2 / 18.9, score.Coverage, 0.01);
    }

    [Fact]
    public void A_slow_track_is_scored_at_its_own_rate()
    {
        var score = Scoring.Score(Track(_ => default(Point)).Where((_, row) => row % 10 == 0), Walk);

        Assert.Equal(1, score.Availability);
        Assert.Equal(19, score.Moments.Count);
    }

    [Fact]
    public void The_one_fix_of_a_short_capture_is_scored()
    {
        Fix fix = new(5e-6, "agent", new(4, 5.02, 1), 0.1, 1, 4, FixStatus.Ok);

        var score = Scoring.Score([fix], new TrueTrack([new(0, null, new(4, 5, 1))]));

        Assert.Equal(0.02, score.Horizontal.Median, 1e-9);
    }

    [Fact]
    public void Percentiles_lie_on_the_line_between_ranks()
    {
        var errors = new ErrorDistribution([4, 1, 3, 2]);

        Assert.Equal(2.5, errors.Median, 1e-12);
        Assert.Equal(3.7, errors.P90, 1e-12);
    }

    private static IEnumerable<Fix> Track(Func<double, Point?> error) =>
        from step in Enumerable.Range(0, 201)
        let time = step / 10.0
        select error(time) is { } offset
            ? new Fix(time, "tag", new Point(time, 0, 1) + offset, 0.1, 1, 4, FixStatus.Ok)
            : Fix.None(time, "tag", 0);
}
