using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Tests.Pages;

public sealed class DigestTests
{
    private static readonly Notice[] Flood =
    [
        .. Enumerable.Range(0, 500).Select(i => About("anchor_silent", $"A{i}")), About("anchor_blocked", "A700"),
    ];

    [Fact]
    public void A_flood_is_folded_so_that_a_rare_finding_stays_in_sight()
    {
        string[] lines = Texts(Flood);

        Assert.Equal(["anchor_silent A0", "anchor_silent A1", "anchor_silent A2"], lines[..3]);
        Assert.StartsWith("and 497 more of the kind anchor_silent, about A3, A4", lines[3], StringComparison.Ordinal);
        Assert.Equal(["anchor_blocked A700"], lines[4..]);
    }

    [Fact]
    public void A_few_findings_stay_whole_and_in_their_order() =>
        Assert.Equal(Flood[^9..].Select(notice => notice.Message), Texts(Flood[^9..]));

    [Fact]
    public void The_set_up_stands_before_anchors_and_those_go_by_metres_times_seconds()
    {
        TimedFinding Held(string code, string anchor, double seconds, double? metres) =>
            new(About(code, anchor)) { Periods = [new(0, seconds)], Seconds = seconds, Metres = metres };
        TimedFinding[] expected =
        [
            new(new("wrong_height", "")) { Seconds = 5 },
            Held("anchor_blocked", "long and small", 100, 0.3),
            Held("anchor_blocked", "short and large", 10, 2),
            Held("anchor_blocked", "seldom", 10, 2) with { Share = 0.5 },
            Held("anchor_silent", "briefly", 4, null),
            new(About("link_blocked", "made up for")) { Metres = 3 },
            new(new("bad_row", "")),
        ];

        Assert.Equal(expected, Enumerable.Reverse(expected).LargestFirst(logSeconds: 100));
    }

    [Theory]
    [InlineData(1010, 1020, 1, false, "10.0 to 20.0 s")]
    [InlineData(1010, 1010, 1, false, "at 10.0 s")]
    [InlineData(1010, 1060, 3, true, "10.0 s to the end (3 times, 12 s in all)")]
    public void A_finding_says_when_it_held(double from, double to, int count, bool heldAtEnd, string words)
    {
        var finding = new TimedFinding(Flood[0]) { Periods = [new(from, to)], Count = count, Seconds = 12, HeldAtEnd = heldAtEnd };

        Assert.Equal(words, Digest.When(finding, originSeconds: 1000));
    }

    [Fact]
    public void Anchors_with_the_rarest_trouble_come_first_and_sound_ones_last()
    {
        string[] ids = ["A999", "A3", "A998", "A700"];

        Assert.Equal(["A700", "A3", "A999", "A998"], ids.TroubledFirst(id => id, Digest.Troubles(Flood)));
    }

    private static string[] Texts(Notice[] notices) =>
        [.. Digest.Lines([.. notices.Select(notice => new TimedFinding(notice))], originSeconds: 0).Select(line => line.Text)];

    private static Notice About(string code, string anchor) => new(code, $"{code} {anchor}") { Anchors = [anchor] };
}
