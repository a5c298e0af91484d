using System.Globalization;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Captures;

public sealed class ScopeExportTests : IDisposable
{
    private const string Plain = "TIME,CH1,CH2\n-2.0e-10,0.5,9\n-1.0e-10,-0.25,9\n0.0,1,9\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Plain)]
    [InlineData("Sample Interval,1e-10,\nLabel,,\nTIME,CH1\n1.0e-3,0.5\n1.0e-3,-0.25\n1.0e-3,1\n")]
    [InlineData("Record Length,3,,0.0,0.5,\nSample Interval,1e-10,,0.0,-0.25,\n,,,0.0,1,\n")]
    [InlineData("X,CH1,Start,Increment,\r\nSequence,Volt,-1e-6,1e-10\r\n0,0.5,\r\n1,-0.25,\r\n2,1,\r\n")]
    [InlineData("Maker 12\r\nSegments 1 SegmentSize 3\r\n#1 00:00:00 0\r\nTime Ampl\r\n1e-010 0.5\r\n2e-010 -0.25\r\n3e-010 1\r\n")]
    [InlineData("x-axis,1\nsecond,Volt\n+0.0E+00,+500E-03\n+100E-12,-250E-03\n+200E-12,+1E+00\n")]
    [InlineData("Time (ns);Channel A\n0,0;0,5\n0,1;-0,25\n0,2;1\n")]
    [InlineData("in s,C1 in V\n0,0.5\n1e-10,-0.25\n2e-10,1\n")]
    [InlineData("in ns,C1 in V\n0,0.5\n0.1,-0.25\n0.2,1\n")]
    [InlineData("Time,A\n(ns),(V)\n\n0,0.5\n0.1,-0.25\n0.2,1\n")]
    [InlineData("0, 0.5\n1e-10, -0.25\n2e-10, 1")]
    public void Each_makers_layout_gives_the_samples_and_their_rate(string text)
    {
        var capture = ReadCapture.Of(folder.Write("scope.csv", text), new() { Channel = 0 });

        Assert.Equal([0.5f, -0.25f, 1], capture.Samples);
        Assert.Equal(1e10, capture.RateHz);
        Assert.Empty(capture.Notices);
        Assert.True(FileKind.IsCapture(folder["scope.csv"], new()));
    }

    [Theory]
    [MemberData(nameof(TextWays), MemberType = typeof(Resaved))]
    public void An_export_is_the_same_however_it_was_saved(string way) =>
        InForeignLocale(() => Assert.Equal([0.5f, -0.25f, 1], ReadCapture.Of(folder.Write("scope.csv", As(way, Plain))).Samples));

    [Theory]
    [InlineData(2.5e9, "E4")]
    [InlineData(9.999985e9, "E14")]
    public void The_rate_is_as_round_as_the_printed_times_allow_and_no_rounder(double rateHz, string format)
    {
        var rows = Enumerable.Range(-10_000, 20_000)
            .Select(i => ((i / rateHz) + 1.234567e-11).ToString(format, CultureInfo.InvariantCulture));

        Assert.Equal(rateHz, ReadCapture.Of(folder.Write("scope.csv", string.Concat(rows.Select(time => $"{time},0\n")))).RateHz);
    }

    [Fact]
    public void A_bad_row_keeps_its_place_so_that_later_samples_keep_their_times()
    {
        var capture = ReadCapture.Of(folder.Write("scope.csv", "Time,Volts\n0,1\n1,#VALUE!\n2,3\n3,"));

        Assert.Equal([1, float.NaN, 3], capture.Samples);
        Assert.Contains("lines 3, 5", capture.Notices[^1].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0,0\n1,0\n2,0\n3,0\n4,0\n5,0\n7,0\n8,0\n", "scope.csv:7: the time jumps")]
    [InlineData("0,0\n1,0\n2,0\n0,0\n1,0\n", "scope.csv:4: the times in the first column do not rise")]
    [InlineData("time_s,anchor_a,anchor_b,tdoa_m\n0,1,2,0.5\n", "radio log")]
    [InlineData("nothing but words\n", "--datatype")]
    public void What_is_no_even_series_of_samples_is_refused(string text, string cause) =>
        Refusal.Of(() => ReadCapture.Of(folder.Write("scope.csv", text)), cause);

    [Fact]
    public void A_damaged_export_gives_samples_or_a_clear_error() => Seeded.SurvivesDamage(
        Utf8("Record Length,3\nX,CH1,Start,Increment\nSequence,Volt,0,1e-10\n" + Plain),
        damaged => ReadCapture.Of(folder.Write("scope.csv", damaged)));

    [SkippableTheory]
    [InlineData("keysight_scope_0.csv", 2000, 1e9, 2)]
    [InlineData("lecroy_C4402200000.txt", 1002, 5e9, 1)]
    [InlineData("rigol_DS1054Z-A.csv", 1200, 2e9, 4)]
    [InlineData("rigol_DS1102E-B.csv", 600, 5e7, 1)]
    [InlineData("tektronix_MSO3012_tek0000.csv", 10_000, 2.5e7, 2)]
    [InlineData("tektronix_TBS1072B_F0000CH1.CSV", 2500, 250, 1)]
    [InlineData("sigmf_logo.sigmf-meta", 288_000, 48_000, 2)]
    public void Real_files_have_the_length_and_rate_that_their_headers_state(string name, int samples, double rateHz, int channels)
    {
        var capture = ReadCapture.Of(Needs.Data($"sample-files/{name}"), new() { Channel = channels - 1 });

        Assert.Equal((samples, rateHz), (capture.Samples.Count, capture.RateHz));
        Assert.Empty(capture.Notices);
        Refusal.Of(() => ReadCapture.Of(Needs.Data($"sample-files/{name}"), new() { Channel = channels }), $"no channel {channels}");
    }
}
