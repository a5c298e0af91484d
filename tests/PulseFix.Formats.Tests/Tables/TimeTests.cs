using System.Globalization;
using CsCheck;

namespace PulseFix.Formats.Tests.Tables;

public class TimeTests
{
    /// <summary>2026-01-01 00:00 UTC.</summary>
    private const double NewYear = 1_767_225_600;

    [Theory]
    [InlineData("t", "12.25", 12.25)]
    [InlineData("Time (Seconds)", "12.25", 12.25)]
    [InlineData("t_ms", "12250", 12.25)]
    [InlineData("timestamp [ns]", "12250000000", 12.25)]
    [InlineData("timestamp", "1767225600.25", NewYear + 0.25)]
    [InlineData("ts", "1767225600250", NewYear + 0.25)]
    [InlineData("time", "1767225600250000", NewYear + 0.25)]
    [InlineData("timestamp", "1767225600250000000", NewYear + 0.25)]
    [InlineData("time", "2026-01-01T00:00:00Z", NewYear)]
    [InlineData("time", "2026-01-01T00:00:00.250000000Z", NewYear + 0.25)]
    [InlineData("time_s", "2026-01-01 00:00:00.25", NewYear + 0.25)]
    [InlineData("time", "2026-01-01T01:00:00.25+01:00", NewYear + 0.25)]
    [InlineData("time", "2025-12-31T18:30:00.25-0530", NewYear + 0.25)]
    [InlineData("time", "2026-01-01 02:00:00.25+02", NewYear + 0.25)]
    [InlineData("datetime", "\"2026-01-01 00:00:00,25\"", NewYear + 0.25)]
    [InlineData("time", "20260101T000000.25Z", NewYear + 0.25)]
    [InlineData("t", "01:02:03.25", 3723.25)]
    [InlineData("t", "1:02:03 PM", 46_923)]
    public void Every_kind_of_log_reads_the_usual_times(string heading, string time, double seconds)
    {
        var range = Assert.Single(ReadLog.Of($"{heading},anchor,range_m\n{time},a,1\n").Ranges);
        var reception = Assert.Single(ReadLog.Of($"{heading},tx_id,rx_id,rx_ticks\n{time},a,b,1\n").Receptions);

        Assert.Equal(seconds, range.TimeSeconds, 1e-6);
        Assert.Equal(seconds, reception.TimeSeconds!.Value, 1e-6);
    }

    [Fact]
    public void Any_moment_in_any_zone_gives_its_unix_time() =>
        Gen.Select(Gen.Long[0, 4_000_000_000_000], Gen.Int[-48, 56]).ForAll(drawn =>
        {
            var moment = DateTimeOffset.FromUnixTimeMilliseconds(drawn.Item1).ToOffset(TimeSpan.FromMinutes(15 * drawn.Item2));

            Assert.Equal(drawn.Item1 / 1e3, TimeText.Parse(moment.ToString("o", CultureInfo.InvariantCulture))!.Value.Seconds, 1e-6);
        });

    [Fact]
    public void A_time_of_day_runs_on_over_midnight_even_for_a_late_row() => Assert.Equal(
        [86_399.5, 86_400.25, 86_399.75, 86_401],
        ReadLog.Of("time,anchor,range_m\n23:59:59.5,a,1\n00:00:00.25,a,1\n23:59:59.75,a,1\n00:00:01,a,1\n").Ranges
            .Select(range => range.TimeSeconds));

    [Theory]
    [InlineData("01/02/2026 10:00:00", "its day or its month first")]
    [InlineData("12:03.5", "lacks its hours")]
    [InlineData("2026-01-01 10:00", "its seconds")]
    [InlineData("2026-13-01T00:00:00", "is not a number, a date")]
    [InlineData("500000000000", "time_ms")]
    public void A_time_that_needs_a_guess_is_refused(string time, string cause) =>
        Refusal.Of(() => ReadLog.Of($"time,anchor,range_m\n{time},a,1\n"), time, cause);

    [Theory]
    [InlineData("5012")]
    [InlineData("715237237130")]
    [InlineData("Mar 1")]
    public void Receptions_do_without_a_time_of_unknown_unit_and_say_so(string value)
    {
        var log = ReadLog.Of($"timestamp,tx_id,rx_id,rx_ticks\n{value},a,b,1\n{value},a,b,2\n");

        Assert.Equal([null, null], log.Receptions.Select(row => row.TimeSeconds));
        Assert.Contains("'timestamp' is not used", Assert.Single(log.Notices).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("t", 2.0, 1)]
    [InlineData("t", 0.25, 0)]
    [InlineData("time_s", 2.0, 0)]
    public void Whole_times_that_leave_under_a_row_a_second_may_be_milliseconds(string heading, double step, int warnings)
    {
        var rows = Enumerable.Range(0, 99).Select(n => $"{(int)(n * step)},a,1\n");

        var log = ReadLog.Of($"{heading},anchor,range_m\n{string.Concat(rows)}");

        Assert.Equal(warnings, log.Notices.Count);
        Assert.All(log.Notices, notice => Assert.Contains("time_s=t:ms", notice.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Our_own_name_wins_in_silence_and_of_two_other_times_the_first_with_a_word()
    {
        var own = ReadLog.Of("timestamp,time_s,anchor,range_m\n1.5,2.5,a,1\n");
        var two = ReadLog.Of("timestamp,t,anchor,range_m\n1.5,2.5,a,1\n");

        Assert.Equal((2.5, 0), (own.Ranges[0].TimeSeconds, own.Notices.Count));
        Assert.Equal(1.5, two.Ranges[0].TimeSeconds);
        Assert.Contains("--columns time_s=t", Assert.Single(two.Notices).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_ros_topic_is_a_log_timed_by_its_stamps_where_it_has_them() => Assert.Equal(
        [new(1.25, "tag", "a", 3), new TwoWayRange(2.5, "tag", "b", 4)],
        ReadLog.Of("%time,field.header.stamp,field.anchor_id,field.range\n1500000000,1250000000,a,3\n2500000000,0,b,4\n").Ranges);

    [Fact]
    public void A_mapped_column_keeps_the_unit_of_its_heading() => Assert.Equal(
        new TwoWayRange(1.5, "tag", "a", 3),
        Assert.Single(ReadLog.Of("uptime_ms,anchor,d (cm)\n1500,a,300\n", new() { Columns = "time_s=uptime_ms,range_m=d (cm)" }).Ranges));
}
